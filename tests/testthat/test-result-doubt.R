test_that("the range is the narrowest that holds the chosen K and nine reruns of ten", {
  range_of <- function(...) unname(k_range(...))
  expect_identical(range_of(8, c(rep(8, 19), 7)), c(8L, 8L))
  expect_identical(range_of(8, c(rep(8, 17), 7, 7, 12)), c(7L, 8L))
  expect_identical(range_of(9, rep(7, 10)), c(7L, 9L))
  expect_identical(range_of(3, NULL), c(NA_integer_, NA_integer_))
  withr::local_seed(1)
  for (i in 1:50) {
    choices <- sample(6, sample(20, 1), TRUE, stats::runif(6)^3)
    k <- sample(6, 1)
    all <- expand.grid(low = 1:k, high = k:6)
    held <- with(all, mapply(function(low, high) mean(choices >= low & choices <= high), low, high))
    expect_equal(diff(range_of(k, choices)), min((all$high - all$low)[held > 0.9 - 1e-9]))
  }
})

test_that("joins and divisions are counted from the rows that clusters share", {
  same <- diag(c(50, 30, 20))
  joined <- rbind(c(50, 0), c(0, 30), c(1, 19))
  divided <- rbind(c(28, 0, 0, 22), c(0, 30, 0, 0), c(0, 0, 20, 0))
  expect_identical(
    cluster_changes(list(same, joined, joined, divided)),
    data.frame(cluster = 2:1, other = c(3L, NA), share = c(0.5, 0.25))
  )
  expect_identical(nrow(cluster_changes(list(same))), 0L)
  expect_equal(best_overlaps(joined), c(50 / 51, 30 / 49, 19 / 50))
})

test_that("a named model has no range or support until `acdc_stability()`", {
  expect_true(all(is.na(c(tidy(gaussian_x)$support, glance(gaussian_x)$k_low))))
  stability <- acdc_stability(gaussian_x, times = 3, seed = 1)
  expect_identical(glance(stability), data.frame(k = 3L, k_low = 3L, k_high = 3L, stable = TRUE))
  expect_identical(tidy(stability)$support, c(1, 1, 1))
})
