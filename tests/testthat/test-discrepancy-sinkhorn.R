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
      adapt_sinkhorn(discrepancy_sinkhorn(debias = FALSE), columns)[c("epsilon", "penalty")],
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
