# The ordinary posterior of the number of clusters, by summing over every labeling of a few rows.
exact_posterior <- function(values, components, evidence) {
  n <- length(values)
  subsets <- lapply(seq_len(2^n - 1), function(code) values[bitwAnd(code, 2^(0:(n - 1))) > 0])
  each <- 0.5 / components
  terms <- c(1, vapply(subsets, evidence, 1) * gamma(each + lengths(subsets)) / gamma(each))
  labelings <- as.matrix(expand.grid(rep(list(seq_len(components)), n)))
  codes <- sapply(seq_len(components), function(j) (labelings == j) %*% 2^(0:(n - 1)))
  mass <- tapply(apply(matrix(terms[codes + 1], nrow(codes)), 1, prod), rowSums(codes > 0), sum)
  as.vector(mass / sum(mass))
}

draws_of <- function(values, model, alpha, components, sweeps) {
  data <- suppressMessages(acdc_select(values, 1, model, seed = 1))$data
  chain <- list(components = components, sweeps = sweeps, least_share = 0.02, variance_share = 1)
  draw_coarsened(data$x, data$family, alpha, new_run(1), chain)[[1]]
}

test_that("at a large alpha, a Poisson mixture has the ordinary posterior", {
  counts <- c(0, 1, 1, 6, 8, 15, 19)
  evidence <- function(x) {
    rate <- 1 / mean(counts)
    rate * gamma(1 + sum(x)) / (rate + length(x))^(1 + sum(x)) / prod(factorial(x))
  }
  drawn <- draws_of(counts, model_poisson(), 1e9, 3, 60000)$clusters
  expect_near(tabulate(drawn, 3) / length(drawn), exact_posterior(counts, 3, evidence), 0.03)
})

test_that("at a large alpha, a Gaussian mixture has the ordinary posterior", {
  values <- c(-0.31, -0.12, 0.03, 0.22, 0.4, 9.65, 10.07)
  variance <- mean((values - mean(values))^2)
  evidence <- function(x) {
    given_mean <- function(mu) {
      squares <- variance + sum((x - mu)^2)
      sqrt(variance) * gamma((1 + length(x)) / 2) / (pi * squares)^((1 + length(x)) / 2)
    }
    density <- function(mu) sapply(mu, given_mean) * stats::dnorm(mu, mean(values), sqrt(variance))
    stats::integrate(density, -30, 40, abs.tol = 0)$value
  }
  exact <- exact_posterior(values, 3, evidence)
  expect_gt(min(exact), 0.04)
  for (covariance in c("diagonal", "full")) {
    drawn <- draws_of(values, model_gaussian(covariance), Inf, 3, 60000)$clusters
    expect_near(tabulate(drawn, 3) / length(drawn), exact, 0.03)
  }
})

test_that("alpha discounts the rows as a power of the likelihood does", {
  counts <- withr::with_seed(1, stats::rpois(200, 5))
  power <- 20 / (20 + 200)
  shape <- 1 + power * sum(counts)
  rate <- 1 / mean(counts) + power * 200
  expected <- sum(counts) * (digamma(shape) - log(rate)) - 200 * shape / rate
  drawn <- draws_of(counts, model_poisson(), 20, 1, 8000)$loglik
  expect_near(mean(drawn), expected - sum(lfactorial(counts)), 0.4)
})

test_that("the cusp is the corner, and noise in K is no corner", {
  expect_identical(cusp(c(2.9, 2, 2, 2, 3, 4, 6), c(-100, -40, -12, -8, -3, -1, 0)), 4L)
  expect_identical(cusp(c(2, 2.01, 2.03), c(-100, -10, 0)), 3L)
  expect_identical(cusp(3, -5), 1L)
  fits <- c(-200, -117, -100, -17, -5, 0)
  expect_identical(cusp(c(1, 3, 3, 9, 9, 9), fits), 6L)
  expect_identical(cusp(c(1, 3, 3, 9, 10, 11), fits), 3L)
})

test_that("nine plain clusters are nine, in a grid or along a line", {
  withr::local_seed(1)
  for (centres in list(square_grid(3, 10), cbind(1:9 * 10))) {
    fit <- acdc_select(around(centres, 50)$x, 9, seed = 1)
    expect_identical(acdc_compare(fit, "coarsened", seed = 1)$k, c(9L, 9L))
  }
})

test_that("coarsening forgives the skew that the ordinary posterior splits", {
  skewed <- benchmark_tools$paper_scenarios(2000, 1)$same
  fit <- acdc_select(skewed$x, 1:3, model_gaussian(), seed = 1)
  comparison <- acdc_compare(fit, "coarsened", seed = 1, alpha = c(10, 100, 400, 1e5))
  found <- attr(comparison, "coarsened")
  expect_identical(comparison$k, c(2L, 2L))
  expect_identical(found$alpha, 400)
  expect_gt(found$path$k[4], 2)
  expect_gt(metric_ari(skewed$labels, found$classification), 0.98)
  expect_match(drawn_text(autoplot(comparison)), "Coarsened.*K = 2", all = FALSE)
})

test_that("every covariance finds clear clusters, on any number of threads", {
  rows <- rbind(NA, x[1:150, ])
  for (covariance in c("shared", "spherical", "full")) {
    fit <- choose_quietly(rows, 1, model_gaussian(covariance), na_rm = TRUE)
    comparison <- acdc_compare(fit, "coarsened", seed = 1, alpha = c(300, 1000), threads = 2)
    labels <- attr(comparison, "coarsened")$classification
    expect_identical(comparison$k[2], 3L)
    expect_true(is.na(labels[1]))
    expect_gt(metric_ari(three$labels[1:150], labels[-1]), 0.95)
  }
  again <- acdc_compare(fit, "coarsened", seed = 1, alpha = c(300, 1000), threads = 1)
  expect_identical(again, comparison)
})

test_that("a wrong alpha, or a model with no such posterior, is refused", {
  expect_error(acdc_compare(fit_x, "coarsened", alpha = 0), class = "acdc_error_argument")
  expect_error(acdc_compare(fit_x, "bic", alpha = 10), "only for the coarsened")
  factors <- choose_quietly(simulate_signatures(30, 2, seed = 1)$x, 1:2, model_nmf())
  expect_error(acdc_compare(factors, "coarsened"), class = "acdc_error_argument")
})
