test_that("skew-normal draws have the closed-form mean and variance", {
  drawn <- simulate_skew_normal(50000, location = 2, scale = 3, shape = -4, seed = 1)$x
  delta <- -4 / sqrt(17)
  expect_near(mean(drawn), 2 + 3 * delta * sqrt(2 / pi), 0.03)
  expect_near(stats::var(drawn), 9 * (1 - 2 * delta^2 / pi), 0.1)
})

test_that("negative binomial draws have the stated weights, means and variances", {
  drawn <- simulate_negative_binomial(
    40000,
    mean = c(5, 50),
    weights = c(1, 3),
    size = 10,
    seed = 1
  )
  second <- drawn$x[drawn$labels == 2]
  expect_near(c(length(second) / 30000, mean(second) / 50, stats::var(second) / 300), 1, 0.03)
})

test_that("designs that disagree are refused", {
  expect_error(
    simulate_skew_normal(10, k = 3, location = 1:2),
    "3 clusters",
    class = "acdc_error_argument"
  )
  expect_error(simulate_negative_binomial(10, mean = -1), "positive", class = "acdc_error_argument")
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(simulate_skew_normal(10, k = 3, location = 1:2))
  })
})
