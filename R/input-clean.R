# Decides which rows and columns of a numeric matrix can be used.

# Squares of larger or smaller values leave the range of a double.
largest_magnitude <- 1e100

# Returns `x`, the usable part, with `layout`, which says where that part came from.
clean_input <- function(x, name = "x", sparse = FALSE) {
  x <- as_numbers(x, name, sparse)
  layout <- list(
    n_rows = nrow(x),
    row_names = rownames(x),
    rows = seq_len(nrow(x)),
    n_columns = ncol(x),
    column_names = colnames(x),
    columns = seq_len(ncol(x))
  )
  data <- list(x = x, layout = layout)
  if (is.matrix(x) && anyNA(x)) {
    data <- drop_empty(data, name)
  }
  check_finite(data, name)
  data
}

keep_columns <- function(data, keep) {
  data$x <- data$x[, keep, drop = FALSE]
  data$layout$columns <- data$layout$columns[keep]
  data
}

keep_rows <- function(data, keep) {
  data$x <- data$x[keep, , drop = FALSE]
  data$layout$rows <- data$layout$rows[keep]
  data
}

name_columns <- function(data, which) {
  list_some(column_labels(data$layout$column_names, data$layout$columns[which]))
}

drop_empty <- function(data, name) {
  blank <- is_blank(data$x)
  empty_columns <- colSums(!blank) == 0
  empty_rows <- rowSums(!blank) == 0
  if (any(empty_columns) && !all(empty_columns)) {
    inform_acdc(
      "left_out",
      paste0(
        "Left out ",
        count_of(sum(empty_columns), "empty column"),
        " of `",
        name,
        "`: ",
        name_columns(data, empty_columns),
        "."
      )
    )
    data <- keep_columns(data, !empty_columns)
  }
  if (any(empty_rows)) {
    inform_acdc(
      "left_out",
      paste0(
        "Left out ",
        count_of(sum(empty_rows), "empty row"),
        " of `",
        name,
        "`, with NA as the ",
        "result: ",
        list_some(which(empty_rows)),
        "."
      )
    )
    data <- keep_rows(data, !empty_rows)
  }
  data
}

stored_values <- function(x) {
  if (is.matrix(x)) x else x@x
}

# Says how many of the stored values are `bad`, and where the first is in the user's input.
locate <- function(data, bad) {
  x <- data$x
  found <- which(bad)
  rows <- if (is.matrix(x)) (found - 1) %% nrow(x) + 1 else x@i[found] + 1
  first <- found[which.min(rows)]
  column <- if (is.matrix(x)) (first - 1) %/% nrow(x) + 1 else findInterval(first - 1, x@p)
  paste0(
    "The first is ",
    format(stored_values(x)[first], digits = 15),
    ", in row ",
    data$layout$rows[min(rows)],
    ", column ",
    name_columns(data, column),
    "."
  )
}

abort_values <- function(cause, data, bad, name, kind, remedy) {
  abort_acdc(
    cause,
    paste0("`", name, "` has ", count_of(sum(bad), kind), ". ", locate(data, bad)),
    remedy
  )
}

check_finite <- function(data, name) {
  values <- stored_values(data$x)
  largest <- max(0, values, -min(0, values))
  if (!is.finite(largest)) {
    abort_values(
      "missing",
      data,
      !is.finite(values),
      name,
      "missing or infinite value",
      "Remove those rows, or impute the values."
    )
  }
  if (largest > largest_magnitude) {
    abort_values(
      "range",
      data,
      abs(values) > largest_magnitude,
      name,
      "enormous value",
      "Rescale the data to below 1e100, or remove the value if it is a code for missing."
    )
  }
}

check_shape <- function(data) {
  check_size(nrow(data$x), 1e8, "`x`", "row", "Choose K on a sample, and `predict()` the rest.")
  check_size(ncol(data$x), 1e6, "`x`", "column", "Keep the most variable features.")
  if (nrow(data$x) < 2 || ncol(data$x) < 1) {
    abort_acdc(
      "shape",
      paste0(
        "`x` must have at least 2 rows and 1 column of numbers, not ",
        count_of(nrow(data$x), "row"),
        " and ",
        count_of(ncol(data$x), "column"),
        "."
      ),
      "Observations go in the rows."
    )
  }
}

check_raw_counts <- function(data, name = "x") {
  values <- stored_values(data$x)
  remedy <- "A Poisson model needs raw counts: no normalising, scaling or pseudocounts."
  if (min(0, values) < 0) {
    abort_values("counts", data, values < 0, name, "negative value", remedy)
  }
  fractional <- values != floor(values)
  if (any(fractional)) {
    abort_values("counts", data, fractional, name, "fractional value", remedy)
  }
  if (max(0, values) > 1e12) {
    abort_values("range", data, values > 1e12, name, "enormous count", "Counts can reach 1e12.")
  }
}

drop_constant <- function(data, constant) {
  if (all(constant)) {
    abort_acdc("constant", "Every row of `x` is the same, so there is nothing to tell apart.")
  }
  if (any(constant)) {
    warn_acdc(
      "constant",
      paste0(
        "Left out ",
        count_of(sum(constant), "constant column"),
        ": ",
        name_columns(data, constant),
        "."
      )
    )
    data <- keep_columns(data, !constant)
  }
  data
}

warn_spreadsheet_slips <- function(data) {
  warn_row_numbers(data)
  warn_total_row(data)
}

# A column of row numbers looks like a measurement, and would quietly change the answer.
warn_row_numbers <- function(data) {
  x <- data$x
  if (nrow(x) < 20 || ncol(x) < 2) {
    return(invisible())
  }
  counting <- x[1, ] %in% 0:1 & x[nrow(x), ] - x[1, ] == nrow(x) - 1
  counting[counting] <- vapply(which(counting), function(j) all(diff(x[, j]) == 1), logical(1))
  if (any(counting)) {
    warn_acdc(
      "row_numbers",
      paste0("Column ", name_columns(data, counting), " counts the rows, but is used as data."),
      "Remove it if it is an id."
    )
  }
}

# A spreadsheet's row of totals would be fitted as an outlier.
warn_total_row <- function(data) {
  n <- nrow(data$x)
  last <- data$x[n, ]
  others <- (if (is.matrix(data$x)) colSums else Matrix::colSums)(data$x) - last
  if (n > 5 && any(last != 0) && all(abs(last - others) <= 1e-4 * abs(last))) {
    warn_acdc(
      "total_row",
      paste0("Row ", data$layout$rows[n], " is the sum of the others, but is used as data."),
      "Remove it if it is a total."
    )
  }
}

# Stops counting at `enough`, which the first few rows usually reach.
count_distinct_rows <- function(x, enough) {
  distinct <- function(rows) nrow(unique(x[rows, , drop = FALSE]))
  if (distinct(seq_len(min(nrow(x), 2 * enough))) >= enough) {
    return(enough)
  }
  group <- rep(1, nrow(x))
  for (j in seq_len(ncol(x))) {
    pairs <- group + max(group) * (match(x[, j], unique(x[, j])) - 1)
    group <- match(pairs, unique(pairs))
    if (max(group) >= enough) break
  }
  as.integer(min(max(group), enough))
}
