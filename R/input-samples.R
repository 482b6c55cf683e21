# The `batch` argument: which sample each row came from.

# A sample with fewer rows gives a poor estimate of its shift.
least_sample_rows <- 10

# The position of `name` among the `columns` that `owner` has.
find_sample_column <- function(name, columns, owner) {
  if (!name %in% columns) {
    likely <- columns[technical_kind(columns) %in% "sample"]
    abort_acdc(
      "batch",
      "`batch` is {quoted(name)}, but {owner} has no such column.",
      "Give a column's name, or a vector with one value a row.",
      if (length(likely) > 0) say("Did you mean {listed(some(quoted(likely)), ' or ')}?")
    )
  }
  match(name, columns)
}

check_takes_samples <- function(samples, method) {
  is_aligned <- engine_of(method$model)$takes_samples && uses_tree(method$discrepancy)
  if (!is.null(samples) && !is_aligned) {
    abort_acdc(
      "batch",
      "`batch` needs the default model or `model_partitions()`, with the default discrepancy.",
      "Leave out `model`, `discrepancy` and `preset`, or correct the data first."
    )
  }
}

# Returns a factor over the rows in use, or NULL if there is nothing to align.
check_samples <- function(samples, layout) {
  if (is.null(samples)) {
    return(NULL)
  }
  samples <- as_vector(samples)
  if (!is.atomic(samples) || NCOL(samples) > 1) {
    remedy <- "Join several columns with `interaction()`."
    abort_argument("batch", "a vector, or the name of a column", samples, remedy)
  }
  check_sample_sizes(groups_of_rows(samples, layout, "batch", cause = "batch"))
}

# Unwraps a data frame of one column, and Bioconductor's run-length vectors.
as_vector <- function(values) {
  if (is.data.frame(values) && ncol(values) == 1) {
    values <- stats::setNames(values[[1]], given_row_names(values))
  }
  if (inherits(values, "Rle")) as.vector(values) else values
}

# A factor over the rows in use, from the argument `name`, which has a group for each input row.
groups_of_rows <- function(groups, layout, name, cause) {
  groups <- in_row_order(as_utf8(groups), layout, name)
  if (length(groups) != layout$n_rows) {
    abort_acdc(
      cause,
      "`{name}` has {length(groups)} value{?s} for {layout$n_rows} row{?s}.",
      "Give one value a row."
    )
  }
  groups <- unname(groups[layout$rows])
  # A factor may have NA as a level.
  missing <- layout$rows[is.na(groups) | is.na(as.character(groups))]
  if (length(missing) > 0) {
    abort_acdc(
      cause,
      "`{name}` has {length(missing)} missing value{?s}, the first in row {missing[1]}.",
      "Give those rows a value of their own, or remove them."
    )
  }
  factor(groups)
}

check_sample_sizes <- function(samples) {
  if (nlevels(samples) == 1) {
    inform_acdc("batch", "`batch` has one value, so it changes nothing.")
    return(NULL)
  }
  small <- tabulate(samples) < least_sample_rows
  if (mean(small[samples]) > 0.5) {
    abort_acdc(
      "batch",
      "`batch` has {nlevels(samples)} values, and most rows are in a batch of under
       {least_sample_rows}.",
      "Give each row's sample, not its id or a measurement."
    )
  }
  if (any(small)) {
    inform_acdc(
      "batch",
      "A batch of under {least_sample_rows} rows is aligned only roughly:
       {some(quoted(levels(samples)[small]))}."
    )
  }
  samples
}
