# The `batch` argument: which sample each row came from.

# A batch with fewer rows gives a poor estimate of its shift.
least_sample_rows <- 10

# A string names a column. Returns the `values`, their `name`, and `x` without that column.
take_batch <- function(x, batch) {
  if (!rlang::is_string(batch)) {
    return(list(x = x, values = batch))
  }
  x <- as_table(x)
  column <- find_sample_column(batch, colnames(x), "`x`")
  values <- if (is.data.frame(x)) x[[column]] else x[, column]
  x <- if (is.data.frame(x)) as.data.frame(x)[-column] else x[, -column, drop = FALSE]
  list(x = x, values = values, name = batch)
}

# The position of `batch` among the names of the `columns` that `owner` has.
find_sample_column <- function(batch, columns, owner) {
  if (!batch %in% columns) {
    samples <- columns[technical_kind(columns) %in% "sample"]
    hint <- if (length(samples) > 0) paste0("Did you mean ", list_some(quoted(samples)), "?")
    problem <- sprintf("`batch` is %s, but %s has no such column.", quoted(batch), owner)
    abort_acdc("batch", problem, c("Give a column's name, or a vector with one value a row.", hint))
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

# Returns a factor over the rows in use, or NULL if there is nothing to align.
check_batch <- function(batch, layout) {
  if (is.null(batch)) {
    return(NULL)
  }
  batch <- in_row_order(as_batch_vector(batch), layout, "batch")
  if (length(batch) != layout$n_rows) {
    counts <- paste(count_of(length(batch), "value"), "for", count_of(layout$n_rows, "row"))
    remedy <- "Give one value a row, or the name of one column. Join several with `interaction()`."
    abort_acdc("batch", paste0("`batch` has ", counts, "."), remedy)
  }
  batch <- unname(batch[layout$rows])
  # A factor may have NA as a level.
  missing <- layout$rows[is.na(batch) | is.na(as.character(batch))]
  if (length(missing) > 0) {
    count <- count_of(length(missing), "missing value")
    problem <- sprintf("`batch` has %s, the first in row %s.", count, missing[1])
    abort_acdc("batch", problem, "Give those rows a batch of their own, or remove them.")
  }
  check_batch_sizes(factor(batch))
}

as_batch_vector <- function(batch) {
  if (is.data.frame(batch) && ncol(batch) == 1) {
    batch <- stats::setNames(batch[[1]], given_row_names(batch))
  }
  if (inherits(batch, "Rle")) {
    batch <- as.vector(batch)
  }
  if (!is.atomic(batch) || NCOL(batch) > 1) {
    remedy <- "Join several columns with `interaction()`."
    abort_argument("batch", "a vector, or the name of a column", batch, remedy)
  }
  as_utf8(batch)
}

check_batch_sizes <- function(batch) {
  if (nlevels(batch) == 1) {
    inform_acdc("batch", "`batch` has one value, so it changes nothing.")
    return(NULL)
  }
  small <- tabulate(batch) < least_sample_rows
  if (mean(small[batch]) > 0.5) {
    template <- "`batch` has %s, and most rows are in a batch of under %s."
    problem <- sprintf(template, count_of(nlevels(batch), "value"), least_sample_rows)
    abort_acdc("batch", problem, "Give each row's sample, not its id or a measurement.")
  }
  if (any(small)) {
    rough <- paste("A batch of under", least_sample_rows, "rows is aligned only roughly")
    inform_acdc("batch", paste0(rough, ": ", list_some(quoted(levels(batch)[small])), "."))
  }
  batch
}
