# nolint start: object_usage_linter. It calls the helpers.
expect_subclusters <- function(parent, identities) {
  inside <- parent$acdc_clusters == 2
  halves <- update(choose_quietly(parent[, inside]), k = 2)
  stored <- heard(RunACDC(parent, result = halves, cluster.name = "finer"))
  finer <- stored$result$finer
  testthat::expect_identical(levels(finer), c("1", "2_1", "2_2", "3", "4"))
  expected <- replace(
    as.character(parent$acdc_clusters),
    inside,
    paste0("2_", halves$classification)
  )
  testthat::expect_identical(as.character(finer), expected)
  testthat::expect_identical(as.character(identities(stored$result)), expected)
  testthat::expect_identical(acdc_result(stored$result), acdc_result(parent))
  testthat::expect_identical(stored$result$acdc_fine, parent$acdc_fine)
  testthat::expect_match(stored$said, "60 of 240 cells. The others keep their clusters")

  parent$mine <- letters[parent$acdc_clusters]
  named <- RunACDC(parent, result = halves, cluster.name = "mine", verbose = FALSE)
  testthat::expect_identical(levels(named$mine), c("a", "b_1", "b_2", "c", "d"))

  replaced <- heard(RunACDC(parent, result = halves))
  testthat::expect_match(
    replaced$said,
    "get NA. To keep their clusters, give another `cluster.name`"
  )
}
# nolint end

test_that("a subset's clusters go into a Seurat parent, whose other cells keep theirs", {
  expect_subclusters(RunACDC(seurat_cells(), seed = 1), Seurat::Idents)
})

test_that("they go into a SingleCellExperiment in the same way", {
  cells <- as_cells(unname(stats::prcomp(t(log1p(cell_counts)), rank. = 20)$x))
  expect_subclusters(RunACDC(cells, seed = 1), SingleCellExperiment::colLabels)
})

test_that("a Seurat object gets the levels, and loses them to a model that has none", {
  cells <- RunACDC(seurat_cells(), seed = 1)
  expect_identical(cells$acdc_broad, cells$acdc_clusters)
  again <- RunACDC(cells, k = 4, model = model_gaussian(), seed = 1)
  expect_identical(setdiff(names(cells[[]]), names(again[[]])), c("acdc_broad", "acdc_fine"))
})
