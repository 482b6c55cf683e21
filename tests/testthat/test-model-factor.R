truth <- withr::with_seed(
  1,
  list(
    shares = dirichlet_rows(matrix(0.4, 600, 3)),
    spectra = matrix(stats::runif(90), 3),
    signed = matrix(stats::rnorm(1800), 600) %*% matrix(stats::rnorm(45), 3),
    noise = matrix(stats::rnorm(18000), 600)
  )
)
pixels <- truth$shares %*% truth$spectra + 0.02 * truth$noise
survey <- 5 + truth$signed + truth$noise[, 1:15] %*% diag(seq(0.4, 1, length.out = 15))
unmix <- function(data, k = 1:6, ...) acdc_select(data, k = k, model = model_factor(...), seed = 1)

test_that("three materials are found, with a discrepancy near zero", {
  for (sum_to_one in c(FALSE, TRUE)) {
    fit <- unmix(pixels, sum_to_one = sum_to_one)
    expect_identical(fit$k, 3L)
    expect_near(tidy(fit)$discrepancy, 0, 0.1)
    expect_gt(min(acdc_match(fit, truth$spectra)$cosine), 0.98)
    expect_near(stats::sd(pixels - fit$scores %*% fit$components), 0.019, 0.001)
    expect_near(predict(fit, pixels[1:20, ]), fit$scores[1:20, ], 0.01 * max(fit$scores))
  }
  expect_equal(rowSums(fit$scores), rep(1, 600))
  expect_match(drawn_text(autoplot(fit, "spectra")), "Band", all = FALSE)
  expect_match(drawn_text(autoplot(fit, "abundance", height = 20)), "Component 3", all = FALSE)
  expect_error(autoplot(fit, "abundance", height = 7), class = "acdc_error_argument")
})

test_that("the result does not depend on units", {
  plain <- unmix(pixels)
  for (changed in list(pixels * 1e-8, pixels * 1e6, pixels %*% diag(10^(1:30 %% 5)))) {
    expect_equal(
      unmix(changed)$discrepancies$discrepancy[1:6],
      plain$discrepancies$discrepancy[1:6],
      tolerance = 0.02
    )
  }
  own <- function(data) unmix(data, 3, noise = "own")$discrepancies
  expect_equal(own(pixels * 1024), own(pixels))
})

test_that("factor analysis finds three factors, and agrees with factanal", {
  fit <- unmix(survey, nonnegative = FALSE)
  expect_identical(fit$k, 3L)
  expect_near(tidy(fit)$discrepancy, 0, 0.1)
  loadings <- t(fit$components) / sqrt(colMeans(scale(survey, scale = FALSE)^2))
  expect_near(tcrossprod(loadings), tcrossprod(stats::factanal(survey, 3)$loadings), 0.005)
  expect_equal(predict(fit, survey), fit$scores)
  expect_identical(unmix(scale(survey))$k, 3L)
  expect_error(unmix(scale(survey), nonnegative = TRUE), class = "acdc_error_range")
})

test_that("zero rows and columns, sparse input and an exact product all work", {
  awkward <- cbind(rbind(pmax(pixels, 0), 0), 0)
  fit <- unmix(awkward)
  expect_identical(c(fit$k, dim(fit$scores), dim(fit$components)), c(3L, 601L, 3L, 3L, 31L))
  sparse <- unmix(Matrix::Matrix(awkward, sparse = TRUE))
  expect_s4_class(sparse$data$x, "dgCMatrix")
  expect_identical(sparse$k, 3L)
  expect_identical(dim(unmix(cbind(survey, 1), nonnegative = FALSE)$components), c(3L, 16L))
  expect_finite_fit(choose_quietly(truth$shares %*% truth$spectra, k = 1:5, model = model_factor()))
})

test_that("one, four and twelve factors are counted, and the range grows to hold them", {
  found <- function(...) unmix(items(..., seed = 1), NULL)
  expect_identical(c(found(800, 1, 8)$k, found(1000, 4, 5)$k), c(1L, 4L))
  expect_no_warning(twelve <- found(2000, 12, 6))
  expect_identical(twelve$k, 12L)
  expect_gte(max(twelve$candidates$k), 14)
})

test_that("items get signed factors, and spectra and sparse amounts are unmixed", {
  is_unmixed <- function(data, ...) unmix(data, 1, ...)$model$nonnegative
  scores <- items(400, 2, 5, seed = 3)
  answers <- pmin(pmax(round(scores + 3), 1), 5)
  for (table in list(answers, (scores > 0.5) + 0, scores + 10)) {
    expect_false(is_unmixed(table))
  }
  expect_true(is_unmixed(answers, nonnegative = TRUE))
  expect_true(is_unmixed(pixels))
  expect_true(is_unmixed(pmax(scores - 0.5, 0)))
  expect_true(acdc_select(answers, 1, model_factor(), discrepancy_kl("marginal"))$model$nonnegative)
  expect_message(wide <- unmix(answers, 1:8), "K = 7, 8", class = "acdc_message_left_out")
  expect_identical(wide$k, 2L)
  expect_error(unmix(answers, 8), "nonnegative = TRUE", class = "acdc_error_argument")
})

test_that("a spectrum that varies a little is one material, and a faint one in clean data counts", {
  withr::local_seed(4)
  waves <- outer(1:20, 1:30, function(wave, band) cos(wave * band / 10) / wave)
  varying <- pixels + 0.008 * matrix(stats::rnorm(12000), 600) %*% waves - 0.02 * truth$noise
  expect_identical(unmix(varying, NULL, noise = "own")$k, 3L)
  faint <- outer(stats::rbinom(600, 1, 0.05) * 0.05, stats::runif(30))
  expect_identical(unmix(pixels - 0.018 * truth$noise + faint, NULL)$k, 4L)
})

test_that("the paper's discrepancy is still there", {
  fit <- acdc_select(pixels, 1:6, model_factor(), discrepancy_kl("marginal"), seed = 1)
  expect_identical(fit$k, 3L)
  expect_match(fit$discrepancy$label, "per-coordinate")
})

test_that("a one-sided pattern is a material, and a symmetric one of the same size is not", {
  withr::local_seed(5)
  base <- pixels - 0.018 * truth$noise
  direction <- qr.resid(qr(t(truth$spectra)), stats::runif(30))
  direction <- 0.012 * sqrt(mean(base^2) / mean(direction^2)) * direction
  base <- base + 0.012 * truth$noise
  amounts <- rep_len(c(sqrt(20), numeric(19)), 600)
  found <- function(amounts) unmix(base + outer(amounts, direction), NULL, noise = "own")$k
  expect_identical(found(amounts), 4L)
  expect_identical(found(amounts * rep(c(1, -1), each = 20)), 3L)
})

test_that("the materials of two real images are counted, from all their bands or a third", {
  for (name in c("samson", "urban_crop")) {
    image <- shared_data("read_image", name)
    expect_identical(unmix(image$x, NULL)$k, ncol(image$abundance))
    expect_identical(unmix(image$x[, c(TRUE, FALSE, FALSE)], NULL)$k, ncol(image$abundance))
  }
})

test_that("each component's own variance is recovered, and then its noise fits", {
  withr::local_seed(1)
  n <- 3000
  spectra <- 50 + 100 * matrix(stats::runif(3 * 6), 3)
  used <- rbind(diag(3), 1 - diag(3))[rep_len(1:6, n), ]
  scores <- used * stats::runif(3 * n, 1, 2)
  variances <- outer(c(0.1, 1, 6), rep(c(1, 4), 3))
  pixels <- scores %*% spectra + noise(n, 6) * sqrt(used %*% variances)
  given <- list(list(scores = scores, components = spectra))
  fit_with <- function(noise) {
    model <- model_factor(noise = noise, fits = given)
    choose_quietly(pixels, model = model, discrepancy = discrepancy_kl("marginal"))
  }
  own <- fit_with("component")
  expect_near(log(unname(own$parameters$variances) / variances), 0, 0.2)
  expect_lt(max(own$discrepancies$discrepancy), 0.03)
  expect_gt(max(fit_with("own")$discrepancies$discrepancy), 0.3)
})
