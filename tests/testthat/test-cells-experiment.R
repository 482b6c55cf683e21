skip_if_not_installed("SingleCellExperiment")

test_that("a SingleCellExperiment is clustered, with or without cell names", {
  pcs <- stats::prcomp(t(log1p(cell_counts)), rank. = 20)$x
  for (strip in list(identity, unname)) {
    cells <- SingleCellExperiment::SingleCellExperiment(list(counts = strip(cell_counts)))
    expect_error(acdc_select(cells), "runPCA", class = "acdc_error_reduction")
    SingleCellExperiment::reducedDims(cells) <- list(PCA = strip(pcs))
    cells <- RunACDC(cells, seed = 1)
    expect_gt(metric_ari(cell_types, cells$acdc_clusters), 0.98)
    expect_identical(SingleCellExperiment::colLabels(cells), cells$acdc_clusters)
    expect_identical(acdc_result(cells), acdc_select(cells, seed = 1))
  }
})

test_that("gene programs are stored as a reduction", {
  cells <- SingleCellExperiment::SingleCellExperiment(list(counts = cell_counts))
  programs <- RunACDC(cells, k = 4, model = model_nmf(), seed = 1)
  expect_identical(dim(SingleCellExperiment::reducedDim(programs, "acdc")), c(240L, 4L))
})
