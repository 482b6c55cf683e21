fit <- refit(exposed)
stability <- acdc_stability(fit, times = 39, seed = 1)

test_that("about nine intervals in ten hold the true exposure", {
  table <- stability$exposures
  truth <- c(prop.table(true_exposures, 1) * rowSums(exposed))
  expect_identical(table$sample, rep(rownames(exposed), 3))
  expect_equal(table$estimate, c(fit$scores))
  is_held <- truth >= table$conf.low - 1e-6 & truth <= table$conf.high + 1e-6
  expect_near(mean(is_held[truth > 0]), 0.9, 0.08)
  expect_identical(table$support > 0.5, truth > 0)
  expect_lt(max(table$conf.high - table$conf.low), 300)
})

test_that("signatures are rated by how often they are kept", {
  expect_identical(tidy(stability)$label, c("B", "E", "K"))
  expect_identical(tidy(stability)$support, c(1, 1, 1))
  expect_match(printed(stability), "39 resamples.*`\\$exposures`")
  expect_true("Share of resamples" %in% drawn_text(autoplot(stability, "k")))
})

test_that("one tumour has intervals, which narrow with the root of its mutations", {
  width <- function(mutations) {
    one <- refit(draw_counts(mutations * colMeans(catalogue[1:2, ])))
    table <- acdc_stability(one, times = 59, seed = 1)$exposures
    (table$conf.high[1] - table$conf.low[1]) / mutations
  }
  expect_near(log(width(400) / width(40000), 10), 1, 0.3)
})

test_that("a resampled count has the variance of the fitted noise", {
  counts <- as_sparse_counts(matrix(50, 5000, 4))
  noise <- list(base = 1.5, by_total = 0.005, by_mean = 0.02)
  drawn <- withr::with_seed(1, as.vector(resampled_counts(counts, noise)))
  expect_near(c(mean(drawn), stats::var(drawn) / 50), c(50, 1.5 + 1 + 1), 0.3)
})
