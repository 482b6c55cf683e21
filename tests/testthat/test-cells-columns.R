for (kind in object_kinds) {
  cells <- donor_cells(kind)
  annotations <- factor(c("T", "B", "NK")[cells$type])
  columns_of <- function(object) names(cell_adapter(object)$metadata(object))

  test_that(paste("identities that a", kind, "has nowhere else are kept in a column"), {
    run <- heard(RunACDC(with_identities(cells, annotations), seed = 1))
    column <- grep("_before$", columns_of(run$result), value = TRUE)
    expect_match(run$said[["acdc_message_kept"]], column)
    expect_identical(cell_adapter(cells)$metadata(run$result)[[column]], annotations)
    again <- run_quietly(with_identities(run$result, rev(annotations)))
    expect_identical(grep("_before", columns_of(again), value = TRUE), paste0(column, c("", "_1")))
    cells$mine <- annotations
    expect_silent(RunACDC(with_identities(cells, annotations), seed = 1))
  })

  test_that(paste("a second run on a", kind, "replaces our columns, but keeps any edits"), {
    first <- run_quietly(cells)
    expect_setequal(columns_of(expect_silent(RunACDC(first, k = 4, seed = 1))), columns_of(first))
    expect_silent(RunACDC(first[, 1:100], seed = 1))
    first$acdc_clusters[1:5] <- "1"
    expect_message(second <- RunACDC(first, seed = 1), "acdc_clusters_before")
    expect_identical(second$acdc_clusters_before, first$acdc_clusters)
  })

  test_that(paste("the user's own columns of a", kind, "are never written"), {
    cells$celltype_fine <- annotations
    expect_message(
      first <- RunACDC(cells, cluster.name = "celltype", seed = 1),
      "celltype_acdc_fine"
    )
    expect_identical(first$celltype_acdc_fine, run_quietly(cells)$acdc_fine)
    second <- run_quietly(first, k = 3, model = model_gaussian(), cluster.name = "celltype")
    expect_identical(second$celltype_fine, cells$celltype_fine)
    expect_error(RunACDC(cells, cluster.name = "type"), "\"type\"", class = "acdc_error_overwrite")
  })
}

test_that("`seurat_clusters` is replaced on request, and kept", {
  cells <- donor_cells("Seurat")
  cells$seurat_clusters <- factor(cells$donor)
  named <- run_quietly(cells, cluster.name = "seurat_clusters")
  expect_identical(metric_ari(cells$type, named$seurat_clusters), 1)
  expect_identical(named$seurat_clusters_before, cells$seurat_clusters)
})

test_that("what cannot be stored is refused before any fit", {
  cells <- donor_cells("SingleCellExperiment")
  never <- function(...) stop("fitted")
  expect_error(RunACDC(cells, model = model_custom(never, never)), class = "acdc_error_kind")
  expect_error(RunACDC(cells, 2, model_nmf(), assay = never(), cluster.name = "a"), "cluster.name")
  SingleCellExperiment::reducedDim(cells, "acdc") <- SingleCellExperiment::reducedDim(cells)
  expect_error(RunACDC(cells, 2, model_nmf(), assay = never()), class = "acdc_error_overwrite")
})

test_that("messages name what was kept or refused", {
  cells <- donor_cells("SingleCellExperiment")
  cells$mine_fine <- cells$mine_broad <- "own"
  edited <- with_identities(run_quietly(cells), factor(1:180 %% 2))
  edited$acdc_fine <- "edited"
  SingleCellExperiment::reducedDim(cells, "acdc") <- SingleCellExperiment::reducedDim(cells)
  expect_snapshot(cran = TRUE, {
    signals(RunACDC(cells, cluster.name = "mine", seed = 1))
    signals(RunACDC(edited, seed = 1))
    signals(RunACDC(cells, cluster.name = "type"))
    signals(RunACDC(cells, model = model_nmf()))
  })
})
