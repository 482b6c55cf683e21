for_any_mixture <- list(
  discrepancy_kl("projected"),
  discrepancy_sinkhorn(max_points = 200),
  discrepancy_mmd()
)

test_that("each discrepancy chooses well on its own scale, with each mixture model", {
  counts <- simulate_negative_binomial(900, 3, 3, size = 200, weights = c(1, 1, 1), seed = 1)$x
  one <- simulate_skew_normal(600, 1, 2, shape = 3, seed = 1)$x
  labelings <- withr::with_seed(1, lapply(1:5, function(k) stats::kmeans(x, k, nstart = 5)$cluster))
  for (discrepancy in for_any_mixture) {
    chosen <- function(data, ...) choose_quietly(data, k = 1:5, discrepancy = discrepancy, ...)$k
    expect_identical(chosen(x), 3L)
    expect_identical(chosen(x * 1e4, model = model_gaussian("full")), 3L)
    expect_identical(chosen(x, model = model_partitions(labelings)), 3L)
    expect_identical(chosen(counts, model = model_poisson()), 3L)
    expect_identical(chosen(one), 1L)
  }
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

test_that("the MMD equals kernlab's against a large normal sample", {
  skip_if_not_installed("kernlab")
  withr::local_seed(1)
  noise <- matrix(stats::rexp(400), 200)
  normal <- matrix(stats::rnorm(6000), 3000)
  kernel <- function(a, b) mean(kernlab::kernelMatrix(kernlab::rbfdot(1 / (2 * 0.8^2)), a, b))
  expected <- kernel(noise, noise) - 2 * kernel(noise, normal) + kernel(normal, normal)
  ours <- function(debias) score_noise(noise, discrepancy_mmd(0.8, debias), fixed_run())$discrepancy
  expect_near(ours(FALSE), expected, 0.012)
  expect_equal(ours(FALSE) - ours(TRUE), (1 - kernel(noise, noise)) / 199)
})

test_that("the raw Sinkhorn cost nears the closed form of exact transport", {
  withr::local_seed(1)
  exact <- discrepancy_sinkhorn(epsilon = 0.02, penalty = Inf, debias = FALSE)
  expect_near(score_noise(matrix(stats::rnorm(500, 5)), exact, fixed_run())$discrepancy, 5, 0.2)
  # Directions in the plane are uniform under the model, so the mean cosine cost is 1.
  blurred <- discrepancy_sinkhorn("cosine", epsilon = 1000, penalty = Inf, debias = FALSE)
  expect_near(
    score_noise(matrix(stats::rnorm(1000, 5), 500), blurred, fixed_run())$discrepancy,
    1,
    0.1
  )
})

test_that("the Sinkhorn defaults are the paper's table", {
  settings <- function(columns) {
    unlist(
      settle_sinkhorn(discrepancy_sinkhorn(debias = FALSE), columns)[c("epsilon", "penalty")],
      use.names = FALSE
    )
  }
  expect_identical(lapply(c(20, 21, 30, 31), settings), list(c(1, 20), c(2, 10), c(2, 10), c(2, 5)))
  expect_error(
    acdc_select(x[, 1], discrepancy = discrepancy_sinkhorn("cosine")),
    class = "acdc_error_argument"
  )
  expect_error(discrepancy_sinkhorn(max_points = Inf), class = "acdc_error_argument")
})

test_that("Sinkhorn says when it stops before converging", {
  sinkhorn <- function(epsilon) {
    discrepancy_sinkhorn(epsilon = epsilon, penalty = Inf, max_points = 60)
  }
  stopped <- heard(choose_quietly(x, 1:4, discrepancy = sinkhorn(1e-6)))
  expect_match(stopped$said[["acdc_warning_convergence"]], "ran out of steps.*Raise `epsilon`")
  expect_true("not converged" %in% stopped$result$candidates$status)
  expect_match(printed(stopped$result), "Sinkhorn's iteration ran out")
  settled <- expect_silent(choose_quietly(x, 1:4, discrepancy = sinkhorn(1)))
  expect_identical(unique(settled$candidates$status), "ok")
})
