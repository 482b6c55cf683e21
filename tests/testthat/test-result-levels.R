# Two lineages. One has two types, and one of those has two subtypes.
nested <- withr::with_seed(1, {
  around(cbind(c(0, 30, 30, 30), c(0, 0, 3.9, 3.9), c(0, 0, 0, 3.15), 0), c(12000, 800, 400, 60))
})
fit <- acdc_select(nested$x, seed = 1)

is_nested <- function(finer, coarser) all(rowSums(table(finer, coarser) > 0) == 1)

test_that("the levels are lineage, type and subtype, each nested in the last", {
  expect_match(printed(fit), "broad 2, default 3, fine 4")
  labels <- lapply(level_names, function(level) update(fit, level = level)$classification)
  expect_gt(metric_ari(nested$labels > 1, labels[[1]]), 0.99)
  expect_identical(labels[[2]], fit$classification)
  expect_gt(metric_ari(nested$labels, labels[[3]]), metric_ari(nested$labels, labels[[2]]))
  expect_true(is_nested(labels[[2]], labels[[1]]) && is_nested(labels[[3]], labels[[2]]))
})

test_that("a level stays until another choice is made, and is named in words", {
  broad <- update(fit, level = "broad")
  expect_match(printed(broad), "The broad level has K = 2.*broad 2, default 3, fine 4")
  expect_match(summary(broad)$methods, "level, K = 3, we took the broad level, K = 2")
  expect_identical(update(broad, weighted = TRUE)$k, 2L)
  expect_identical(update(broad, level = "fine")$k, 4L)
  expect_identical(update(broad, level = "default"), update(fit))
  expect_identical(update(broad, level = NULL), update(fit))
  expect_match(printed(update(broad, k = 5)), "^Fixed at K = 5")
  expect_identical(update(fit, level = "fine", merge = 1:2)$k, 3L)
  expect_identical(predict(broad, nested$x), broad$classification)
  expect_identical(acdc_stability(update(fit, level = "fine"), times = 1, seed = 1)$k, 4L)
})

test_that("levels that are the same say so", {
  expect_match(printed(fit_x), "broad 3, default 3, fine 3 (all three are the same)", fixed = TRUE)
  expect_message(
    update(fit_x, level = "broad"),
    "same as the default",
    class = "acdc_message_level"
  )
})

test_that("levels are in order at any rho", {
  for (rho in c(0, 0.01, 1, 1e6)) {
    at_rho <- suppressWarnings(update(fit, rho = rho))
    counts <- level_counts(at_rho)
    expect_false(is.unsorted(counts))
    expect_identical(counts[["default"]], at_rho$k)
  }
})

test_that("a bad level is refused", {
  expect_error(update(fit, level = "coarse"), "\"broad\"", class = "acdc_error_argument")
  expect_error(update(fit, k = 2, level = "fine"), "`level`", class = "acdc_error_argument")
  expect_error(update(gaussian_x, level = "fine"), class = "acdc_error_kind")
})

test_that("an object gets all three, and loses them to a model that has none", {
  cells <- RunACDC(as_cells(nested$x), seed = 1)
  expect_identical(as.integer(cells$acdc_broad), update(fit, level = "broad")$classification)
  expect_identical(as.integer(cells$acdc_fine), update(fit, level = "fine")$classification)
  expect_identical(RunACDC(cells, result = fit, cluster.name = "mine")$mine_fine, cells$acdc_fine)
  expect_null(RunACDC(cells, k = 2, model = model_gaussian(), seed = 1)$acdc_broad)
})
