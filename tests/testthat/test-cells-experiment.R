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

markers <- `dimnames<-`(t(cbind(x, seq(0, 1, length.out = 600))), list(c("a", "b", "DNA"), NULL))
catalyst <- SingleCellExperiment::SingleCellExperiment(
  list(counts = sinh(markers), exprs = markers),
  rowData = data.frame(marker_class = factor(c("type", "type", "none")))
)

test_that("markers are clustered without a reduction", {
  expect_error(RunACDC(catalyst), "`features`.*\"exprs\"", class = "acdc_error_reduction")
  for (features in list(c("a", "b"), 1:2, c(TRUE, TRUE, FALSE), "type")) {
    cells <- RunACDC(catalyst, k = 1:6, features = features, cluster.name = "mine", seed = 1)
    expect_identical(as.integer(cells$mine), fit_x$classification)
    expect_identical(cells$mine_confidence, fit_x$confidence)
  }
  fit <- acdc_select(catalyst[1:2, ], k = 1:6, assay = "exprs", seed = 1)
  expect_identical(fit$discrepancies, fit_x$discrepancies)
  expect_error(RunACDC(catalyst, assay = "scaled"), "\"exprs\"", class = "acdc_error_argument")
  expect_error(RunACDC(catalyst, features = c("a", "CD3")), "`CD3`", class = "acdc_error_columns")
  expect_error(RunACDC(catalyst, features = "a", dims = 1:2), class = "acdc_error_argument")
})

test_that("a map of only some cells keeps its labels", {
  SingleCellExperiment::reducedDims(catalyst) <- list(UMAP = replace(x, c(1:200, 601:800), NA))
  fit <- acdc_select(catalyst, features = "type", seed = 1)
  text <- expect_silent(drawn_text(autoplot(fit, "embedding")))
  expect_true("400 of 600 rows are drawn." %in% text)
  labels <- ggplot2::layer_data(autoplot(fit, "embedding"), 2)
  expect_identical(sum(is.finite(labels$x)), 3L)
})

test_that("an absent assay is named, with those that there are", {
  cells <- SingleCellExperiment::SingleCellExperiment(list(counts = markers, scaled = markers))
  expect_snapshot(cran = TRUE, signals(acdc_select(cells, features = 1:2)))
})
