# Reads the metadata and genes of a result's rows from a single-cell object or a table.

# The `result` to speak of, and its `data`. `x` is a result, or an object that holds one. Then
# `cells` has the place of each of the result's rows in it, and `identities` their active clusters.
result_and_data <- function(x, data, clusters_only = FALSE) {
  if (!is_cell_object(x)) {
    check_class(x, "acdc", "a result of `acdc_select()`, or an object after `RunACDC()`")
    return(list(result = as_current(x), data = data))
  }
  if (!is.null(data)) {
    abort_argument("data", "NULL when `x` is an object", data)
  }
  adapter <- cell_adapter(x)
  store <- read_store(x, adapter)
  if (clusters_only && has_active_labels(x, adapter, store)) {
    return(labelled_subject(x, adapter, store))
  }
  stored_subject(x, clusters_only)
}

# The same, for a result that the `object` holds. `name` is the argument that gave it.
stored_subject <- function(object, clusters_only, name = "object") {
  adapter <- cell_adapter(object)
  store <- read_store(object, adapter)
  clusterings <- stored_clusterings(store)
  active <- if (length(clusterings) > 0 && (clusters_only || store$latest %in% clusterings)) {
    active_clustering(object, adapter, clusterings, store$latest)
  }
  held <- get_result(object, adapter, find_entry(store, active, name), name)
  c(held, list(data = object, identities = unname(adapter$identities(object))[held$cells]))
}

# Of the stored clusterings with these `names`, one whose column or level is the identities, or else
# the latest.
active_clustering <- function(object, adapter, names, latest) {
  names <- c(intersect(latest, names), rev(names))
  Find(function(name) is_active_clustering(name, object, adapter), names) %||% names[1]
}

is_active_clustering <- function(name, object, adapter) {
  metadata <- adapter$metadata(object)
  columns <- names(metadata) %in% c(name, paste0(column_prefix(name), c("_broad", "_fine")))
  any(vapply(metadata[columns], is_same_grouping, logical(1), adapter$identities(object)))
}

# The subject, with its result at the level that the identities are or name, under any such names.
at_active_level <- function(subject) {
  identities <- subject$identities
  levels <- c(list(default = subject$result$classification), outer_levels(subject$result))
  levels <- Filter(length, levels)
  level <- c(
    names(Filter(function(labels) is_same_grouping(labels, identities), levels)),
    names(Filter(function(labels) are_names_of(identities, labels), levels))
  )[1]
  if (isTRUE(level %in% c("broad", "fine"))) {
    subject$result <- suppressMessages(stats::update(subject$result, level = level))
  }
  if (!is.null(identities)) {
    subject$result <- with_cluster_names(subject$result, identities)
  }
  subject
}

# Has the `result`, any `object`, and for each row in use: its place in the object (`cells`, NA if
# it is not there) and its `metadata`, which is a list of plain columns. `cells` has the input
# rows' places, if they are known.
row_lookup <- function(result, data, cells = NULL) {
  layout <- result$data$layout
  lookup <- list(result = result)
  if (is_cell_object(data)) {
    lookup$object <- data
    lookup$cells <- cells[layout$rows] %||% match(layout$rows, match_cells(data, result))
    metadata <- cell_adapter(data)$metadata(data)
    if (anyNA(lookup$cells)) {
      inform_acdc(
        "left_out",
        "The object has {sum(!is.na(lookup$cells))} of the result's {length(layout$rows)} cell{?s},
         so genes and metadata are read from those."
      )
    }
  } else {
    expected <- "a data frame, or a Seurat or SingleCellExperiment object"
    metadata <- check_class(data, "data.frame", expected, null = TRUE)
    lookup$cells <- if (!is.null(data)) rows_in_table(result, data)[layout$rows]
  }
  columns <- lapply(Filter(is_plain_column, as.list(metadata)), `[`, lookup$cells)
  variables <- sample_variables(result$data)
  # A column that has a batch variable's name, but other groups, stays as it is.
  for (name in names(variables)) {
    is_held <- is_same_grouping(columns[[name]], variables[[name]])
    own <- if (is_held) name else unused_name(name, names(columns), ".")
    columns[[own]] <- columns[[own]] %||% variables[[name]]
    lookup$sample_columns <- c(lookup$sample_columns, own)
  }
  c(lookup, list(metadata = columns))
}

# Features by rows, for those `rows` of the result that the lookup has: the `values`, and the
# `rows`. They are an object's genes, or else the columns that were clustered.
feature_values <- function(lookup, rows, assay = NULL) {
  object <- lookup$object
  if (!is.null(object)) {
    adapter <- cell_adapter(object)
    check_assay(assay, adapter$assays(object))
    found <- adapter$marker_values(object, assay, lookup$result[["assay"]])
  } else if (!is.null(assay)) {
    abort_argument("assay", "NULL without an object", assay, "Give the object as `data`.")
  }
  if (is.null(object) || NROW(found$values) == 0) {
    data <- lookup$result$data
    return(list(values = t(with_feature_names(data$x[rows, , drop = FALSE], data)), rows = rows))
  }
  cells <- assay_columns(found$values, object, lookup$cells[rows])
  values <- in_memory(found$values[, cells[!is.na(cells)], drop = FALSE], "object", sparse = TRUE)
  list(values = if (found$are_counts) log_normalise(values) else values, rows = rows[!is.na(cells)])
}

# As Seurat does: counts per 10,000, on a log scale.
log_normalise <- function(counts, totals = Matrix::colSums(counts)) {
  log1p(scale_columns(as_sparse_counts(counts), pmax(totals, 1) / 1e4))
}
