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
#' * **Several donors or runs.** Give those metadata columns as `batch`, or name a corrected
#'   `reduction`. With `batch`, the aligned cells become the reduction `"acdc"`, or `"ACDC"` in a
#'   SingleCellExperiment, for `RunUMAP()`. See [acdc_samples], and `vignette("studies")`.
#' * **A cluster in doubt.** [acdc_explain()] says what reruns found, gives its markers, and tells
#'   whether it merely follows a sample, the depth or the cell cycle. [acdc_stability()] tells
#'   whether it survives another number of dimensions.
#'
#' @section A new sample:
#' `RunACDC(query, reference = cells)` fits nothing. It labels the query from its genes, which need
#' no normalisation or PCA, and removes its shift from the reference. If the query is several
#' samples, name them as `batch`. The two objects may be of different kinds. It writes:
#'
#' * `acdc_label`: the reference's active identities. They become the query's identities.
#' * `acdc_clusters` and `acdc_confidence`: the reference's clusters.
#' * `acdc_outside`: whether the cell belongs to none. Its confidence is then 0, and in place of a
#'   label and a cluster it has `"new 1"`, `"new 2"` and so on, or `"unassigned"` if it is in no
#'   group of ten.
#' * The reduction `"acdc.ref"`, or `"ACDC.ref"` in a SingleCellExperiment: the cells in the
#'   dimensions that the reference was fitted on, or among its aligned cells if it had a `batch`.
#'
#' [acdc_explain()] then gives the new clusters' markers, and [acdc_abundance()] counts the labels.
#' A fit that the query had under that name is kept as `acdc_clusters_before`. [acdc_new_rows] has
#' the method, and its limits.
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
#' leaves the clusters alone. Beside them, a Seurat object's aligned cells are `"acdc.aligned"`. A
#' SingleCellExperiment has no list of variable features, so give `features`, or all its rows are
#' read.
#'
#' @section Labels:
#' Clusters are numbered from 1, not from 0 as Seurat's are. They become the identities, but the
#' column `seurat_clusters` is left as it was, unless you give that as `cluster.name`.
#'
#' If you rename the identities, as with `RenameIdents()`, the plots of `acdc_result()` and the
#' report use your names. Clusters that share a name also keep their numbers there. [acdc_explain()]
#' and [acdc_abundance()] take them as one.
#'
#' To look closer at some cells, fit them alone, and give that `result` with their parent and a new
#' `cluster.name`. As with `FindSubCluster()`, cluster 3 becomes `3_1`, `3_2` and so on, and the
#' other cells keep their identities, or what an earlier such call left in that column. The parent
#' keeps its stored result.
#'
#' After `SketchData()`, only the sketched cells are clustered, and the others get `NA`. To label
#' them, give `refdata = list(cluster_full = "acdc_clusters")` to `ProjectData()`. Gene programs are
#' stored for the sketched cells alone, as their PCA is, so `FetchData()` gives `NA` for the others.
#'
#' Split layers are joined in a copy. `autoplot(fit, "embedding")` draws the map that `RunUMAP()` or
#' `RunTSNE()` had made from the same reduction, or else that reduction's first two dimensions.
#' With `batch`, those are the aligned cells' first two principal components.
#'
#' @section Your own work is kept:
#' * Identities that no column holds are first copied to `ident_before`, or for a
#'   SingleCellExperiment `label_before`. So is a column of ours that you have edited, to its own
#'   name with `_before`. A message names each copy.
#' * A `cluster.name` that holds something else is refused, but for `seurat_clusters` or `label`,
#'   which are copied. If `celltype_fine` is yours, ours becomes `celltype_acdc_fine`.
#' * Each `cluster.name` has its own stored result, and so do gene programs. A new run replaces only
#'   the result with its name, and with `batch` the reduction of aligned cells.
#'
#' @section Which dimensions:
#' Without `dims`, the first 20 are used, or 30 from 5,000 cells up. The default model gives little
#' weight to dimensions near the noise.
#'
#' With a JackStraw result, they run up to the first whose score is above 0.05, as in the paper, and
#' are at least 5. All that were tested are scored. If none is above, at least the usual number is
#' used.
#'
#' A reduction with no order, such as scVI's, is used whole, and its principal axes are weighted in
#' place of its columns. It has an order if its variances fall, or if it is named as a PCA or LSI.
#'
#' @section Subsets:
#' Each cell's part of a result is kept in the reduction `"acdc.cells"`, with a number after it for
#' further results. So it is subset, reordered and renamed with the cells, and leaves with them. It
#' is not a map to plot, and takes 8 bytes a cell for each dimension and about 70 more. Only the
#' model is in `misc` or `metadata`: the tree, and the clusters' names and summaries, such as their
#' means.
#'
#' `acdc_result()` gives the result of the cells that the object holds, in its order. For a subset,
#' K, the clusters' numbers and the evidence for them stay those of the whole, and a cluster may be
#' empty. [`update()`][update.acdc], [acdc_explain()] and [acdc_report()] work on it. To ask how
#' many clusters the subset has, run `RunACDC()` on it.
#'
#' `DietSeurat()` drops that reduction unless `dimreducs` names it. Sparse counts behind gene
#' programs are read from their assay again, so it must keep those genes.
#'
#' @param object,x A Seurat or SingleCellExperiment object.
#' @param ... Passed on to [acdc_select()].
#' @param result `NULL`, or a result for these cells to store without fitting, such as one from
#'   `update()`. Cells are matched by name. Since barcodes recur between samples, they must also
#'   have the coordinates or the counts that they had.
#' @param reference `NULL`, or a Seurat or SingleCellExperiment object after `RunACDC()`, from which
#'   to label `object`. Only `batch`, `assay`, `seed` and `threads` then apply.
#' @param cluster.name A string: the metadata column for the clusters.
#' @param name `NULL` for the latest result, or a string: the `cluster.name` of an earlier one, or
#'   `"acdc"` for gene programs.
#' @param verbose `TRUE` or `FALSE`: whether to show messages and progress. Warnings always show.
#' @param assay `NULL` or a string: the assay whose values are clustered in place of a
#'   reduction. With `reference`, the assay of `object` that is read.
#' @param features `NULL`, or the names, numbers or flags of the assay's rows. `NULL` is Seurat's
#'   variable features, or all of them in a named assay of up to 1,000.
#' @param reduction A string: the name of any reduction, such as `"harmony"`. Case is ignored if
#'   nothing matches exactly.
#' @param dims `NULL`, or whole numbers: the dimensions to use.
#' @param k `NULL`, or whole numbers: the candidates.
#' @inheritParams acdc_select
#' @return `RunACDC()` returns the object with the metadata columns `acdc_clusters` (a factor,
#'   which also becomes the identities or column labels), `acdc_confidence` (the chance that a rerun
#'   puts the cell in the same cluster), and if
#'   the model has [levels][update.acdc], `acdc_broad` and `acdc_fine`. Another `cluster.name` takes
#'   the place of `acdc` in the last three. A `batch` that no column holds becomes `acdc_batch`.
#'   Without `reference`, it stores the result, and for Seurat logs the command. The others return
#'   an `acdc` result.
#' @examplesIf requireNamespace("SeuratObject", quietly = TRUE)
#' cells <- RunACDC(SeuratObject::pbmc_small, seed = 1)
#' table(cells$acdc_clusters)
#' fit <- acdc_result(cells)
#' autoplot(fit, "embedding")
#'
#' # Store another choice
#' cells <- RunACDC(cells, result = update(fit, split = 1))
#' @export
RunACDC <- function(
  object,
  ...,
  result = NULL,
  reference = NULL,
  cluster.name = "acdc_clusters",
  verbose = TRUE
) {
  expected <- "a Seurat or SingleCellExperiment object"
  check_class(object, c("Seurat", "SingleCellExperiment"), expected)
  adapter <- cell_adapter(object)
  check_string(cluster.name)
  with_verbosity <- if (check_flag(verbose)) identity else quietly
  call <- sys.call()
  if (!is.null(reference)) {
    settings <- transfer_settings(..., result = result)
    check_cluster_name(object, adapter, cluster.name)
    transfer <- with_verbosity(label_from_reference(object, reference, settings))
    object <- with_current_entries(object, adapter)
    return(with_verbosity(write_transfer(object, adapter, transfer, cluster.name, call)))
  }
  if (is.null(result)) {
    check_cell_arguments(...names(), c("result", "reference", "cluster.name", "verbose"))
    model <- model_of_call(...)
  } else {
    check_no_dots()
    result <- as_current(result)
    model <- result$model
  }
  kind <- check_storable(object, adapter, model, cluster.name, is_named = !missing(cluster.name))
  result <- result %||% with_verbosity(acdc_select(object, ...))
  rows <- match_cells(object, result)
  object <- with_current_entries(object, adapter)
  if (kind == "clustering") {
    with_verbosity(write_clusters(object, adapter, result, rows, cluster.name, call))
  } else {
    with_verbosity(write_programs(object, adapter, result, rows, call))
  }
}

#' @rdname RunACDC
#' @export
acdc_result <- function(object, name = NULL) {
  adapter <- cell_adapter(object)
  entry <- find_entry(read_store(object, adapter), check_string(name, null = TRUE))
  held <- get_result(object, adapter, entry)
  if (is.null(held$cells)) {
    return(held$result)
  }
  result <- with_cell_keys(held$result, object, adapter, held$cells)
  with_cluster_names(result, adapter$identities(object)[held$cells])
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
  cells <- read_cells(x, model, wanted, imply, batch)
  # The object's class fixes which side holds the cells, so no warning about that applies.
  suppressWarnings(classes = "acdc_warning_orientation", {
    acdc_select.default(
      cells$source,
      k,
      cells$model,
      discrepancy,
      rho,
      min_width,
      lambda,
      ...,
      batch = batch,
      preset = preset,
      seed = seed,
      threads = threads
    )
  })
}

#' @rdname RunACDC
#' @export
acdc_select.SingleCellExperiment <- acdc_select.Seurat

#' @rdname RunACDC
#' @export
acdc_select.SummarizedExperiment <- acdc_select.Seurat

# nolint end

# The model that these arguments of `acdc_select()` name.
model_of_call <- function(k = NULL, model = NULL, discrepancy = NULL, rho = NULL, ...) {
  check_model(model) %||% implied_model(discrepancy, rho, "default")
}

# Refuses, before any fit, what could not be stored. Returns the model's kind.
check_storable <- function(object, adapter, model, cluster_name, is_named) {
  kind <- engine_of(model)$kind
  if (kind == "custom") {
    remedy <- "Use `acdc_select()` for a custom model."
    abort_acdc("kind", "`RunACDC()` stores clusters or factors.", remedy)
  }
  if (kind == "clustering") {
    check_cluster_name(object, adapter, cluster_name)
  } else if (is_named) {
    abort_argument("cluster.name", "left out for factors, which make no clusters", cluster_name)
  } else {
    check_programs_name(object, adapter)
  }
  kind
}

# The names of all settings that `acdc_select()` takes for any object.
cell_arguments <- function() {
  setdiff(names(c(formals(acdc_select.Seurat), formals(acdc_select.default))), c("x", "..."))
}

# Refuses unknown names in the dots before any data is read. `also` has the caller's own arguments.
check_cell_arguments <- function(given, also = NULL) {
  if ("resolution" %in% given) {
    abort_acdc(
      "argument",
      "There is no `resolution` to set: ACDC chooses the number of clusters itself.",
      "For more clusters use `acdc_fine` or a smaller `rho`, and for fewer `acdc_broad`.",
      "To choose among Seurat's resolutions, give `model = model_partitions(resolutions = )`."
    )
  }
  if ("level" %in% given) {
    remedy <- "Use the columns `acdc_broad` and `acdc_fine`, or `update(fit, level = )`."
    abort_acdc("argument", "There is no `level` to set: the default model gives all three.", remedy)
  }
  check_no_reference(given)
  # R completes the names of the arguments that come before the dots.
  leading <- c("model", "discrepancy", "rho", "min_width", "lambda")
  named <- given[!given %in% c("", NA) & is.na(pmatch(given, leading))]
  check_dot_names(named, c(cell_arguments(), also))
}

# Runs `code` without messages or progress bars.
quietly <- function(code) {
  withr::local_options(cli.progress_show_after = Inf)
  suppressMessages(code)
}
