# Rows and columns of totals. A row would be fitted as an outlier, and a column as a feature.

total_pattern <- "^((grand.)?totals?|sum|mean|average)([._ ](mutations|counts?))?$"

# Sums that skip missing values. `colSums()` would copy an ALTREP wrapper, such as a reduction.
margin_sums <- function(x) {
  if (is.matrix(x)) {
    return(call_rust(rust_margin_sums, x))
  }
  list(rows = Matrix::rowSums(x, na.rm = TRUE), columns = Matrix::colSums(x, na.rm = TRUE))
}

# Which row, if any, is the sum of all the others, and so is half of each column's sum.
is_total_row <- function(x, least_rows = 3) {
  halves <- margin_sums(x)$columns / 2
  agrees <- function(values, half) abs(values - half) <= 5e-5 * abs(half)
  largest <- which.max(abs(halves))
  found <- nrow(x) >= least_rows &
    halves[largest] != 0 &
    agrees(x[, largest], halves[largest]) %in% TRUE
  confirmed(found & sum(found) == 1, function(i) all(agrees(x[i, ], halves), na.rm = TRUE))
}

without_total_row <- function(data) {
  found <- is_total_row(data$x, least_rows = 6)
  if (!any(found) || is_all_as_is(data)) {
    return(data)
  }
  inform_acdc(
    "left_out",
    "Left out {input_rows(data, found)}, the sum of the others. To fit it, give `as_is = TRUE`."
  )
  data$layout$has_total <- TRUE
  keep_rows(data, !found)
}

without_total_column <- function(data) {
  if (nrow(data$x) <= 5) {
    return(data)
  }
  some_rows <- data$x[spaced_rows(nrow(data$x), 200), , drop = FALSE]
  leave_out_columns(data, is_total_row(Matrix::t(some_rows)), "of totals")
}
