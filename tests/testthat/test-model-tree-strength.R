test_that("nats are the KL divergence of two normals from the nearest one", {
  integrated <- function(gap) {
    pair <- function(z) (stats::dnorm(z, -gap / 2) + stats::dnorm(z, gap / 2)) / 2
    term <- function(z) pair(z) * (log(pair(z)) - stats::dnorm(z, 0, sqrt(1 + gap^2 / 4), TRUE))
    stats::integrate(term, -gap / 2 - 10, gap / 2 + 10, rel.tol = 1e-12)$value
  }
  gaps <- c(0.5, 1, 2, 3.3, 5, 8, 15.9, 16.1)
  nats <- vapply(gaps, integrated, numeric(1))
  expect_near(gap_to_nats(gaps), nats, 1e-10)
  expect_near(nats_to_gap(nats), gaps, 1e-5)
})

test_that("gaps run from zero to the closed form and beyond", {
  wide <- c(14, 20, 1000, 1e100)
  expect_near(nats_to_gap(log1p(wide^2 / 4) / 2 - log(2)) / wide, 1, 1e-9)
  expect_identical(nats_to_gap(c(0, 1e6, Inf, NA)), c(0, Inf, Inf, NA))
  expect_length(nats_to_gap(numeric()), 0)
  expect_false(is.unsorted(nats_to_gap(10^seq(-12, 2, by = 0.05))))
  told <- vapply(c(0, gap_to_nats(c(4, 12345)), 1e6), describe_gap, "")
  expect_identical(told, c("0 SD", "4 SD", "12,300 SD", "over 1,000,000 SD"))
})

test_that("a split is as strong as any below it, and an empty leaf makes none", {
  kept <- c(1L, 1L, 4L, 1L)
  merges <- list(kept = kept, absorbed = c(2L, 3L, 5L, 4L), height = c(0.1, 0.5, 2, 1))
  expect_identical(split_heights(list(merges = merges, leaves = c(1, 3, 4, 5))), c(2, 2, 0.5))
})

test_that("the Kth split is the worst misfit of K", {
  worst <- tapply(fit_x$discrepancies$discrepancy, fit_x$discrepancies$k, max)
  expect_equal(split_heights(fit_x$data$tree)[1:6], as.vector(worst))
})
