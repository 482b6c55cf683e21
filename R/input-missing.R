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
  inform_empty <- function(empty, line, ending) {
    count <- count_of(sum(empty), paste("empty", input_noun(data, line)))
    inform_acdc("left_out", sprintf("Left out %s of `%s`%s.", count, name, ending))
  }
  if (any(columns) && !all(columns)) {
    inform_empty(columns, "column", paste0(": ", describe_input_columns(data, columns)))
    data <- keep_columns(data, !columns)
  }
  if (any(rows)) {
    inform_empty(rows, "row", paste0(", with NA as the result: ", describe_input_rows(data, rows)))
    data <- keep_rows(data, !rows)
  }
  data
}

# Leaves out rows with any missing value, if `na_rm` allows it and `least_rows` remain.
drop_incomplete <- function(data, name, na_rm, least_rows) {
  values <- stored_values(data$x)
  places <- locate_values(data$x, is.na(values))
  incomplete <- tabulate(places$row, nrow(data$x)) > 0
  by_column <- tabulate(places$column, ncol(data$x))
  if (sum(!incomplete) < min(least_rows, nrow(data$x) - 1)) {
    abort_not_finite(data, !is.finite(values), name, describe_missing_columns(data, by_column))
  }
  # When many rows would go, it may be better to lose a few columns.
  where <- if (mean(incomplete) > 0.25) {
    worst <- input_column_labels(data, by_column >= max(by_column) / 2)
    paste0(" Most are in ", describe_counted(worst, input_noun(data, "column")), ".")
  }
  if (!isTRUE(na_rm)) {
    action <- if (is.null(na_rm)) "Remove" else "Set `na_rm = TRUE` to leave out"
    rows <- count_of(sum(incomplete), input_noun(data, "row"))
    remedy <- paste0(action, " the ", rows, " with missing values, or impute them.", where)
    abort_not_finite(data, !is.finite(values), name, remedy)
  }
  inform_incomplete(data, incomplete, name, where)
  keep_rows(data, !incomplete)
}

inform_incomplete <- function(data, incomplete, name, more = NULL) {
  if (any(incomplete)) {
    rows <- count_of(length(incomplete), input_noun(data, "row"))
    lead <- sprintf("Left out %s of the %s of `%s`", big_number(sum(incomplete)), rows, name)
    reason <- " for missing values, with NA as the result: "
    inform_acdc("left_out", paste0(lead, reason, describe_input_rows(data, incomplete), ".", more))
  }
}

# The remedy when hardly any row is complete. `by_column` counts each column's missing values.
describe_missing_columns <- function(data, by_column) {
  word <- input_noun(data, "column")
  void <- by_column == nrow(data$x)
  if (any(void)) {
    columns <- describe_counted(input_column_labels(data, void), word, " with no value at all")
    return(paste0("Remove ", columns, ". `scale()` makes NaN of a constant column."))
  }
  worst <- order(-by_column)[seq_len(sum(by_column > 0))]
  columns <- describe_counted(input_column_labels(data, worst), word)
  row <- input_noun(data, "row")
  c(
    sprintf("Hardly any %s is complete. Values are missing from %s.", row, columns),
    paste0("Remove those ", word, "s, or impute them. If panels were joined, keep what they share.")
  )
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
