cells <- seurat_cells()

test_that("any reduction works, and a map is used for display", {
  renamed <- function(columns, key) {
    values <- Seurat::Embeddings(cells)[, columns]
    colnames(values) <- paste0(key, seq_along(columns))
    Seurat::CreateDimReducObject(values, key = key, assay = "RNA")
  }
  cells[["harmony"]] <- renamed(10:1, "harmony_")
  cells[["umap"]] <- renamed(1:2, "UMAP_")
  fit <- acdc_select(cells, reduction = "harmony", seed = 1)
  expect_identical(c(fit$k, max(fit$dims)), c(4L, 10L))
  expect_true("UMAP_1" %in% drawn_text(autoplot(fit, "embedding")))
  expect_identical(choose_quietly(cells, dims = 1:3)$model$label, "Tree of clusters")
})

test_that("it answers which resolution, from a sweep or from columns", {
  swept <- suppressMessages(choose_quietly(
    cells,
    model = model_partitions(resolutions = c(0.5, 3, 5))
  ))
  expect_identical(swept$labeling, "resolution 0.5")
  cells$RNA_snn_res.0.1 <- cell_types %% 2
  cells$RNA_snn_res.0.8 <- letters[cell_types]
  cells$RNA_snn_res.2 <- paste(cell_types, rep(1:2, each = 120))
  judged <- RunACDC(cells, model = model_partitions(), seed = 1)
  expect_output(print(acdc_result(judged)), "RNA_snn_res.0.8", fixed = TRUE)
  expect_identical(as.character(judged$acdc_clusters), letters[cell_types])
  expect_error(
    RunACDC(cells, model = model_partitions("nope")),
    "`nope`",
    class = "acdc_error_labels"
  )
})

test_that("only this assay's resolutions compete", {
  cells$RNA_snn_res.0.1 <- cell_types %% 2
  cells$RNA_snn_res.0.8 <- cell_types
  cells$sketch_snn_res.1 <- replace(cell_types, 1:100, NA)
  cells$SCT_snn_res.1 <- cell_types %% 3
  fit <- acdc_select(cells, model = model_partitions(), seed = 1)
  expect_identical(fit$candidates$label, c("RNA_snn_res.0.1", "RNA_snn_res.0.8"))
})

test_that("wrong features of a sparse assay are refused with the package's own class", {
  expect_error(RunACDC(cells, features = c("gene1", "CD3")), "`CD3`", class = "acdc_error_columns")
  expect_error(RunACDC(cells, features = list(1)), "`features`", class = "acdc_error_argument")
})
