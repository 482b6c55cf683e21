# The `batch` argument: which sample each row came from.

# A string names a column. Returns the `values`, their `name`, and `x` without that column.
take_batch <- function(x, batch) {
  if (!rlang::is_string(batch)) {
    return(list(x = x, values = batch))
  }
  x <- as_table(x, "x", sparse = FALSE)
  column <- find_batch_column(batch, colnames(x), "`x`")
  values <- if (is.data.frame(x)) x[[column]] else x[, column]
  x <- if (is.data.frame(x)) as.data.frame(x)[-column] else x[, -column, drop = FALSE]
  list(x = x, values = values, name = batch)
}

find_batch_column <- function(batch, columns, owner) {
  if (!batch %in% columns) {
    samples <- columns[technical_kind(columns) %in% "sample"]
    abort_acdc(
      "batch",
      paste0("`batch` is ", quoted(batch), ", but ", owner, " has no such column."),
      c(
        "Give a column's name, or a vector with one value a row.",
        if (length(samples) > 0) paste0("Did you mean ", list_some(quoted(samples)), "?")
      )
    )
  }
  match(batch, columns)
}

check_takes_batch <- function(batch, model, discrepancy) {
  by_tree <- is.null(discrepancy) || is_separation(discrepancy)
  if (!is.null(batch) && !(engine_of(model)$takes_batch && by_tree)) {
    abort_acdc(
      "batch",
      "`batch` needs the default model or `model_partitions()`, with the default discrepancy.",
      "Leave out `model`, `discrepancy` and `preset`, or correct the data first."
    )
  }
}

# A factor over the rows in use, or NULL if there is nothing to align.
check_batch <- function(batch, layout) {
  if (is.null(batch)) {
    return(NULL)
  }
  if (is.data.frame(batch) && ncol(batch) == 1) {
    batch <- stats::setNames(batch[[1]], if (.row_names_info(batch) > 0) rownames(batch))
  }
  if (inherits(batch, "Rle")) {
    batch <- as.vector(batch)
  }
  if (!is.atomic(batch) || NCOL(batch) > 1) {
    abort_argument(
      "batch",
      "a vector, or the name of a column",
      batch,
      "Join several columns with `interaction()`."
    )
  }
  batch <- by_row(as_utf8(batch), layout, "batch")
  if (length(batch) != layout$n_rows) {
    abort_batch_length(batch, layout)
  }
  batch <- unname(batch[layout$rows])
  check_batch_complete(batch, layout)
  batch <- factor(batch)
  if (nlevels(batch) == 1) {
    inform_acdc("batch", "`batch` has one value, so it changes nothing.")
    return(NULL)
  }
  check_batch_sizes(batch)
}

abort_batch_length <- function(batch, layout) {
  abort_acdc(
    "batch",
    paste0(
      "`batch` has ",
      count_of(length(batch), "value"),
      " for ",
      count_of(layout$n_rows, "row"),
      "."
    ),
    "Give one value a row, or the name of one column. Join several with `interaction()`."
  )
}

check_batch_complete <- function(batch, layout) {
  missing <- is.na(batch) | is.na(as.character(batch))
  if (any(missing)) {
    abort_acdc(
      "batch",
      paste0(
        "`batch` has ",
        count_of(sum(missing), "missing value"),
        ", the first in row ",
        layout$rows[missing][1],
        "."
      ),
      "Give those rows a batch of their own, or remove them."
    )
  }
}

# Fewer rows say little about their sample's shift.
least_batch_rows <- 10

check_batch_sizes <- function(batch) {
  sizes <- tabulate(batch)
  small <- sizes < least_batch_rows
  if (sum(sizes[small]) > length(batch) / 2) {
    abort_acdc(
      "batch",
      paste0(
        "`batch` has ",
        count_of(length(sizes), "value"),
        ", and most rows are in a batch of under ",
        least_batch_rows,
        "."
      ),
      "Give each row's sample, not its id or a measurement."
    )
  }
  if (any(small)) {
    inform_acdc(
      "batch",
      paste0(
        "A batch of under ",
        least_batch_rows,
        " rows is aligned only roughly: ",
        list_some(quoted(levels(batch)[small])),
        "."
      )
    )
  }
  batch
}
