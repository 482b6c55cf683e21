# Tables that are not one observation a row: pairwise matrices and long tables.

check_shape <- function(data, least_rows = 2) {
  check_size(nrow(data$x), 1e8, "`x`", "row", "Choose K on a sample, and `predict()` the rest.")
  check_size(ncol(data$x), 1e6, "`x`", "column", "Keep the most variable features.")
  if (nrow(data$x) < least_rows || ncol(data$x) < 1) {
    abort_acdc(
      "shape",
      "`x` has {input_count(data, 'row', nrow(data$x))} of observations and
       {input_count(data, 'column', ncol(data$x))} of numbers, but needs at least {least_rows}
       and 1."
    )
  }
}

# Refuses a matrix of distances. Any other symmetric matrix draws a warning, since its rows can be
# clustered or factorised, unless the model `needs_observations`, as a factor analysis does.
check_not_pairs <- function(x, needs_observations = FALSE) {
  x <- if (nrow(x) == ncol(x) && nrow(x) > 2) with_both_triangles(x)
  if (is.null(x) || !is_symmetric(x)) {
    return(invisible())
  }
  diagonal <- Matrix::diag(x)
  if (all(diagonal == 0, min(x) == 0) && sum(x > 0) > 0.75 * nrow(x) * (nrow(x) - 1)) {
    abort_acdc("shape", "`x` holds distances, not measurements.", refused_classes[["dist"]])
  }
  symmetric <- "`x` is symmetric, like a correlation matrix, so its rows are not observations."
  if (needs_observations && all(diagonal > 0)) {
    abort_acdc("shape", symmetric, covariance_remedy)
  }
  warn_acdc("symmetric", symmetric, "They are fitted anyway. If you can, give the raw table.")
}

# The first row and column are compared first, which settles most matrices without a transpose.
is_symmetric <- function(x) {
  agree <- function(a, b) max(abs(a - b)) <= 1e-6 * max(abs(a))
  isTRUE(agree(x[1, ], x[, 1]) && agree(x, Matrix::t(x)) && max(x) > min(x))
}

# Fills in a blank triangle or diagonal, as printed correlation matrices often have.
with_both_triangles <- function(x) {
  blank <- function(values) all(is.na(values) | values == 0)
  if (!is.matrix(x) || !any(anyNA(x[1:2, 1:2]), blank(x[1, -1]), blank(x[-1, 1]))) {
    return(x)
  }
  for (side in list(upper.tri(x), lower.tri(x))) {
    if (blank(x[side]) && isTRUE(mean(t(x)[side] != 0) > 0.75)) {
      x[side] <- t(x)[side]
    }
  }
  `diag<-`(x, replace(diag(x), is.na(diag(x)), 1))
}

long_table_remedy <- "Widen it to one row a sample, as in `xtabs(count ~ sample + type, x)`."

# A long table has one column of numbers, and two of labels whose every pairing occurs once.
check_not_long <- function(x) {
  if (!is.data.frame(x) || sum(vapply(x, is.numeric, logical(1))) != 1) {
    return(invisible())
  }
  labels <- Filter(is_text, as.list(x))
  sizes <- vapply(labels, function(column) length(unique(column)), numeric(1))
  crossed <- outer(sizes, sizes) == nrow(x) & outer(sizes, sizes, pmin) > 1
  codes <- function(j) as.integer(factor(labels[[j]]))
  for (pair in asplit(which(crossed & upper.tri(crossed), arr.ind = TRUE), 1)) {
    if (!anyDuplicated(paste(codes(pair[1]), codes(pair[2])))) {
      abort_acdc(
        "shape",
        "`x` looks like a long table, with one value for each {ticked(names(labels)[pair])}.",
        long_table_remedy,
        "To cluster the values themselves, give that column alone."
      )
    }
  }
}
