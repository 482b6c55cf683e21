test_that("where two groups overlap, the doubt adds up to about the true errors", {
  withr::local_seed(1)
  skewed <- function(n) (stats::rgamma(n, 3) - 3) / sqrt(3)
  for (draw in c(stats::rnorm, skewed)) {
    for (columns in c(1, 2, 4)) {
      truth <- rep(1:2, 1500)
      rows <- noise(3000, columns, draw)
      rows[, 1] <- rows[, 1] + 4 * truth
      fit <- choose_quietly(rows)
      errors <- min(sum(fit$classification != truth), sum(fit$classification == truth))
      expect_identical(fit$k, 2L)
      expect_lt(abs(log(sum(1 - fit$confidence) / errors)), log(1.5))
    }
  }
})

test_that("the rows on the border of two normals are about those that cross it", {
  places <- stats::qnorm(stats::ppoints(20000))
  rows <- cbind(c(places - 1.5, places + 1.5))
  found <- rows_on_border(rows[rows < 0, , drop = FALSE], rows[rows > 0, , drop = FALSE])
  expect_near(found / 40000, stats::pnorm(-1.5), 0.015)
})

test_that("a bent border has no rows on it", {
  angles <- seq(0, 2 * pi, length.out = 300)
  ring <- cbind(cos(angles), sin(angles))
  expect_identical(rows_on_border(ring + 0.1, 3 * ring), 0)
})
