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
  named <- RunACDC(
    with_identities(parent, parent$mine),
    result = halves,
    cluster.name = "new",
    verbose = FALSE
  )
  testthat::expect_setequal(levels(named$new), c("a", "b_1", "b_2", "c", "d"))

  more <- update(choose_quietly(parent[, parent$acdc_clusters == 3]), k = 2)
  twice <- RunACDC(stored$result, result = more, cluster.name = "finer", verbose = FALSE)
  testthat::expect_identical(levels(twice$finer), c("1", "2_1", "2_2", "3_1", "3_2", "4"))
  testthat::expect_identical(sum(!is.na(twice$finer_confidence)), 120L)

  testthat::expect_error(
    RunACDC(parent, result = halves),
    "cluster.name",
    class = "acdc_error_overwrite"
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

test_that("messages say which cells and levels a result covers", {
  cells <- donor_cells("SingleCellExperiment")
  parent <- run_quietly(cells)
  part <- choose_quietly(cells[, parent$acdc_clusters == 1])
  expect_snapshot(cran = TRUE, {
    signals(RunACDC(cells, result = part))
    signals(RunACDC(cells, result = part, cluster.name = "finer"))
    signals(RunACDC(parent, result = part))
    signals(RunACDC(parent, result = part, cluster.name = "finer"))
    signals(RunACDC(parent, result = update(acdc_result(parent), merge = 1:2)))
  })
})
