estimate_with_fnn <- function(points, log_density, k, correct) {
  d <- ncol(points)
  radius <- FNN::knn.dist(points, k)[, k]
  log_ball <- d / 2 * log(pi) - lgamma(d / 2 + 1) + d * log(radius)
  mean(log(k / (nrow(points) - 1)) - log_ball - log_density) + correct * (digamma(k) - log(k))
}

test_that("the estimator equals the paper's formula on FNN's neighbours", {
  skip_if_not_installed("FNN")
  withr::local_seed(1)
  for (d in c(1:5, 30)) {
    points <- matrix(stats::rnorm(400 * d, 1), 400)
    log_density <- rowSums(stats::dnorm(points, log = TRUE))
    expect_equal(acdc_kl(points, log_density), estimate_with_fnn(points, log_density, 20, TRUE))
    expect_equal(
      acdc_kl(points, log_density, 1, FALSE),
      estimate_with_fnn(points, log_density, 1, FALSE)
    )
  }
})

test_that("the paper's recipe scores a component with exactly that estimator", {
  raw <- discrepancy_kl(neighbours = "adaptive", debias = FALSE, max_points = Inf)
  stretched <- x %*% diag(c(1, 30))
  fit <- acdc_select(stretched, k = 3, discrepancy = raw, seed = 1)
  members <- stretched[fit$classification == 2, ]
  density <- stats::dnorm(
    t(members),
    fit$parameters$means[2, ],
    sqrt(fit$parameters$variances[2, ]),
    log = TRUE
  )
  expect_equal(fit$discrepancies$discrepancy[2], acdc_kl(members, colSums(density)))
})

test_that("the default is near the closed form, where the raw estimate is far below zero", {
  withr::local_seed(1)
  score <- function(points, ...) {
    acdc_select(points, k = 1, model = model_gaussian(), seed = 1, ...)$discrepancies$discrepancy
  }
  unequal <- function() matrix(stats::rnorm(300 * 13), 300) %*% diag(10^seq(-1, 2, length.out = 13))
  expect_near(mean(replicate(10, score(unequal()))), 0, 0.05)
  expect_lt(score(unequal(), discrepancy = discrepancy_kl(debias = FALSE)), -5)
  correlated <- matrix(stats::rnorm(4000), 2000) %*% chol(matrix(c(1, 0.8, 0.8, 1), 2))
  expect_near(score(correlated), -log(1 - stats::cor(correlated)[2]^2) / 2, 0.08)
  expect_near(score(correlated, discrepancy = discrepancy_kl("marginal")), 0, 0.03)
})

test_that("the plug-in estimator equals a table of frequencies", {
  counts <- simulate_negative_binomial(500, mean = 6, size = 2, seed = 1)$x
  fit <- acdc_select(
    counts,
    k = 1,
    model = model_poisson(),
    discrepancy = discrepancy_kl("plugin", debias = FALSE)
  )
  shares <- table(counts) / 500
  expected <- sum(shares * log(shares / stats::dpois(as.numeric(names(shares)), mean(counts))))
  expect_equal(fit$discrepancies$discrepancy, expected)
})

test_that("many copies of a row give a finite estimate", {
  points <- rbind(x, x[rep(1, 30000), ])
  expect_lt(abs(acdc_kl(points, rep(-4, nrow(points)))), 20)
})

test_that("arguments are checked", {
  expect_error(acdc_kl(x, 1:3), "600", class = "acdc_error_argument")
  expect_error(acdc_kl(x, rep(-Inf, 600)), "finite", class = "acdc_error_argument")
  expect_error(acdc_kl(x, x[, 1], neighbours = 600), "599", class = "acdc_error_argument")
  expect_error(discrepancy_kl(neighbours = "many"), class = "acdc_error_argument")
  expect_error(
    acdc_select(x, discrepancy = discrepancy_kl("plugin")),
    "suit",
    class = "acdc_error_argument"
  )
})

test_that("the projected KL finds a merged pair among many noisy columns", {
  pair <- simulate_skew_normal(
    1000,
    location = rbind(0, c(12, rep(0, 29))),
    scale = 1,
    shape = 0,
    weights = c(1, 1),
    seed = 1
  )
  score <- function(points) {
    acdc_select(
      points,
      k = 1,
      discrepancy = discrepancy_kl("projected", axes = 1, trim = 0),
      seed = 1
    )$discrepancies$discrepancy
  }
  expect_near(score(pair$x), log(37) / 2 - log(2), 0.06)
  expect_near(score(pair$x[pair$labels == 1, ]), 0, 0.05)
})
