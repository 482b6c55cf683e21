# Sums over groups of rows. A group is a code: a whole number from 1.

# How many rows have each pair of codes.
count_pairs <- function(a, b, a_count = max(a), b_count = max(b)) {
  matrix(as.double(tabulate(a + a_count * (b - 1L), a_count * b_count)), a_count)
}

# A row for each code that occurs, in order.
group_means <- function(x, codes, weights = NULL) {
  if (is.null(weights)) {
    rowsum(x, codes) / as.vector(rowsum(rep(1, nrow(x)), codes))
  } else {
    rowsum(x * weights, codes) / as.vector(rowsum(weights, codes))
  }
}
