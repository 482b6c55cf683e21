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
