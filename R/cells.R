# nolint start: object_name_linter, object_length_linter. Seurat and S3 fix these names.

#' Count the cell types in a Seurat or SingleCellExperiment object
#'
#' `RunACDC()` replaces `FindNeighbors()` and `FindClusters()`, and needs no resolution.
#' `acdc_result()` gets its result back, for [autoplot.acdc()] and [update.acdc()].
#' `acdc_select()` on these objects returns the result and leaves the object alone.
#'
#' The default is the tree of clusters that [acdc_select()] describes, on cells normalised as in
#' [model_graph()]. For cells, a split counts for less the fewer cells it involves, so a rare type
#' must stand further apart than a common one, and the default rho is about 0.07. With fewer than 5
#' dimensions, the cells are treated as any table. To choose among Seurat's own resolutions, use
#' [model_partitions()].
#'
#' @section Gene programs:
#' [model_nmf()] reads the counts of the variable features, and [model_factor()] their normalised
#' values. `RunACDC()` then stores the scores and loadings as a reduction called `"acdc"`, and
#' leaves the clusters alone. A SingleCellExperiment has no list of variable features, so all its
#' rows are read: subset it first.
#'
#' @section Which dimensions:
#' Without `dims`, a reduction with a JackStraw result gives its dimensions up to the first whose
#' score is above 0.05, as in the paper, and at least 5. Otherwise the first 20 are used, or 30
#' from 5,000 cells up. The default model gives little weight to dimensions near the noise.
#'
#' @section Versions:
#' The code is written for Seurat 4 and 5. The tests ran on Seurat 4.3.0 with SeuratObject 4.1.3,
#' and on SingleCellExperiment 1.20.
#'
#' @param object,x A Seurat or SingleCellExperiment object.
#' @param ... Passed on to [acdc_select()].
#' @param result `NULL`, or a result for these cells to store without fitting, such as one from
#'   `update()`. Cells are matched by name.
#' @param reduction A string: the name of any reduction, such as `"harmony"`. Case is ignored if
#'   nothing matches exactly.
#' @param dims `NULL`, or whole numbers: the dimensions to use.
#' @param k `NULL`, or whole numbers: the candidates.
#' @inheritParams acdc_select
#' @return `RunACDC()` returns the object with the metadata columns `acdc_clusters` (a factor,
#'   which also becomes the identities or column labels) and `acdc_confidence` (from 0 to 1). It
#'   stores the result, and for Seurat logs the command. The others return an `acdc` result.
#' @examplesIf requireNamespace("SeuratObject", quietly = TRUE)
#' cells <- RunACDC(SeuratObject::pbmc_small, seed = 1)
#' table(cells$acdc_clusters)
#' fit <- acdc_result(cells)
#' autoplot(fit, "embedding")
#'
#' # Store another choice
#' cells <- RunACDC(cells, result = update(fit, split = 1))
#' @export
RunACDC <- function(object, ..., result = NULL) {
  adapter <- cell_adapter(object)
  if (is.null(result)) {
    result <- acdc_select(object, ...)
  } else {
    check_no_dots(...)
    result <- as_current(result)
  }
  if (!is_mixture(result) && !is_factorisation(result)) {
    abort_acdc(
      "kind",
      "`RunACDC()` stores clusters or factors.",
      "Use `acdc_select()` for a custom model."
    )
  }
  rows <- match_cells(object, result)
  if (is_factorisation(result)) {
    object <- adapter$set_programs(
      object,
      result$scores[rows, , drop = FALSE],
      t(result$components)
    )
    return(adapter$store(object, result, sys.call()))
  }
  object <- adapter$set_clusters(
    object,
    factor(result$classification[rows], seq_len(result$k), component_names(result)),
    result$confidence[rows]
  )
  adapter$store(object, result, sys.call())
}

#' @rdname RunACDC
#' @export
acdc_result <- function(object) {
  result <- cell_adapter(object)$stored(object)
  if (is.null(result)) {
    abort_acdc("absent", "`object` holds no ACDC result.", "Run `object <- RunACDC(object)` first.")
  }
  as_current(result)
}

#' @rdname RunACDC
#' @export
acdc_select.Seurat <- function(
  x,
  k = NULL,
  model = NULL,
  discrepancy = NULL,
  rho = NULL,
  min_width = NULL,
  lambda = NULL,
  ...,
  reduction = "pca",
  dims = NULL,
  seed = NULL,
  threads = NULL
) {
  cells <- cell_input(x, check_model(model), check_string(reduction), dims, discrepancy, rho)
  result <- acdc_select.default(
    cells$x,
    k,
    cells$model,
    discrepancy,
    rho,
    min_width,
    lambda,
    ...,
    seed = seed,
    threads = threads
  )
  result[names(cells$fields)] <- cells$fields
  result
}

#' @rdname RunACDC
#' @export
acdc_select.SingleCellExperiment <- acdc_select.Seurat

# nolint end

# The few functions in which the two kinds of object differ.
cell_adapter <- function(object) {
  if (inherits(object, "Seurat")) {
    return(seurat_adapter())
  }
  check_class(object, "SingleCellExperiment", "a Seurat or SingleCellExperiment object")
  experiment_adapter()
}

match_cells <- function(object, result) {
  layout <- result$data$layout
  if (identical(layout$row_names, colnames(object)) && layout$n_rows == ncol(object)) {
    return(seq_len(ncol(object)))
  }
  rows <- match(colnames(object), layout$row_names)
  if (length(rows) == 0 || anyNA(rows)) {
    abort_acdc(
      "labels",
      "The result does not cover every cell of `object`.",
      "Compute the reduction on all cells, and run `RunACDC(object)` again."
    )
  }
  rows
}
