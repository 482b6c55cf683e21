# Objects that were saved before format 4. They hold one whole result, with every cell's values, in
# the place where the store now is.

# The store in today's form. Such a result becomes an entry with no reduction.
as_current_store <- function(store, object, adapter) {
  result <- if (is.list(store) && !inherits(store, "acdc")) store[["result"]] else store
  if (is.null(store)) {
    list(format_version = format_version, entries = list())
  } else if (inherits(result, "acdc")) {
    store_of_format_3(result, adapter$metadata(object))
  } else {
    check_version(if (is.list(store)) store, "object")
    store
  }
}

# No record was kept of the columns, but ours always had one of confidences beside them.
store_of_format_3 <- function(result, metadata) {
  prefixes <- sub("_confidence$", "", grep("_confidence$", names(metadata), value = TRUE))
  columns <- sub("^acdc$", default_cluster_name, prefixes)
  columns <- columns[vapply(columns, function(name) is.factor(metadata[[name]]), logical(1))]
  holds_result <- function(name) {
    confidence <- metadata[[paste0(column_prefix(name), "_confidence")]]
    all(confidence %in% c(result$confidence, NA))
  }
  name <- if (is_factorisation(result)) programs_name else Find(holds_result, columns, right = TRUE)
  name <- name %||% default_cluster_name
  list(
    format_version = format_version,
    entries = stats::setNames(list(list(result = result)), name),
    latest = name,
    written = c(columns, outer(columns, c("_confidence", "_broad", "_fine"), paste0))
  )
}

# What `get_result()` gives for such an entry, or NULL for one of today's. If its cells cannot be
# found, it is the whole result.
unmigrated_result <- function(object, entry) {
  if (!is.null(entry[["reduction"]])) {
    return(NULL)
  }
  result <- as_current(entry$result)
  names <- list(cell_names(object), result$data$layout$row_names)
  rows <- if (are_unique(names[[1]]) && are_unique(names[[2]])) {
    match(names[[1]], names[[2]])
  } else {
    tryCatch(match_cells(object, result), acdc_error_labels = function(error) NA)
  }
  cells <- which(!is.na(rows))
  if (length(cells) == 0) {
    return(list(result = result))
  }
  list(result = take_result_rows(result, rows[cells]), cells = cells)
}

# Moves such a result to today's form, before another is written beside it.
with_current_entries <- function(object, adapter) {
  store <- read_store(object, adapter)
  for (name in names(store$entries)) {
    held <- unmigrated_result(object, store$entries[[name]])
    if (!is.null(held$cells)) {
      rows <- match(seq_len(ncol(object)), held$cells)
      metadata <- adapter$metadata(object)
      samples <- row_samples(held$result)[rows]
      column <- columns_of_samples(metadata, held$result, rows)
      # Today, only a column keeps the samples' names.
      if (!is.null(samples) && is.null(column)) {
        column <- unused_name(paste0(column_prefix(name), "_batch"), names(metadata), ".")
        object <- adapter$set_column(object, column, samples)
      }
      object <- put_result(object, adapter, name, held$result, rows, column)
    }
  }
  object
}
