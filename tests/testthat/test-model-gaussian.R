test_that("each covariance reaches mclust's likelihood, with its degrees of freedom", {
  skip_if_not_installed("mclust")
  models <- c(diagonal = "VVI", full = "VVV", shared = "EEE", spherical = "VII")
  for (covariance in names(models)) {
    ours <- acdc_select(iris[1:4], k = 3, model = model_gaussian(covariance), seed = 1)
    theirs <- mclust::mclustBIC(
      iris[1:4],
      G = 3,
      modelNames = models[[covariance]],
      verbose = FALSE
    )
    expect_gte(-BIC(ours), theirs[1] - 0.2)
    expect_identical(attr(logLik(ours), "df"), mclust::nMclustParams(models[[covariance]], 4, 3))
  }
})

test_that("the likelihood and probabilities follow from the reported parameters", {
  data <- as.matrix(iris[1:4])
  for (covariance in c("full", "shared")) {
    fit <- acdc_select(data, k = 3, model = model_gaussian(covariance), seed = 1)
    joint <- vapply(
      1:3,
      function(j) {
        sigma <- asplit(fit$parameters$covariances, 3)[[j]]
        distance <- stats::mahalanobis(data, fit$parameters$means[j, ], sigma)
        fit$parameters$weights[j] * exp(-distance / 2) / sqrt(det(2 * pi * sigma))
      },
      numeric(150)
    )
    expect_equal(as.numeric(logLik(fit)), sum(log(rowSums(joint))))
    expect_equal(predict(fit, type = "prob"), joint / rowSums(joint), ignore_attr = TRUE)
  }
})

test_that("units and offsets do not matter", {
  for (changed in list(x %*% diag(c(1e5, 1)), x * 1e-8, x + 1e9)) {
    for (covariance in c("diagonal", "full", "shared")) {
      fit <- acdc_select(changed, k = 1:5, model = model_gaussian(covariance), seed = 1)
      expect_identical(fit$k, 3L)
      expect_gt(metric_ari(fit$classification, fit_x$classification), 0.99)
    }
  }
})

test_that("singular data gives finite results", {
  wide <- simulate_skew_normal(20, 1, 50, seed = 1)$x
  for (covariance in covariances) {
    expect_finite_fit(choose_quietly(cbind(x, x[, 1]), k = 1:4, model = model_gaussian(covariance)))
    expect_finite_fit(choose_quietly(wide, model = model_gaussian(covariance)))
  }
})

test_that("ties give finite results and keep the clusters", {
  tied <- list(round(x), rbind(x, x), rbind(x, x[rep(1, 100), ]), pmax(x, 0))
  for (model in list(NULL, model_gaussian())) {
    fits <- lapply(tied, choose_quietly, model = model)
    lapply(fits, expect_finite_fit)
    expect_identical(c(fits[[1]]$k, fits[[2]]$k, fits[[4]]$k), c(3L, 3L, 3L))
    expect_gt(metric_f_measure(three$labels, fits[[3]]$classification[1:600]), 0.9)
  }
})

test_that("far outliers do not merge the clusters, even outside the sample for starts", {
  for (copies in c(1, 20)) {
    bulk <- withr::with_seed(1, x[rep(1:600, copies), ] + stats::rnorm(1200 * copies, sd = 0.3))
    for (distance in c(100, 1e6)) {
      far <- distance * rbind(c(1, 1), c(-1, 0.5), c(0.3, -2), c(2, -1))
      fit <- choose_quietly(rbind(bulk, far), model = model_gaussian())
      expect_finite_fit(fit)
      expect_gt(metric_ari(three$labels, fit$classification[1:600]), 0.95)
    }
  }
})

test_that("membership drawn from the posterior forgives overlap", {
  pair <- simulate_skew_normal(
    4000,
    location = c(0, 2),
    scale = 1,
    shape = 0,
    weights = c(1, 1),
    seed = 1
  )
  worst <- function(membership) {
    max(
      acdc_select(
        pair$x,
        k = 2,
        model = model_gaussian(membership = membership),
        seed = 1
      )$discrepancies$discrepancy
    )
  }
  expect_lt(worst("drawn"), 0.04)
  expect_gt(worst("probable"), 0.1)
})

test_that("a fit that runs out of iterations says so", {
  fit <- acdc_select(x, k = 1:6, model = model_gaussian(max_iter = 1, tolerance = 0), seed = 1)
  expect_output(print(fit), "not converged")
})

test_that("its arguments are checked", {
  expect_error(model_gaussian("ful"), "\"ful\"", class = "acdc_error_argument")
  expect_error(model_gaussian(restarts = 0), class = "acdc_error_argument")
  expect_error(model_gaussian(variance_floor = 0), class = "acdc_error_argument")
})

test_that("columns of pure noise hide neither the clusters nor their outliers", {
  withr::local_seed(1)
  for (columns in c(2, 4, 18, 48)) {
    noisy <- cbind(x, matrix(stats::rnorm(600 * columns), 600))
    with_outliers <- noisy + 1000 * c(1, -2, 3, rep(0, 597))
    for (model in list(NULL, model_gaussian())) {
      expect_identical(acdc_select(noisy, 1:6, model, seed = 1)$k, 3L)
      labels <- choose_quietly(with_outliers, 1:7, model)$classification
      expect_gt(metric_ari(three$labels, labels), 0.95)
    }
  }
})

test_that("twenty-five clusters are counted, with or without a range", {
  withr::local_seed(1)
  grid <- around(square_grid(5, 10), 60)
  for (k in list(NULL, 1:30)) {
    fit <- expect_silent(acdc_select(grid$x, k, model_gaussian(), seed = 1))
    expect_identical(fit$k, 25L)
  }
  expect_identical(update(fit, lambda = 0.05)$rule$lambda, 0.05)
})

test_that("a named discrepancy without a model compares Gaussian components", {
  expect_identical(acdc_select(x, 1:6, discrepancy = discrepancy_kl(), seed = 1), gaussian_x)
})
