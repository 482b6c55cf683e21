test_that("a query of either kind is labelled from a reference of either kind", {
  for (kind in object_kinds) {
    reference <- reference_of(kind)
    home <- reference$acdc_clusters[1:4]
    for (own in object_kinds) {
      query <- label_quietly(object_of(own, query_counts), reference)
      expect_labels(query)
      is_known <- !query$acdc_outside
      expect_identical(levels(query$acdc_label), c(type_names, "new 1"))
      expect_identical(identities_of(query), unname(query$acdc_label))
      clusters <- as.character(query$acdc_clusters)
      expect_gt(mean((clusters == home[query_types])[is_known]), 0.99)
      expect_identical(unique(query$acdc_confidence[!is_known]), 0)
      expect_gt(median(query$acdc_confidence[is_known]), 0.9)
    }
  }
})

test_that("the reduction is in the reference's space, whatever PCA the query has", {
  reference <- reference_of("Seurat")
  query <- with_pca(object_of("Seurat", query_counts), query_counts)
  found <- label_quietly(query, reference)
  expect_identical(found[["pca"]], query[["pca"]])
  placed <- SeuratObject::Embeddings(found, "acdc.ref")
  fitted <- group_means(SeuratObject::Embeddings(reference, "pca"), rep(1:4, 60))
  expect_lt(max(abs(group_means(placed, query_types)[1:4, ] - fitted)), 0.1 * max(abs(fitted)))
})

test_that("a reference with `batch` places several new samples among its aligned cells", {
  counts <- cbind(type_counts(rep(1:4, 40), 1), type_counts(rep(1:4, 40), 3, bias = 0.4))
  reference <- reference_of("Seurat", counts, batch = rep(1:2, each = 160))
  counts <- cbind(query_counts, type_counts(query_types, 4, bias = 0.4))
  query <- object_of("Seurat", counts, run = rep(1:2, each = 200))
  found <- label_quietly(query, reference, batch = "run")
  expect_labels(found, rep(query_types, 2))
  fitted <- group_means(SeuratObject::Embeddings(reference, "acdc"), rep(1:4, 80))
  placed <- group_means(SeuratObject::Embeddings(found, "acdc.ref"), rep(query_types, 2))
  expect_lt(max(abs(placed[1:4, ] - fitted)), 0.15 * max(abs(fitted)))
  expect_identical(acdc_abundance(found), acdc_abundance(found, "run"))
})

test_that("new types are counted, and explained by their markers", {
  types <- rep(1:6, c(40, 40, 40, 40, 40, 25))
  query <- object_of("Seurat", type_counts(types, 2))
  found <- heard(RunACDC(query, reference = reference_of("Seurat")))
  expect_match(found$said[["acdc_message_outside"]], "65 are outside.*2 new clusters.*40 and 25")
  expect_labels(found$result, types)
  markers <- tidy(acdc_explain(found$result), against = "all")
  genes <- as.integer(sub("GENE", "", markers$marker))
  expect_identical(unique(genes[markers$cluster == "new 1"] %% 10L), 5L)
  expect_identical(unique(genes[markers$cluster == "new 2"] %% 10L), 6L)
})

test_that("a query may be all new, one known type, one cell, or ten times the reference", {
  reference <- reference_of("SingleCellExperiment")
  for (types in list(rep(5, 60), rep(2, 60), 3, rep(1:5, 480))) {
    query <- object_of("SingleCellExperiment", type_counts(types, 2))
    expect_labels(label_quietly(query, reference), types)
  }
})

test_that("identities that join or cross the clusters are both carried over", {
  reference <- reference_of("SingleCellExperiment")
  query <- object_of("SingleCellExperiment", query_counts)
  is_known <- query_types < 5
  joined <- with_identities(reference, rep(c("new 1", "new 1", "b", "b"), 60))
  labels <- as.character(label_quietly(query, joined)$acdc_label)
  expect_identical(labels, c("new 1", "new 1", "b", "b", "new 1.1")[query_types])
  merged <- RunACDC(
    reference,
    result = update(acdc_result(reference), merge = 1:2),
    verbose = FALSE
  )
  found <- label_quietly(query, with_identities(merged, replace(merged$type, 1:9, NA)))
  expect_labels(found)
  expect_length(unique(found$acdc_clusters[is_known]), 3)
})

test_that("a subset of a reference, and one that was clustered on markers, serve too", {
  reference <- reference_of("SingleCellExperiment")
  query <- object_of("SingleCellExperiment", query_counts)
  found <- label_quietly(query, reference[, reference$type != "delta"])
  expect_identical(unname(found$acdc_outside), query_types > 3)

  with_markers <- function(set) {
    markers <- `rownames<-`(t(set$x), paste0("CD", 1:10))
    SingleCellExperiment::SingleCellExperiment(list(exprs = markers))
  }
  reference <- run_quietly(with_markers(four_types), assay = "exprs")
  reference <- with_identities(reference, type_names[four_types$types])
  new <- types_at(1:5, shift = 6)
  expect_labels(label_quietly(with_markers(new)[10:1, ], reference), new$types)
  shrunken <- with_markers(list(x = new$x / 1000))
  expect_error(label_quietly(shrunken, reference), "scale", class = "acdc_error_transform")
})

test_that("SCTransform on either side changes nothing", {
  skip_if_not_installed("Seurat")
  transformed <- function(object) {
    withr::local_preserve_seed()
    heard(Seurat::SCTransform(object, verbose = FALSE))$result
  }
  reference <- transformed(reference_of("Seurat"))
  reference <- withr::with_preserve_seed(Seurat::RunPCA(reference, npcs = 12, verbose = FALSE))
  reference <- with_identities(run_quietly(reference), reference$type)
  expect_labels(label_quietly(transformed(object_of("Seurat", query_counts)), reference))
})

test_that("split layers are read on both sides, and stay split", {
  skip_if_not_installed("SeuratObject", "5.0.0")
  in_layers <- function(object) {
    object[["RNA"]] <- split(object[["RNA"]], rep_len(c("a", "b", "c"), ncol(object)))
    object
  }
  query <- in_layers(object_of("Seurat", query_counts))
  found <- label_quietly(query, in_layers(reference_of("Seurat")))
  expect_labels(found)
  expect_identical(found[["RNA"]], query[["RNA"]])
  expect_identical(nrow(acdc_explain(found)), 5L)
})

test_that("a reference that cannot be used, and settings of a fit, are refused", {
  reference <- reference_of("Seurat")
  query <- object_of("Seurat", query_counts)
  expect_snapshot(cran = TRUE, {
    signals(RunACDC(query, reference = acdc_result(reference)))
    signals(RunACDC(query, reference = query))
    signals(RunACDC(
      query,
      reference = cell_adapter(query)$remove_reduction(reference, "acdc.cells")
    ))
    signals(RunACDC(query, reference = reference, dims = 1:5))
    signals(RunACDC(query, reference = reference, batch = "donor"))
    signals(acdc_result(RunACDC(query, reference = reference)))
  })
})

test_that("on blood, absent B cells are one new cluster, and the rest keep their types", {
  skip_if_not_installed("Seurat")
  blood <- shared_data("read_single_cell", "pbmc3k")
  is_new <- seq_along(blood$cell_type) %% 2 == 0
  cells <- function(kept) {
    object_of("Seurat", blood$counts[, kept], type = as.character(blood$cell_type[kept]))
  }
  withr::local_preserve_seed()
  reference <- Seurat::NormalizeData(cells(!is_new & blood$cell_type != "B"), verbose = FALSE)
  reference <- Seurat::FindVariableFeatures(reference, verbose = FALSE)
  reference <- Seurat::RunPCA(Seurat::ScaleData(reference, verbose = FALSE), verbose = FALSE)
  found <- label_quietly(cells(is_new), with_identities(run_quietly(reference), reference$type))
  is_b <- found$type == "B"
  expect_gt(mean(found$acdc_label[is_b] == "new 1"), 0.97)
  expect_gt(mean((found$acdc_label == found$type)[!is_b]), 0.9)
  reasons <- acdc_explain(found)
  expect_match(reasons$identifiers[reasons$cluster == "new 1"], "CD79A")
})
