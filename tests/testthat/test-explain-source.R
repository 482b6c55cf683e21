test_that("counts stay sparse", {
  counts <- withr::with_seed(1, abs(Matrix::rsparsematrix(2e6, 600, nnz = 5000)))
  skip_if_not_installed("SingleCellExperiment")
  cells <- SingleCellExperiment::SingleCellExperiment(
    list(counts = counts),
    reducedDims = list(PCA = x)
  )
  expect_s4_class(feature_values(row_lookup(fit_x, cells), 1:600)$values, "dgCMatrix")
})

test_that("an object with only some of the cells says how many", {
  cells <- donor_cells("SingleCellExperiment")
  expect_snapshot(cran = TRUE, signals(row_lookup(choose_quietly(cells), cells[, 1:100])))
})
