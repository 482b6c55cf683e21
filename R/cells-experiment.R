# Reading and writing SummarizedExperiment objects. Only a SingleCellExperiment has reductions.

experiment_adapter <- function(has_reductions) {
  need_package(
    if (has_reductions) "SingleCellExperiment" else "SummarizedExperiment",
    "for these objects"
  )
  list(
    how_to_reduce = "`scater::runPCA()`",
    has_reductions = has_reductions,
    reductions = function(object) {
      if (has_reductions) SingleCellExperiment::reducedDimNames(object) else character()
    },
    assays = function(object) SummarizedExperiment::assayNames(object),
    assay_of = function(object, name) NULL,
    map_sources = function(object) NULL,
    embedding = experiment_embedding,
    significant_dims = function(object, name) NULL,
    metadata = function(object, cells) as.list(SummarizedExperiment::colData(object)),
    identities = function(object) SingleCellExperiment::colLabels(object),
    set_clusters = function(object, columns) {
      for (name in names(columns)) {
        object[[name]] <- columns[[name]]
      }
      SingleCellExperiment::`colLabels<-`(object, value = columns[[1]])
    },
    expression = experiment_expression,
    marker_values = experiment_marker_values,
    set_programs = function(object, scores, loadings, assay) {
      rownames(scores) <- colnames(object)
      SingleCellExperiment::`reducedDim<-`(
        object,
        "acdc",
        value = structure(scores, rotation = loadings)
      )
    },
    store = function(object, result, call) {
      S4Vectors::metadata(object)$acdc <- result
      object
    },
    stored = function(object) S4Vectors::metadata(object)[["acdc"]]
  )
}

# Naming the rows copies the matrix, so it is done only if need be.
experiment_embedding <- function(object, name) {
  values <- as.matrix(SingleCellExperiment::reducedDim(object, name, withDimnames = FALSE))
  if (!identical(rownames(values), colnames(object))) {
    rownames(values) <- colnames(object)
  }
  values
}

# Matrix 1.5 chatters when a sparse assay has no names.
read_assay <- function(object, name) {
  suppressMessages(SummarizedExperiment::assay(object, name))
}

experiment_expression <- function(object, assay, features, counts) {
  name <- assay %||% default_assay(object, counts)
  values <- read_assay(object, name)
  # CATALYST lets a class of markers stand for its members.
  classes <- SummarizedExperiment::rowData(object)[["marker_class"]]
  if (rlang::is_string(features) && features %in% setdiff(classes, rownames(values))) {
    features <- classes %in% features
  }
  if (!is.null(features)) {
    values <- values[feature_rows(features, values, name), , drop = FALSE]
  }
  list(
    values = values,
    assay = if (is.character(name)) name else "its assay",
    which = if (is.null(features)) "all features" else "chosen features"
  )
}

# The normalised `values`, or else the counts. `behind` is the result's assay.
experiment_marker_values <- function(object, assay, behind) {
  available <- SummarizedExperiment::assayNames(object)
  name <- c(assay, intersect(c(behind, "logcounts", "exprs", "counts", available), available))[1]
  if (length(SummarizedExperiment::assays(object)) > 0) {
    values <- read_assay(object, if (is.null(available)) 1L else name)
    list(values = values, are_counts = identical(name, "counts") && !identical(name, behind))
  }
}

# A SingleCellExperiment's "counts" are raw, but another's only assay may hold anything.
default_assay <- function(object, counts) {
  available <- SummarizedExperiment::assayNames(object)
  usual <- if (counts) "counts" else c("logcounts", "exprs")
  found <- intersect(usual, available)
  lone <- length(SummarizedExperiment::assays(object)) == 1 &&
    !(inherits(object, "SingleCellExperiment") && any(available %in% c("counts", "logcounts")))
  if (length(found) == 0 && !lone) {
    abort_acdc(
      "reduction",
      paste0("The object has no assay called ", quoted(usual[1]), "."),
      paste0("Add one first, or set `assay` to one of ", list_some(quoted(available)), ".")
    )
  }
  if (length(available) == 0) 1L else c(found, available)[1]
}
