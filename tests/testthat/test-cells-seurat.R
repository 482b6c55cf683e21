cells <- seurat_cells()
clustered <- RunACDC(cells, seed = 1)

test_that("one line labels every cell, in Seurat's way", {
  expect_gt(metric_ari(cell_types, clustered$acdc_clusters), 0.98)
  expect_identical(Seurat::Idents(clustered), clustered$acdc_clusters)
  expect_true(all(clustered$acdc_confidence > 0.25 & clustered$acdc_confidence <= 1))
  expect_identical(Seurat::Command(clustered, "RunACDC.RNA.pca")$dims, 1:20)
  expect_identical(acdc_result(clustered), acdc_select(cells, seed = 1))
})

test_that("Seurat's next steps work", {
  expect_identical(levels(Seurat::DimPlot(clustered)$data$ident), as.character(1:4))
  markers <- suppressMessages(Seurat::FindAllMarkers(clustered, only.pos = TRUE, verbose = FALSE))
  expect_setequal(as.character(markers$cluster), as.character(1:4))
})

test_that("the stored result survives saving, and plots", {
  fit <- acdc_result(unserialize(serialize(clustered, NULL)))
  expect_output(print(fit), "dimensions 1 to 20 of pca")
  expect_true("PC_1" %in% drawn_text(autoplot(fit, "embedding")))
})

test_that("another choice can be stored, and cells are matched by name", {
  fit <- choose_quietly(cells, k = 2:3, model = model_graph(), rho = 100)
  expect_identical(fit$k, 2L)
  some <- expect_silent(RunACDC(clustered[, c(200:150, 1:20)], result = fit))
  expect_identical(as.integer(some$acdc_clusters), unname(fit$classification[colnames(some)]))
  expect_error(RunACDC(cells, result = fit_x), class = "acdc_error_labels")
})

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

test_that("JackStraw sets the dimensions, scored or not", {
  withr::local_seed(1)
  empirical <- matrix(stats::runif(200 * 12), 200)
  empirical[1:80, c(1:7, 9)] <- 0
  SeuratObject::JS(cells[["pca"]]) <- methods::new("JackStrawData", empirical.p.values = empirical)
  expect_identical(acdc_select(cells, seed = 1)$dims, 1:7)
  expect_identical(acdc_select(Seurat::ScoreJackStraw(cells, dims = 1:6), seed = 1)$dims, 1:6)
})

test_that("errors say what to run", {
  bare <- Seurat::CreateSeuratObject(methods::as(cell_counts, "CsparseMatrix"))
  expect_error(RunACDC(bare), "RunPCA", class = "acdc_error_reduction")
  expect_error(RunACDC(cells, dims = 1:50), "RunPCA", class = "acdc_error_argument")
  expect_error(RunACDC(cells, resolution = 1), "smaller `rho`", class = "acdc_error_argument")
  expect_error(RunACDC(cells, algorithm = 1), "`algorithm`.*`dims`.*`na_rm`.*`verbose`")
  expect_error(RunACDC(cells, reduction = "pca", features = "gene1"), "only one")
  expect_error(RunACDC(cells, cluster.name = "pca"), "cluster.name", class = "acdc_error_argument")
  expect_error(RunACDC(bare, assay = "RNA", dims = 1:5), "RunPCA", class = "acdc_error_reduction")
  renamed <- SeuratObject::RenameCells(clustered, add.cell.id = "A")
  expect_error(RunACDC(renamed, result = acdc_result(renamed)), "A_cell1.*RenameCells")
  expect_error(acdc_result(cells), "RunACDC", class = "acdc_error_absent")
  expect_error(RunACDC(x), class = "acdc_error_argument")
  expect_warning(choose_quietly(cells, dims = 10), "1:10", class = "acdc_warning_dims")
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

test_that("gene programs come from the counts of the variable features, as a reduction", {
  programs <- RunACDC(cells, k = 4, model = model_nmf(), seed = 1)
  scores <- Seurat::Embeddings(programs, "acdc")
  expect_near(rowSums(scores) / colSums(cell_counts[1:200, ]), 1, 0.01)
  expect_gt(metric_ari(cell_types, max.col(scores)), 0.95)
  expect_identical(rownames(Seurat::Loadings(programs, "acdc")), Seurat::VariableFeatures(cells))
})

test_that("Seurat's own arguments work, and its clusters are left alone", {
  cells$seurat_clusters <- factor(cell_types %% 2)
  named <- expect_silent(RunACDC(
    cells,
    assay = "RNA",
    cluster.name = "types",
    verbose = FALSE,
    seed = 1
  ))
  expect_identical(named$types, clustered$acdc_clusters)
  expect_identical(Seurat::Idents(named), named$types)
  expect_identical(named$seurat_clusters, cells$seurat_clusters)
  some <- acdc_select(cells[, 1:200], seed = 1)
  expect_message(partly <- RunACDC(cells, result = some), "200 of 240 cells")
  expect_identical(unname(which(is.na(partly$acdc_clusters))), 201:240)
  expect_identical(augment(some, cells[[]])$.cluster, unname(partly$acdc_clusters))
  expect_silent(RunACDC(cells, result = some, verbose = FALSE))
})

test_that("another assay's markers are clustered as a table", {
  proteins <- t(`rownames<-`(x[1:240, ], colnames(cells)))
  suppressWarnings(cells[["ADT"]] <- SeuratObject::CreateAssayObject(data = proteins))
  fit <- acdc_select(cells, assay = "ADT", seed = 1)
  expect_identical(fit$classification, acdc_select(t(proteins), seed = 1)$classification)
  expect_identical(Seurat::Command(RunACDC(cells, result = fit), "RunACDC.ADT")$k, fit$k)
  expect_error(acdc_select(cells, model = model_nmf(), assay = "ADT"), "no counts")
  cells[["raw"]] <- SeuratObject::CreateAssayObject(round(proteins + 9))
  expect_warning(acdc_select(cells, assay = "raw", seed = 1), "NormalizeData")
})

test_that("only this assay's resolutions compete", {
  cells$RNA_snn_res.0.1 <- cell_types %% 2
  cells$RNA_snn_res.0.8 <- cell_types
  cells$sketch_snn_res.1 <- replace(cell_types, 1:100, NA)
  cells$SCT_snn_res.1 <- cell_types %% 3
  fit <- acdc_select(cells, model = model_partitions(), seed = 1)
  expect_identical(fit$candidates$label, c("RNA_snn_res.0.1", "RNA_snn_res.0.8"))
})
