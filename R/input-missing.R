# Missing values: which are left out, and what is said of the others.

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

drop_empty <- function(data, name, columns_too) {
  blank <- is_blank(data$x)
  empty_columns <- columns_too & colSums(!blank) == 0
  empty_rows <- rowSums(!blank) == 0
  tell <- function(empty, line, ending) {
    lines <- count_of(sum(empty), paste("empty", users_word(data, line)))
    inform_acdc("left_out", paste0("Left out ", lines, " of `", name, "`", ending, "."))
  }
  if (any(empty_columns) && !all(empty_columns)) {
    tell(empty_columns, "column", paste0(": ", name_columns(data, empty_columns)))
    data <- keep_columns(data, !empty_columns)
  }
  if (any(empty_rows)) {
    tell(empty_rows, "row", paste0(", with NA as the result: ", name_rows(data, empty_rows)))
    data <- keep_rows(data, !empty_rows)
  }
  data
}

drop_incomplete <- function(data, name, na_rm, least_rows) {
  places <- places_of(data$x, is.na(stored_values(data$x)))
  incomplete <- tabulate(places$row, nrow(data$x)) > 0
  by_column <- tabulate(places$column, ncol(data$x))
  enough_left <- sum(!incomplete) >= min(least_rows, nrow(data$x) - 1)
  if (!isTRUE(na_rm) || !enough_left) {
    abort_values(
      "missing",
      data,
      !is.finite(stored_values(data$x)),
      name,
      "missing or infinite value",
      if (enough_left) {
        missing_remedy(data, incomplete, by_column, na_rm)
      } else {
        column_remedy(data, by_column)
      }
    )
  }
  tell_incomplete(data, incomplete, name, tell_emptiest(data, incomplete, by_column))
  keep_rows(data, !incomplete)
}

tell_incomplete <- function(data, incomplete, name, more = NULL) {
  if (any(incomplete)) {
    rows <- count_of(length(incomplete), users_word(data, "row"))
    inform_acdc(
      "left_out",
      paste0(
        "Left out ",
        big_number(sum(incomplete)),
        " of the ",
        rows,
        " of `",
        name,
        "` for missing values, with NA as the result: ",
        name_rows(data, incomplete),
        ".",
        more
      )
    )
  }
}

missing_remedy <- function(data, incomplete, by_column, na_rm) {
  rows <- count_of(sum(incomplete), users_word(data, "row"))
  paste0(
    if (is.null(na_rm)) "Remove the " else "Set `na_rm = TRUE` to leave out the ",
    rows,
    " with missing values, or impute them.",
    tell_emptiest(data, incomplete, by_column)
  )
}

# When many rows would go, it may be better to lose a few columns.
tell_emptiest <- function(data, incomplete, by_column) {
  if (mean(incomplete) > 0.25) {
    worst <- by_column >= max(by_column) / 2
    paste0(
      " Most are in ",
      count_of(sum(worst), users_word(data, "column")),
      ": ",
      name_columns(data, worst),
      "."
    )
  }
}

# For when hardly any row is complete.
column_remedy <- function(data, by_column) {
  word <- users_word(data, "column")
  void <- by_column == nrow(data$x)
  if (any(void)) {
    return(paste0(
      "Remove ",
      count_of(sum(void), word),
      " with no value at all: ",
      name_columns(data, void),
      ". `scale()` makes NaN of a constant column."
    ))
  }
  worst <- order(-by_column)[seq_len(sum(by_column > 0))]
  c(
    paste0(
      "Hardly any ",
      users_word(data, "row"),
      " is complete. Values are missing from ",
      count_of(length(worst), word),
      ": ",
      name_columns(data, worst),
      "."
    ),
    paste0("Remove those ", word, "s, or impute them. If panels were joined, keep what they share.")
  )
}

check_magnitude <- function(data, name) {
  values <- stored_values(data$x)
  largest <- max(0, values, -min(0, values, na.rm = TRUE), na.rm = TRUE)
  if (!is.finite(largest)) {
    abort_values(
      "missing",
      data,
      is.infinite(values),
      name,
      "missing or infinite value",
      "An infinite value is often the log of zero. Use `log1p()` or `asinh()`, or make it NA."
    )
  }
  if (largest > largest_magnitude) {
    abort_values(
      "range",
      data,
      !is.na(values) & abs(values) > largest_magnitude,
      name,
      "enormous value",
      "Rescale the data to below 1e100, or remove the value if it is a code for missing."
    )
  }
}
