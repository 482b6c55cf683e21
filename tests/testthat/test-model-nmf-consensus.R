# Fits whose components are these rows of `known`, each a little disturbed.
fits_of <- function(known, ...) {
  disturbed <- function(rows) {
    loadings <- t(known[rows, ]) * stats::rlnorm(96 * length(rows), 0, 0.03)
    list(loadings = prop.table(loadings, 2), weights = rep(1 / length(rows), length(rows)))
  }
  withr::with_seed(1, lapply(list(...), disturbed))
}

test_that("a group's support is the share of fits that have it, and one fit's own is left out", {
  groups <- group_components(fits_of(catalogue, 1:3, 3:1, c(1, 2, 4), c(2, 3, 1), c(1, 3, 5)))
  nearest <- max.col(cosines_with(t(groups$loadings), catalogue, NULL))
  expect_identical(rowMeans(groups$found)[order(nearest)], c(1, 0.8, 0.8))
})

test_that("look-alikes that every fit tells apart stay apart", {
  twins <- rbind(catalogue[1, ], 0.85 * catalogue[1, ] + 0.15 * catalogue[2, ])
  expect_gt(cosines_with(twins, twins, NULL)[1, 2], 0.97)
  groups <- group_components(fits_of(twins, 1:2, 2:1, 1:2, 2:1))
  expect_identical(rowMeans(groups$found), c(1, 1))
})

test_that("a component of a fit is the match of one group at most", {
  fits <- fits_of(catalogue, 1:2)
  expect_identical(sum(found_in(t(catalogue[c(1, 1, 3), ]), fits)), 1L)
})

test_that("as many are kept as a rerun has, and all that nearly every rerun has", {
  expect_equal(count_recurring(c(1, 1, 0.6, 0.5, 0.2)), 3)
  expect_equal(count_recurring(c(1, 0.4, 0.4, 0.4)), 1)
  expect_equal(count_recurring(rep(0.8, 10)), 10)
})

test_that("components that hang on the subsample are dropped, and the rule takes the rest", {
  x <- shared_data("read_signatures", "pcawg_breast_adenoca_198")
  fits <- lapply(1:2, function(seed) {
    suppressMessages(acdc_select(x, NULL, model_nmf(), seed = seed))
  })
  fit <- fits[[1]]
  expect_lt(fit$k, chosen_fit(fit)$consensus$of_k)
  expect_match(printed(fit), "only those that recur")
  expect_identical(with(fit$intervals, k[from <= fit$rho & fit$rho < to]), fit$k)
  expect_identical(update(fit)$components, fit$components)
  expect_equal(suppressMessages(predict(fit, x)), fit$scores, tolerance = 0.02)
  expect_gt(mean(acdc_match(fit, fits[[2]]$components)$cosine >= 0.95, na.rm = TRUE), 0.85)
  expect_lte(abs(fit$k - fits[[2]]$k), 1)
})
