test_that("technical columns are known by name, and annotations are not among them", {
  kinds <- list(
    sample = c("orig.ident", "Sample", "donor_id", "sampleID", "batch2", "mouse.id", "tech"),
    depth = c("nCount_RNA", "nFeature_RNA", "sum", "detected", "total_counts", "sizeFactor"),
    `mitochondrial share` = c("percent.mt", "pct_counts_mt", "subsets_Mito_percent"),
    `cell cycle` = c("Phase", "S.Score", "G2M.Score"),
    doublets = c("scDblFinder.score", "doublet_score", "pANN_0.25_0.09_300")
  )
  expect_identical(technical_kind(unlist(kinds)), rep(names(kinds), lengths(kinds)))
  others <- c(
    "cell_type",
    "celltype.l2",
    "seurat_clusters",
    "RNA_snn_res.0.8",
    "acdc_confidence",
    "label",
    "ident",
    "sample_clusters",
    "batch_snn_res.1",
    "scDblFinder.cluster",
    "T_score",
    "mouse_labels",
    "singler_mouse",
    "mouse_atlas",
    "mitotic",
    "UMAP_1"
  )
  expect_identical(technical_kind(others), rep(NA_character_, length(others)))
})

test_that("a message says when clusters follow the samples, and only then", {
  told <- function(set, name = "donor") {
    table <- data.frame(set$x, stats::setNames(list(set$batch), name))
    said_of(table)["acdc_message_batch"]
  }
  expect_match(told(two_samples), "follow the samples.*`batch = \"donor\"`")
  expect_true(is.na(told(two_samples, "cell_type")))
  expect_true(is.na(told(in_samples(rbind(matrix(80, 3, 2), c(80, 0)), shift_of(0)))))
})

test_that("a corrected reduction that was not used is named", {
  cells <- as_cells(two_samples$x)
  cells$sample <- two_samples$batch
  reductions <- list(PCA = two_samples$x, HARMONY = two_samples$x[, 1:9])
  SingleCellExperiment::reducedDims(cells) <- reductions
  expect_message(RunACDC(cells, seed = 1), "`batch = \"sample\"` or `reduction = \"HARMONY\"`")
  expect_identical(expect_silent(acdc_select(cells, reduction = "harmony", seed = 1))$k, 3L)
  fit <- expect_silent(acdc_select(cells, reduction = "harmony", batch = "sample", seed = 1))
  expect_identical(fit$k, 3L)
  cells$sample <- NULL
  expect_message(acdc_select(cells, seed = 1), "corrected reduction.*`batch`.*HARMONY")
  expect_length(unused_corrections(c("pca", "umap.harmony", "pca.unintegrated"), "pca"), 0)
})

test_that("the advice on samples names the column and the reduction", {
  fit <- choose_quietly(two_samples$x)
  expect_snapshot(cran = TRUE, {
    signals(inform_samples(fit, list(donor = two_samples$batch)))
    signals(inform_samples(fit, list(donor = two_samples$batch), c("harmony", "scvi")))
    signals(inform_samples(fit, list(), "harmony"))
    signals(inform_samples(fit, list(donor = fit$classification)))
  })
})
