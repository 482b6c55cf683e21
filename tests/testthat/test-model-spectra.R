test_that("three materials are found, with a discrepancy near zero", {
  for (sum_to_one in c(FALSE, TRUE)) {
    fit <- unmix(pixels, sum_to_one = sum_to_one)
    expect_identical(fit$k, 3L)
    expect_near(tidy(fit)$discrepancy, 0, 0.1)
    expect_gt(min(acdc_match(fit, mixing$spectra)$cosine), 0.98)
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

test_that("a spectrum that varies a little is one material, and a faint one in clean data counts", {
  withr::local_seed(4)
  waves <- outer(1:20, 1:30, function(wave, band) cos(wave * band / 10) / wave)
  varying <- pixels + 0.008 * matrix(stats::rnorm(12000), 600) %*% waves - 0.02 * mixing$noise
  expect_identical(unmix(varying, NULL, noise = "own")$k, 3L)
  faint <- outer(stats::rbinom(600, 1, 0.05) * 0.05, stats::runif(30))
  expect_identical(unmix(pixels - 0.018 * mixing$noise + faint, NULL)$k, 4L)
})

test_that("the paper's discrepancy is still there", {
  fit <- acdc_select(pixels, 1:6, model_factor(), discrepancy_kl("marginal"), seed = 1)
  expect_identical(fit$k, 3L)
  expect_match(fit$discrepancy$label, "per-coordinate")
})

test_that("a one-sided pattern is a material, and a symmetric one of the same size is not", {
  withr::local_seed(5)
  base <- pixels - 0.018 * mixing$noise
  direction <- qr.resid(qr(t(mixing$spectra)), stats::runif(30))
  direction <- 0.012 * sqrt(mean(base^2) / mean(direction^2)) * direction
  base <- base + 0.012 * mixing$noise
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
