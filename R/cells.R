# The entry points for Seurat and Bioconductor objects.

# nolint start: object_name_linter, object_length_linter. Seurat and S3 fix these names.

#' Count the cell types in a Seurat or SingleCellExperiment object
#'
#' @description
#' Use this after `RunPCA()`, in place of `FindNeighbors()` and `FindClusters()`. It needs no
#' resolution.
#'
#' ```r
#' cells <- RunACDC(SeuratObject::pbmc_small)
#' table(cells$acdc_clusters)
#' autoplot(acdc_result(cells), "embedding")
#' ```
#'
#' `acdc_result()` gets the stored result back, to plot or to [`update()`][update.acdc].
#' `acdc_select()` on these objects returns that result and leaves the object alone. [acdc_tree]
#' says how the clusters are found. To choose among Seurat's own resolutions instead, use
#' [model_partitions()].
#'
#' @section In place of the resolution:
#' Clusters are split wherever there is a clear gap, so there is no number to tune.
#' * **Too many, or too few.** Use the column `acdc_broad` or `acdc_fine`. To change single
#'   clusters, see [`update()`][update.acdc].
#' * **Several donors or runs.** Give that metadata column as `batch`, or name a corrected
#'   `reduction`. [acdc_samples] says what `batch` does.
#' * **A cluster in doubt.** [acdc_explain()] gives its markers, and tells whether it merely follows
#'   a sample, the depth or the cell cycle.
#'
#' @section Markers:
#' To cluster cytometry or antibody panels with no reduction, give `features`, or an `assay` that
#' the reduction was not made from. The normalised values are then clustered as any table is. For a
#' SingleCellExperiment these are `"logcounts"` or `"exprs"`, unless `assay` names others, and
#' `features = "type"` takes CATALYST's markers of that class. `acdc_select()` reads a plain
#' SummarizedExperiment in the same way.
#'
#' @section Gene programs:
#' [model_nmf()] reads the counts of the variable features, and [model_factor()] their normalised
#' values. `RunACDC()` then stores the scores and loadings as a reduction called `"acdc"`, and
#' leaves the clusters alone. A SingleCellExperiment has no list of variable features, so give
#' `features`, or all its rows are read.
#'
#' @section Labels:
#' Clusters are numbered from 1, not from 0 as Seurat's are. They become the identities, but the
#' column `seurat_clusters` is left as it was, unless you give that as `cluster.name`.
#'
#' To look closer at some cells, fit them alone, and give that `result` with their parent and a new
#' `cluster.name`. As with `FindSubCluster()`, cluster 3 becomes `3_1`, `3_2` and so on, and the
#' other cells keep their identities, or what that column had. The parent keeps its stored result.
#'
#' After `SketchData()`, only the sketched cells are clustered, and the others get `NA`. To label
#' them, give `refdata = list(cluster_full = "acdc_clusters")` to `ProjectData()`. Gene programs are
#' stored for the sketched cells alone, as their PCA is, so `FetchData()` gives `NA` for the others.
#'
#' Split layers are joined in a copy. `autoplot(fit, "embedding")` draws the map that `RunUMAP()` or
#' `RunTSNE()` had made from the same reduction, or else that reduction's first two dimensions.
#'
#' @section Which dimensions:
#' Without `dims`, a reduction with a JackStraw result gives its dimensions up to the first whose
#' score is above 0.05, as in the paper, and at least 5. Otherwise the first 20 are used, or 30
#' from 5,000 cells up. The default model gives little weight to dimensions near the noise.
#'
#' @section Size:
#' The stored result holds the normalised dimensions, so that it works after the object is subset or
#' its reduction is replaced. From 50,000 cells they are kept to two bytes each, which makes the
#' result about 100 bytes a cell. The labels are exact; a later split, confidence or
#' resampling may differ slightly from one on the original.
#'
#' @section Versions:
#' The tests ran on Seurat 4.3.0 and 5.5.1, with SeuratObject 4.1.3 and 5.4.0, and on
#' SingleCellExperiment 1.20 and 1.34.
#'
#' @param object,x A Seurat or SingleCellExperiment object.
#' @param ... Passed on to [acdc_select()].
#' @param result `NULL`, or a result for these cells to store without fitting, such as one from
#'   `update()`. Cells are matched by name. If names are absent or repeat, their values must also
#'   match those that were fitted.
#' @param cluster.name A string: the metadata column for the clusters.
#' @param verbose `TRUE` or `FALSE`: whether to show messages and progress. Warnings always show.
#' @param assay `NULL` or a string: the assay whose values are clustered in place of a
#'   reduction.
#' @param features `NULL`, or the names, numbers or flags of the assay's rows. `NULL` is Seurat's
#'   variable features, or all of them in a named assay of up to 1,000.
#' @param reduction A string: the name of any reduction, such as `"harmony"`. Case is ignored if
#'   nothing matches exactly.
#' @param dims `NULL`, or whole numbers: the dimensions to use.
#' @param k `NULL`, or whole numbers: the candidates.
#' @inheritParams acdc_select
#' @return `RunACDC()` returns the object with the metadata columns `acdc_clusters` (a factor,
#'   which also becomes the identities or column labels), `acdc_confidence` (from 0 to 1), and if
#'   the model has [levels][update.acdc], `acdc_broad` and `acdc_fine`. Another `cluster.name` takes
#'   the place of `acdc` in the last three. It stores the result, and for Seurat logs the command.
#'   The others return an `acdc` result.
#' @examplesIf requireNamespace("SeuratObject", quietly = TRUE)
#' cells <- RunACDC(SeuratObject::pbmc_small, seed = 1)
#' table(cells$acdc_clusters)
#' fit <- acdc_result(cells)
#' autoplot(fit, "embedding")
#'
#' # Store another choice
#' cells <- RunACDC(cells, result = update(fit, split = 1))
#' @export
RunACDC <- function(object, ..., result = NULL, cluster.name = "acdc_clusters", verbose = TRUE) {
  expected <- "a Seurat or SingleCellExperiment object"
  check_class(object, c("Seurat", "SingleCellExperiment"), expected)
  adapter <- cell_adapter(object)
  check_string(cluster.name)
  with_verbosity <- if (check_flag(verbose)) identity else quietly
  if (is.null(result)) {
    check_cell_arguments(...names(), c("result", "cluster.name", "verbose"))
    result <- with_verbosity(acdc_select(object, ...))
  } else {
    check_no_dots(...)
    result <- as_current(result)
  }
  if (!is_mixture(result) && !is_factorisation(result)) {
    remedy <- "Use `acdc_select()` for a custom model."
    abort_acdc("kind", "`RunACDC()` stores clusters or factors.", remedy)
  }
  rows <- match_cells(object, result)
  call <- sys.call()
  if (is_mixture(result)) {
    return(with_verbosity(store_clusters(object, adapter, result, rows, cluster.name, call)))
  }
  if (!missing(cluster.name)) {
    abort_argument("cluster.name", "left out for factors, which make no clusters", cluster.name)
  }
  with_verbosity(store_programs(object, adapter, result, rows, call))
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
  batch = NULL,
  reduction = "pca",
  dims = NULL,
  assay = NULL,
  features = NULL,
  preset = c("default", "paper"),
  seed = NULL,
  threads = NULL
) {
  check_cell_arguments(...names())
  reduction <- if (!missing(reduction)) check_string(reduction)
  wanted <- list(reduction = reduction, dims = dims, assay = assay, features = features)
  preset <- check_preset(preset, rho)
  imply <- function(cells) implied_model(discrepancy, rho, preset, cells)
  adapter <- cell_adapter(x)
  cells <- cell_input(x, adapter, model, wanted, imply)
  metadata <- adapter$metadata(x, rownames(cells$x))
  column <- if (rlang::is_string(batch)) find_batch_column(batch, names(metadata), "the metadata")
  # The object's class fixes which side holds the cells, so no warning about that applies.
  result <- suppressWarnings(
    acdc_select.default(
      cells$x,
      k,
      cells$model,
      discrepancy,
      rho,
      min_width,
      lambda,
      ...,
      batch = if (is.null(column)) batch else metadata[[column]],
      preset = preset,
      seed = seed,
      threads = threads
    ),
    classes = "acdc_warning_orientation"
  )
  result[names(cells$fields)] <- cells$fields
  result$data$layout$batch_name <- if (!is.null(column)) batch
  if (is.null(batch)) {
    corrected <- unused_corrections(adapter$reductions(x), result[["reduction"]])
    inform_samples(result, metadata, corrected)
  }
  result
}

#' @rdname RunACDC
#' @export
acdc_select.SingleCellExperiment <- acdc_select.Seurat

#' @rdname RunACDC
#' @export
acdc_select.SummarizedExperiment <- acdc_select.Seurat

# nolint end

# The functions in which the two kinds of object differ. Each takes the object first:
# * `reductions`, `assays` and `metadata` list what it holds, and `identities` its current clusters.
# * `embedding`, `assay_of` and `significant_dims` read the named reduction.
# * `map_sources` gives the reduction that each UMAP or t-SNE was made from, if that is known.
# * `expression` reads an assay to fit, and `marker_values` one to find markers in.
# * `set_clusters`, `set_programs` and `store` write to it, and `stored` reads the result back.
cell_adapter <- function(object) {
  if (inherits(object, "Seurat")) {
    return(seurat_adapter())
  }
  check_class(object, "SummarizedExperiment", "a Seurat or SingleCellExperiment object")
  experiment_adapter(has_reductions = inherits(object, "SingleCellExperiment"))
}

# The names of all settings that `acdc_select()` takes for any object.
cell_arguments <- function() {
  setdiff(names(c(formals(acdc_select.Seurat), formals(acdc_select.default))), c("x", "..."))
}

# Refuses unknown names in the dots before any data is read. `also` has the caller's own arguments.
check_cell_arguments <- function(given, also = NULL) {
  if ("resolution" %in% given) {
    problem <- "There is no `resolution` to set: ACDC chooses the number of clusters itself."
    remedy <- c(
      "For more clusters use `acdc_fine` or a smaller `rho`, and for fewer `acdc_broad`.",
      "To choose among Seurat's resolutions, give `model = model_partitions(resolutions = )`."
    )
    abort_acdc("argument", problem, remedy)
  }
  if ("level" %in% given) {
    remedy <- "Use the columns `acdc_broad` and `acdc_fine`, or `update(fit, level = )`."
    abort_acdc("argument", "There is no `level` to set: every fit has all three.", remedy)
  }
  # R completes the names of the arguments that come before the dots.
  leading <- c("model", "discrepancy", "rho", "min_width", "lambda")
  known <- c(cell_arguments(), also)
  unknown <- given[!given %in% c(known, "", NA) & is.na(pmatch(given, leading))]
  if (length(unknown) > 0) {
    abort_unknown_arguments(unknown, known)
  }
}

# Runs `code` without messages or progress bars.
quietly <- function(code) {
  withr::local_options(cli.progress_show_after = Inf)
  suppressMessages(code)
}
