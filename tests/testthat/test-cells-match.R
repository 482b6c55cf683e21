skip_if_not_installed("SingleCellExperiment")

pcs <- in_samples(matrix(50, 3, 2), shift_of(0))$x
shuffled <- withr::with_seed(1, sample(300))
named <- function(names) {
  SingleCellExperiment::SingleCellExperiment(
    list(logcounts = t(pcs)),
    reducedDims = list(PCA = pcs),
    colData = S4Vectors::DataFrame(id = 1:300, row.names = names)
  )
}

test_that("cells keep their labels when names repeat or are absent", {
  for (names in list(NULL, rep(paste0("bc", 1:150), 2), rep(c("a", "b", "c"), 100))) {
    for (features in list(NULL, 1:10)) {
      cells <- named(names)
      fit <- acdc_select(cells, features = features, seed = 1)
      for (kept in list(shuffled, shuffled[1:100], c(151:300, 1:150), 200:300)) {
        stored <- expect_silent(RunACDC(cells[, kept], result = fit))
        expect_identical(as.integer(stored$acdc_clusters), unname(fit$classification[kept]))
      }
    }
  }
})

test_that("a barcode of another sample does not take a cell's label", {
  cells <- named(rep(paste0("bc", 1:150), 2))
  fit <- acdc_select(cells[, 151:300], seed = 1)
  stored <- suppressMessages(RunACDC(cells, result = fit))
  expect_identical(as.integer(stored$acdc_clusters), c(rep(NA, 150), unname(fit$classification)))
  some <- suppressMessages(RunACDC(cells[, 141:290], result = fit))
  expect_identical(some$acdc_clusters, stored$acdc_clusters[141:290])
})

test_that("cells that cannot be told apart are refused", {
  cells <- named(NULL)
  fit <- acdc_select(cells, seed = 1)
  SingleCellExperiment::reducedDim(cells) <- 2 * pcs
  expect_error(RunACDC(cells, result = fit), "name of its own", class = "acdc_error_labels")
})

test_that("a result of a plain matrix is matched by its values, or else with a warning", {
  cells <- named(NULL)
  fit <- acdc_select(pcs, seed = 1)
  stored <- RunACDC(cells[, shuffled], result = fit)
  expect_identical(as.integer(stored$acdc_clusters), fit$classification[shuffled])
  expect_warning(RunACDC(cells, result = acdc_select(2 * pcs)), class = "acdc_warning_labels")
})
