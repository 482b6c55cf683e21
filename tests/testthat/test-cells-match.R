skip_if_not_installed("SingleCellExperiment")

pcs <- in_samples(matrix(50, 3, 2), shift_of(0))$x
shuffled <- withr::with_seed(1, sample(300))
named <- function(names) {
  SingleCellExperiment::SingleCellExperiment(
    list(logcounts = t(pcs)),
    reducedDims = list(PCA = pcs),
    colData = S4Vectors::DataFrame(id = 1:300, row.names = names)
  )
}

test_that("cells keep their labels when names repeat or are absent", {
  for (names in list(NULL, rep(paste0("bc", 1:150), 2), rep(c("a", "b", "c"), 100))) {
    for (features in list(NULL, 1:10)) {
      cells <- named(names)
      fit <- acdc_select(cells, features = features, seed = 1)
      for (kept in list(shuffled, shuffled[1:100], c(151:300, 1:150), 200:300)) {
        stored <- expect_silent(RunACDC(cells[, kept], result = fit))
        expect_identical(as.integer(stored$acdc_clusters), unname(fit$classification[kept]))
      }
    }
  }
})

test_that("a barcode of another sample does not take a cell's label", {
  cells <- named(rep(paste0("bc", 1:150), 2))
  fit <- acdc_select(cells[, 151:300], seed = 1)
  stored <- suppressMessages(RunACDC(cells, result = fit))
  expect_identical(as.integer(stored$acdc_clusters), c(rep(NA, 150), unname(fit$classification)))
  some <- suppressMessages(RunACDC(cells[, 141:290], result = fit))
  expect_identical(some$acdc_clusters, stored$acdc_clusters[141:290])
})

test_that("cells that cannot be told apart are refused", {
  cells <- named(NULL)
  fit <- acdc_select(cells, seed = 1)
  SingleCellExperiment::reducedDim(cells) <- 2 * pcs
  SummarizedExperiment::assay(cells) <- 2 * t(pcs)
  expect_error(RunACDC(cells, result = fit), "name of its own", class = "acdc_error_labels")
})

test_that("a result of a plain matrix is matched by its values, or else refused", {
  cells <- named(NULL)
  fit <- acdc_select(pcs, seed = 1)
  stored <- RunACDC(cells[, shuffled], result = fit)
  expect_identical(as.integer(stored$acdc_clusters), fit$classification[shuffled])
  expect_error(RunACDC(cells, result = acdc_select(2 * pcs)), class = "acdc_error_labels")
})

for (kind in object_kinds) {
  test_that(paste("a result is refused by another", kind, "with the same barcodes"), {
    own <- donor_cells(kind)
    other <- donor_cells(kind, seed = 2)
    components <- cell_adapter(own)$embedding(own, cell_adapter(own)$reductions(own))
    fits <- list(
      choose_quietly(own),
      acdc_result(run_quietly(own)),
      choose_quietly(own, 3, model_nmf()),
      choose_quietly(components)
    )
    for (fit in fits) {
      expect_error(RunACDC(other, result = fit), "another sample", class = "acdc_error_labels")
    }
    expect_error(acdc_explain(fits[[1]], other), class = "acdc_error_labels")
    rescaled <- choose_quietly(scale(components))
    expect_identical(metric_ari(own$type, RunACDC(own, result = rescaled)$acdc_clusters), 1)
  })
}

test_that("cells are still known after a new PCA, and in the other kind of object", {
  fits <- lapply(object_kinds, function(kind) choose_quietly(donor_cells(kind)))
  seurat <- donor_cells("Seurat")
  seurat@reductions$pca <- NULL
  experiment <- donor_cells("SingleCellExperiment")
  SingleCellExperiment::reducedDim(experiment) <- 2 * SingleCellExperiment::reducedDim(experiment)
  for (fit in fits) {
    for (cells in list(seurat, experiment)) {
      expect_identical(metric_ari(cells$type, RunACDC(cells, result = fit)$acdc_clusters), 1)
    }
  }
})

test_that("a refusal says why the cells do not match", {
  cells <- donor_cells("SingleCellExperiment")
  other <- donor_cells("SingleCellExperiment", seed = 2)
  fit <- choose_quietly(cells)
  expect_snapshot(cran = TRUE, {
    signals(RunACDC(`colnames<-`(cells, paste0("A_", colnames(cells))), result = fit))
    signals(RunACDC(other, result = fit))
    signals(RunACDC(`colnames<-`(other, NULL), result = fit))
  })
})

test_that("all cells are found when a correction left one sample's coordinates as they were", {
  cells <- named(paste0("bc", 1:300))
  corrected <- `rownames<-`(pcs + rep(c(0, 0.1), each = 150), colnames(cells))
  SingleCellExperiment::reducedDim(cells, "integrated") <- corrected
  for (fit in list(choose_quietly(cells, reduction = "integrated"), choose_quietly(corrected))) {
    for (object in list(cells, `colnames<-`(cells, NULL))) {
      stored <- RunACDC(object, result = fit)
      expect_identical(as.integer(stored$acdc_clusters), unname(fit$classification))
    }
  }
})
