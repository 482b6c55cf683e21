# Missing and infinite values: which are left out, and which are refused.

# Squares of larger or smaller values leave the range of a double.
largest_magnitude <- 1e100

# `na_rm` is NULL where the caller has no such argument. `least_rows` is 0 for new data, whose
# columns are all needed. With `keeps_incomplete`, a dense matrix loses only its empty rows.
without_missing <- function(data, name, na_rm = NULL, least_rows = 2, keeps_incomplete = FALSE) {
  if (is.matrix(data$x) && anyNA(data$x)) {
    data <- drop_empty(data, name, columns_too = least_rows > 0 || !isTRUE(na_rm))
  }
  if (anyNA(stored_values(data$x)) && !(keeps_incomplete && is.matrix(data$x))) {
    data <- drop_incomplete(data, name, na_rm, least_rows)
  }
  check_magnitude(data, name)
  data
}

# Leaves out rows, and with `columns_too` columns, in which every value is NA.
drop_empty <- function(data, name, columns_too) {
  filled <- !is_blank(data$x)
  columns <- columns_too & colSums(filled) == 0
  rows <- rowSums(filled) == 0
  if (any(columns) && !all(columns)) {
    inform_acdc(
      "left_out",
      "Left out {input_count(data, 'column', sum(columns))} of `{name}` with no values:
       {some(input_column_labels(data, columns))}."
    )
    data <- keep_columns(data, !columns)
  }
  if (any(rows)) {
    inform_acdc(
      "left_out",
      "Left out {sum(rows)} empty {quantity(sum(rows), input_noun(data, 'row'))}{?s} of `{name}`:
       {some(input_row_labels(data, rows))}. {?Its/Their} result is NA."
    )
    data <- keep_rows(data, !rows)
  }
  data
}

# Leaves out rows with any missing value, if `na_rm` allows it and `least_rows` remain.
drop_incomplete <- function(data, name, na_rm, least_rows) {
  values <- stored_values(data$x)
  places <- locate_values(data$x, is.na(values))
  incomplete <- tabulate(places$row, nrow(data$x)) > 0
  rows <- input_count(data, "row", sum(incomplete))
  # When many rows would go, it may be better to lose a few columns.
  by_column <- tabulate(places$column, ncol(data$x))
  worst <- input_column_labels(data, by_column >= max(by_column) / 2)
  where <- if (mean(incomplete) > 0.25) {
    say("Most are in {input_count(data, 'column', length(worst))}: {some(worst)}.")
  }
  remedy <- if (sum(!incomplete) < min(least_rows, nrow(data$x) - 1)) {
    "Remove or impute those. They can come from joining panels, or from `scale()` of a constant."
  } else if (is.null(na_rm)) {
    say("Remove the {rows} with missing values, or impute them.")
  } else if (!na_rm) {
    say("Set `na_rm = TRUE` to leave out the {rows} with missing values, or impute them.")
  }
  if (!is.null(remedy)) {
    abort_not_finite(data, !is.finite(values), name, c(where, remedy))
  }
  inform_incomplete(data, incomplete, name, more = where)
  keep_rows(data, !incomplete)
}

inform_incomplete <- function(data, incomplete, name, more = NULL) {
  if (any(incomplete)) {
    inform_acdc(
      "left_out",
      "Left out {sum(incomplete)} of the {input_count(data, 'row', length(incomplete))} of `{name}`,
       with missing values: {some(input_row_labels(data, incomplete))}. {?Its/Their} result is NA.",
      more
    )
  }
}

abort_not_finite <- function(data, bad, name, remedy) {
  abort_values("missing", data, bad, name, "missing or infinite value", remedy)
}

check_magnitude <- function(data, name) {
  values <- stored_values(data$x)
  largest <- max(0, values, -min(0, values, na.rm = TRUE), na.rm = TRUE)
  if (!is.finite(largest)) {
    fix <- "An infinite value is often the log of zero. Use `log1p()` or `asinh()`, or make it NA."
    abort_not_finite(data, is.infinite(values), name, fix)
  }
  if (largest > largest_magnitude) {
    enormous <- !is.na(values) & abs(values) > largest_magnitude
    fix <- "Rescale the data to below 1e100, or remove the value if it is a code for missing."
    abort_values("range", data, enormous, name, "enormous value", fix)
  }
}
