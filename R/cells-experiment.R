# Reading and writing SummarizedExperiment objects. Only a SingleCellExperiment has reductions.

experiment_adapter <- function(has_reductions) {
  package <- if (has_reductions) "SingleCellExperiment" else "SummarizedExperiment"
  need_package(package, "for these objects")
  list(
    how_to_reduce = "`scater::runPCA()`",
    has_reductions = has_reductions,
    aligned_name = "ACDC",
    reductions = function(object) {
      without_states(if (has_reductions) SingleCellExperiment::reducedDimNames(object))
    },
    reserved_names = function(object) NULL,
    assays = function(object) SummarizedExperiment::assayNames(object),
    assay_of = function(object, name) NULL,
    map_sources = function(object) NULL,
    embedding = experiment_embedding,
    tested_dims = function(object, name) NULL,
    metadata = function(object, cells) as.list(SummarizedExperiment::colData(object)),
    identities = function(object) SingleCellExperiment::colLabels(object),
    identity_column = "label",
    shared_column = "label",
    set_column = function(object, name, values) `[[<-`(object, name, value = values),
    set_clusters = function(object, columns) {
      for (name in names(columns)) {
        object[[name]] <- columns[[name]]
      }
      SingleCellExperiment::`colLabels<-`(object, value = columns[[1]])
    },
    expression = experiment_expression,
    marker_values = experiment_marker_values,
    set_reduction = function(object, name, values, cells, assay, loadings = NULL) {
      values <- `rownames<-`(for_all_cells(values, cells, ncol(object)), NULL)
      attr(values, "rotation") <- loadings
      SingleCellExperiment::`reducedDim<-`(object, name, withDimnames = FALSE, value = values)
    },
    remove_reduction = function(object, name) {
      SingleCellExperiment::`reducedDim<-`(object, name, value = NULL)
    },
    raw_values = function(object, assay, preferred) {
      available <- SummarizedExperiment::assayNames(object)
      name <- assay %||% first_available(c("counts", "logcounts"), available)
      list(values = experiment_assay(object, name), assay = c(name, "")[1])
    },
    reduced_features = function(object, result) {
      if (result$reduction %in% SingleCellExperiment::reducedDimNames(object)) {
        rownames(attr(SingleCellExperiment::reducedDim(object, result$reduction), "rotation"))
      }
    },
    is_sketch = function(object, assay) FALSE,
    total_columns = function(object) NULL,
    whole_assay = experiment_assay,
    get_state = function(object, name) {
      if (has_reductions && name %in% SingleCellExperiment::reducedDimNames(object)) {
        values <- SingleCellExperiment::reducedDim(object, name, withDimnames = FALSE)
        list(values = values, cells = seq_len(ncol(object)))
      }
    },
    get_store = function(object) S4Vectors::metadata(object)[["acdc"]],
    set_store = function(object, store) {
      # `cbind()` leaves the store of each part.
      others <- S4Vectors::metadata(object)
      S4Vectors::metadata(object) <- c(others[rlang::names2(others) != "acdc"], list(acdc = store))
      object
    },
    log_command = function(object, result, call) object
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

# The named assay, or the first if none has a name, or NULL. Matrix 1.5 emits messages when a sparse
# assay has no names.
experiment_assay <- function(object, name) {
  available <- SummarizedExperiment::assayNames(object)
  if (isTRUE(name %in% available) || (is.null(available) && count_assays(object) > 0)) {
    suppressMessages(SummarizedExperiment::assay(object, if (is.null(available)) 1L else name))
  }
}

count_assays <- function(object) {
  length(SummarizedExperiment::assays(object, withDimnames = FALSE))
}

experiment_expression <- function(object, assay, features, counts) {
  name <- assay %||% default_assay(object, counts)
  values <- experiment_assay(object, name)
  # CATALYST lets a class of markers stand for its members.
  classes <- SummarizedExperiment::rowData(object)[["marker_class"]]
  if (rlang::is_string(features) && features %in% setdiff(classes, rownames(values))) {
    features <- classes %in% features
  }
  list(
    values = if (is.null(features)) values else select_features(values, features, name),
    assay = if (is.character(name)) name else "its assay",
    which = if (is.null(features)) "all" else "chosen"
  )
}

# The normalised `values`, or else the counts. `fitted` is the result's assay.
experiment_marker_values <- function(object, assay, fitted) {
  available <- SummarizedExperiment::assayNames(object)
  name <- assay %||% first_available(c(fitted, "logcounts", "exprs", "counts"), available)
  are_counts <- identical(name, "counts") && !identical(name, fitted)
  list(values = experiment_assay(object, name), are_counts = are_counts)
}

# The assay with the usual name, or else the only one, unless a SingleCellExperiment's name for that
# shows it to hold the wrong kind of values.
default_assay <- function(object, counts) {
  available <- SummarizedExperiment::assayNames(object)
  usual <- if (counts) "counts" else c("logcounts", "exprs")
  lone <- count_assays(object) == 1 &&
    !(inherits(object, "SingleCellExperiment") && any(available %in% c("counts", "logcounts")))
  if (!any(usual %in% available) && !lone) {
    abort_acdc(
      "reduction",
      "The object has no assay called {quoted(usual[1])}.",
      "Add one first, or set `assay` to one of {some(quoted(available))}."
    )
  }
  if (length(available) == 0) 1L else first_available(usual, available)
}
