# Reads the metadata and genes of a result's rows from a single-cell object or a table.

is_cell_object <- function(x) {
  inherits(x, c("Seurat", "SummarizedExperiment"))
}

# `x` is a result, or an object that holds one and is then its `data`.
result_and_data <- function(x, data) {
  if (!is_cell_object(x)) {
    check_class(x, "acdc", "a result of `acdc_select()`, or an object after `RunACDC()`")
    return(list(result = as_current(x), data = data))
  }
  if (!is.null(data)) {
    abort_argument("data", "NULL when `x` is an object", data)
  }
  list(result = acdc_result(x), data = x)
}

# Has the `result`, any `object`, and for each row in use: its place in the object (`cells`, NA if
# it is not there) and its `metadata`, which is a list of plain columns.
row_source <- function(result, data) {
  layout <- result$data$layout
  source <- list(result = result)
  if (is_cell_object(data)) {
    source$object <- data
    source$cells <- match(layout$rows, match_cells(data, result))
    metadata <- cell_adapter(data)$metadata(data)
    if (anyNA(source$cells)) {
      template <- "The object has %s of the result's %s, so genes and metadata are read from those."
      found <- big_number(sum(!is.na(source$cells)))
      inform_acdc("left_out", sprintf(template, found, count_of(length(layout$rows), "cell")))
    }
  } else {
    expected <- "a data frame, or a Seurat or SingleCellExperiment object"
    metadata <- check_class(data, "data.frame", expected, null = TRUE)
    source$cells <- if (!is.null(data)) table_rows(data, layout)
  }
  columns <- lapply(Filter(is_plain_column, as.list(metadata)), `[`, source$cells)
  if (!is.null(result$data[["batch"]])) {
    source$batch_name <- batch_column(result$data)
    columns[[source$batch_name]] <- result$data$batch
  }
  c(source, list(metadata = columns))
}

# For each row in use, its place in the table `data`.
table_rows <- function(data, layout) {
  named <- if (.row_names_info(data) > 0) rownames(data)
  places <- in_row_order(stats::setNames(seq_len(nrow(data)), named), layout, "data")
  check_row_count(length(places), layout$n_rows, "Give one row for each, or row names that match.")
  unname(places[layout$rows])
}

# Features by rows, for those `rows` of the result that the source has: the `values`, and the
# `rows`. They are an object's genes, or else the columns that were clustered.
feature_values <- function(source, rows, assay = NULL) {
  object <- source$object
  if (!is.null(object)) {
    adapter <- cell_adapter(object)
    check_assay(assay, adapter$assays(object))
    found <- adapter$marker_values(object, assay, source$result[["assay"]])
  } else if (!is.null(assay)) {
    abort_argument("assay", "NULL without an object", assay, "Give the object as `data`.")
  }
  if (is.null(object) || NROW(found$values) == 0) {
    data <- source$result$data
    return(list(values = t(with_feature_names(data$x[rows, , drop = FALSE], data)), rows = rows))
  }
  # The assay of a Seurat sketch has only some of the object's cells.
  cells <- source$cells[rows]
  if (ncol(found$values) < ncol(object)) {
    cells <- match(colnames(object)[cells], colnames(found$values))
  }
  values <- in_memory(found$values[, cells[!is.na(cells)], drop = FALSE], "object", sparse = TRUE)
  list(values = if (found$are_counts) log_normalise(values) else values, rows = rows[!is.na(cells)])
}

# As Seurat does: counts per 10,000, on a log scale.
log_normalise <- function(counts) {
  log1p(Matrix::t(Matrix::t(counts) * (1e4 / pmax(Matrix::colSums(counts), 1))))
}
