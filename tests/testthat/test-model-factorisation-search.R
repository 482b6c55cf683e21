fit_nmf <- function(counts, k) acdc_select(counts, k, model_nmf(), seed = 1)

test_that("the range grows until the choice is settled, and gives what that range would", {
  counts <- simulate_signatures(60, 13, mutations = 2e4, seed = 1)$x
  expect_no_warning(grown <- fit_nmf(counts, NULL))
  expect_identical(grown$k, 13L)
  expect_identical(grown$candidates$k, 1:15)
  expect_identical(grown$discrepancies, fit_nmf(counts, grown$candidates$k)$discrepancies)
  expect_identical(acdc_select(counts, model = model_nmf(), min_width = 0.02, seed = 1)$k, 13L)
  expect_warning(fit_nmf(counts[1:24, ], NULL), "K = 12", class = "acdc_warning_range")
})

test_that("too narrow a range draws a warning", {
  expect_warning(
    fit_nmf(simulate_signatures(120, 6, seed = 1)$x, 1:3),
    class = "acdc_warning_range"
  )
})

test_that("in large sparse counts, only fits that are not chosen are rough", {
  counts <- benchmark_tools$sparse_programs(2000, 1500, seed = 1)
  expect_gt(length(counts$x@x), 3e5)
  fit <- choose_quietly(counts$x, 5:8, model_nmf())
  expect_identical(fit$k, 6L)
  expect_gt(min(acdc_match(fit, counts$programs)$cosine), 0.99)
  plain <- sum(stats::dpois(as.matrix(counts$x), fit$scores %*% fit$components + 1e-10, log = TRUE))
  expect_equal(c(logLik(fit)), plain, tolerance = 1e-8)
  # Made to choose it, the same K is fitted to the end.
  alone <- choose_quietly(counts$x, 8, model_nmf())
  expect_gt(alone$fits[[1]]$iterations, 2 * fit$fits[[4]]$iterations)
  expect_match(printed(update(fit, k = 8)), "This fit is rough")
  expect_false(grepl("rough", paste(printed(fit), printed(alone))))
  expect_identical(choose_quietly(counts$x, 6, model_nmf())$components, fit$components)
})
