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
  expect_error(RunACDC(renamed, result = acdc_result(clustered)), "A_cell1.*RenameCells")
  expect_error(acdc_result(cells), "RunACDC", class = "acdc_error_absent")
  expect_error(RunACDC(x), class = "acdc_error_argument")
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
  expect_error(acdc_select(cells, assay = "raw", seed = 1), "NormalizeData")
})

test_that("markers of merged SCTransform samples wait for one depth", {
  deep <- Seurat::CreateSeuratObject(methods::as(3 * cell_counts[, 1:120], "CsparseMatrix"))
  merged <- withr::with_preserve_seed(suppressWarnings(suppressMessages({
    parts <- lapply(
      list(deep, cells[, 121:240]),
      Seurat::SCTransform,
      n_genes = 60,
      verbose = FALSE
    )
    merge(parts[[1]], parts[[2]])
  })))
  merged[["pca"]] <- SeuratObject::CreateDimReducObject(
    Seurat::Embeddings(cells),
    key = "PC_",
    assay = "SCT"
  )
  merged <- run_quietly(merged)
  expect_error(acdc_explain(merged), "PrepSCTFindMarkers", class = "acdc_error_reduction")
  expect_snapshot(cran = TRUE, signals(acdc_explain(merged)))
  prepared <- suppressWarnings(Seurat::PrepSCTFindMarkers(merged, verbose = FALSE))
  for (reasons in list(acdc_explain(prepared), acdc_explain(merged, assay = "RNA"))) {
    markers <- tidy(reasons)
    type_of <- cell_types[match(markers$cluster, merged$acdc_clusters)]
    expect_equal((as.integer(sub("gene", "", markers$marker)) - 1) %% 8 + 1, type_of)
  }
})

test_that("an assay that cannot be read says what to run", {
  bare <- donor_cells("Seurat")
  proteins <- t(`rownames<-`(x[1:180, ], colnames(bare)))
  suppressWarnings(bare[["ADT"]] <- SeuratObject::CreateAssayObject(data = proteins))
  unchosen <- SeuratObject::CreateSeuratObject(methods::as(cell_counts, "CsparseMatrix"))
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(bare, features = 1:5))
    signals(acdc_select(bare, model = model_nmf(), assay = "ADT"))
    signals(acdc_select(unchosen, model = model_nmf()))
  })
})

# Seurat's own steps chatter, and set R's seed.
hushed <- function(code) withr::with_preserve_seed(suppressWarnings(suppressMessages(code)))

types <- rep(1:4, 200)
batches <- rep(c("one", "two"), each = 400)

# The second batch has more of every cell's housekeeping genes.
two_batches <- function(shift = 0) {
  gene <- rep(1:8, 30)
  means <- 1 + 5 * outer(gene, types, "==") + shift * outer(gene == 8, batches == "two")
  counts <- withr::with_seed(1, matrix(stats::rnbinom(length(means), 5, mu = means), 240))
  dimnames(counts) <- list(paste0("gene", 1:240), paste0("cell", 1:800))
  object <- Seurat::CreateSeuratObject(methods::as(counts, "CsparseMatrix"))
  object$batch <- batches
  object
}

split_layers <- function(object) {
  object[["RNA"]] <- split(object[["RNA"]], object$batch)
  object
}

normalised <- function(object) {
  hushed(Seurat::FindVariableFeatures(
    Seurat::NormalizeData(object, verbose = FALSE),
    verbose = FALSE
  ))
}

reduced <- function(object) {
  hushed(Seurat::RunPCA(Seurat::ScaleData(object, verbose = FALSE), npcs = 20, verbose = FALSE))
}

expect_types <- function(labels, truth = types) {
  testthat::expect_false(anyNA(labels))
  testthat::expect_gt(metric_ari(truth, labels), 0.97)
}

test_that("split layers are read, and stay split", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  object <- reduced(normalised(split_layers(two_batches())))
  expect_types(expect_silent(RunACDC(object, seed = 1))$acdc_clusters)
  programs <- RunACDC(object, k = 4, model = model_nmf(), seed = 1)
  expect_types(max.col(Seurat::Embeddings(programs, "acdc")))
  expect_identical(programs[["RNA"]], object[["RNA"]])
  expect_identical(choose_quietly(object, 1:5, model_factor(nonnegative = FALSE))$k, 3L)
})

test_that("an assay that is not normalised says so", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  for (object in list(two_batches(), split_layers(two_batches()))) {
    expect_error(RunACDC(object, model = model_factor()), "NormalizeData", class = "acdc_error")
    expect_error(RunACDC(object, features = "gene1"), "NormalizeData", class = "acdc_error")
    expect_error(RunACDC(object, model = model_nmf()), "FindVariableFeatures", class = "acdc_error")
  }
})

test_that("SCTransform's assay is used", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  object <- hushed(Seurat::SCTransform(split_layers(two_batches()), verbose = FALSE))
  object <- RunACDC(hushed(Seurat::RunPCA(object, npcs = 20, verbose = FALSE)), seed = 1)
  expect_types(object$acdc_clusters)
  expect_identical(Seurat::Command(object, "RunACDC.SCT.pca")$k, 4L)
  programs <- RunACDC(object, k = 4, model = model_nmf(), assay = "RNA", features = 1:200, seed = 1)
  expect_identical(Seurat::DefaultAssay(programs[["acdc"]]), "RNA")
})

test_that("after integration, the batches join and each reduction has its own map", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  object <- reduced(normalised(split_layers(two_batches(shift = 6))))
  object <- hushed(Seurat::IntegrateLayers(
    object,
    Seurat::RPCAIntegration,
    new.reduction = "integrated.rpca",
    dims = 1:20,
    verbose = FALSE
  ))
  with_map <- function(object, reduction, name) {
    hushed(Seurat::RunUMAP(
      object,
      reduction = reduction,
      dims = 1:10,
      reduction.name = name,
      n.epochs = 11,
      verbose = FALSE
    ))
  }
  map_of <- function(object, reduction) {
    unname(acdc_select(object, reduction = reduction, seed = 1)$embedding)
  }
  values <- function(object, name) unname(Seurat::Embeddings(object, name)[, 1:2])
  object <- with_map(object, "pca", "umap.unintegrated")
  expect_equal(map_of(object, "integrated.rpca"), values(object, "integrated.rpca"))
  object <- with_map(object, "integrated.rpca", "umap.rpca")
  expect_equal(map_of(object, "integrated.rpca"), values(object, "umap.rpca"))
  expect_equal(map_of(object, "pca"), values(object, "umap.unintegrated"))
  expect_message(split <- RunACDC(object, seed = 1), "batch = \"batch\".*integrated.rpca")
  expect_types(split$acdc_clusters, paste(types, batches))
  aligned <- RunACDC(object, batch = "batch", seed = 1)
  expect_types(aligned$acdc_clusters)
  markers <- tidy(acdc_explain(aligned))
  type_of <- types[match(markers$cluster, aligned$acdc_clusters)]
  expect_equal((as.integer(sub("gene", "", markers$marker)) - 1) %% 8 + 1, type_of)
  expect_types(RunACDC(object, reduction = "integrated.rpca", seed = 1)$acdc_clusters)
})

test_that("a sketch is clustered, and ProjectData() labels the rest", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  object <- hushed(Seurat::SketchData(
    normalised(two_batches()),
    ncells = 400,
    method = "Uniform",
    verbose = FALSE
  ))
  object <- reduced(hushed(Seurat::FindVariableFeatures(object, verbose = FALSE)))
  sketched <- colnames(object) %in% colnames(object[["sketch"]])
  expect_message(object <- RunACDC(object, seed = 1), "400 of 800 cells.*ProjectData")
  expect_identical(unname(!is.na(object$acdc_clusters)), sketched)
  expect_identical(unname(!is.na(Seurat::Idents(object))), sketched)
  expect_identical(nrow(tidy(acdc_explain(object))), 20L)
  by_batch <- RunACDC(object, batch = "batch", cluster.name = "other", verbose = FALSE, seed = 1)
  expect_identical(by_batch$other, object$acdc_clusters)
  full <- hushed(Seurat::ProjectData(
    object,
    sketched.reduction = "pca",
    full.reduction = "pca.full",
    dims = 1:20,
    refdata = list(cluster_full = "acdc_clusters"),
    verbose = FALSE
  ))
  expect_types(full$cluster_full)

  programs <- RunACDC(object, k = 4, model = model_nmf(), verbose = FALSE, seed = 1)
  expect_types(max.col(Seurat::Embeddings(programs, "acdc")), types[sketched])
  swept <- hushed(Seurat::FindClusters(
    Seurat::FindNeighbors(object, verbose = FALSE),
    resolution = c(0.8, 4),
    verbose = FALSE
  ))
  fit <- acdc_select(swept, model = model_partitions(), seed = 1)
  expect_identical(fit$labeling, "sketch_snn_res.0.8")

  full[[]] <- swept[[c("sketch_snn_res.0.8", "sketch_snn_res.4")]]
  whole <- suppressMessages(acdc_select(
    full,
    model = model_partitions(),
    reduction = "pca.full",
    seed = 1
  ))
  expect_match(whole$labeling, "^resolution")
})
