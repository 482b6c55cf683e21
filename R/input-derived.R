# Columns that others determine: copies, other units, reversed items, bins and sum scores. They hold
# nothing new, but a bin's steps would pass for clusters, and a copy's noise for a factor.

# All pairs of columns are compared, so wider tables are not searched. One weighs little there.
most_compared_columns <- 1000

# In fewer rows, two measurements can have one order merely because they are well correlated.
least_ordered_rows <- 50

# Leaves out each column that rises or falls with another in every row, and keeps the finer of the
# two. With `only_linear`, it must do so along a straight line.
without_derived_columns <- function(data, only_linear = FALSE, least_left = 1) {
  if (ncol(data$x) > most_compared_columns || is_all_as_is(data)) {
    return(data)
  }
  x <- as_answered(data)
  only_linear <- only_linear || nrow(x) < least_ordered_rows
  pairs <- pairs_in_one_order(x)
  derived <- logical(ncol(x))
  for (i in seq_len(nrow(pairs))) {
    pair <- pairs[i, ]
    if (!any(derived[pair])) {
      derived[pair] <- which_follows(as.matrix(x[, pair]), only_linear, ncol(x)^2)
    }
  }
  if (sum(!derived) < least_left) {
    return(data)
  }
  leave_out_columns(data, derived, "derived from another")
}

# The pairs of columns whose order agrees, or is reversed, in a few hundred pairs of rows.
pairs_in_one_order <- function(x) {
  rows <- with_seed(1, sample.int(nrow(x), 600, replace = TRUE))
  some <- unname(as.matrix(x[rows, , drop = FALSE]))
  signs <- sign(some[1:300, , drop = FALSE] - some[301:600, , drop = FALSE])
  signs[is.na(signs)] <- 0
  agreeing <- abs(crossprod(signs))
  # The finer column must also differ wherever the coarser does, but for rounding and gaps.
  coarser <- outer(diag(agreeing), diag(agreeing), pmin)
  found <- upper.tri(agreeing) & agreeing > 0.75 * coarser
  pairs <- which(found, arr.ind = TRUE)
  pairs[agreeing[pairs] == crossprod(abs(signs))[pairs], , drop = FALSE]
}

# Flags the one of two columns that follows the other, if either does. It is one of `tried` pairs.
which_follows <- function(two, only_linear, tried) {
  known <- colSums(!is.na(two))
  two <- two[stats::complete.cases(two), , drop = FALSE]
  correlation <- stats::cor(two[, 1], two[, 2])
  if (!isTRUE(is_in_order(two[, 1], sign(correlation) * two[, 2]))) {
    return(c(FALSE, FALSE))
  }
  codes <- lapply(1:2, function(j) as_codes(two[, j]))
  distinct <- vapply(codes, max, integer(1))
  # A rank or percentile is often the finer, but has lost the measurement's gaps.
  is_rank <- apply(two, 2, function(values) stats::cor(values, rank(values)) > 0.9999)
  follower <- order(!(is_rank & min(distinct) > 20), distinct, known, 2:1)[1]
  ties <- tabulate(codes[[follower]])
  # The log of the number of orders that its values could have had.
  orders <- lfactorial(nrow(two)) - sum(lfactorial(ties))
  # Columns that are nearly all zero share an order if only they are high in the same few rows.
  only_linear <- only_linear || max(ties) > 0.9 * nrow(two)
  # Two long scales that were rounded apart split each other's ties. Short ones that do so are items
  # of different difficulty.
  pairings <- length(unique(complex(real = codes[[1]], imaginary = codes[[2]])))
  is_function <- pairings == max(distinct) || max(distinct) > most_answers
  follows <- orders > log(1e6 * tried) &&
    (!only_linear || abs(correlation) > 1 - 1e-10) &&
    is_function
  follows & 1:2 == follower
}

# Whether `b` never falls where `a` rises.
is_in_order <- function(a, b) {
  !is.unsorted(b[order(a, b)])
}

# Leaves out the sum or mean scores among items.
without_sum_scores <- function(data) {
  if (!is.matrix(data$x) || ncol(data$x) > most_compared_columns / 2 || is_all_as_is(data)) {
    return(data)
  }
  x <- as_answered(data)
  complete <- which(stats::complete.cases(x))
  x <- x[complete[spaced_rows(length(complete), 2000)], , drop = FALSE]
  varying <- if (nrow(x) > 2 * ncol(x)) which(observed_moments(x)$scale > 0)
  scores <- if (length(varying) > 3) varying[which_are_sums(stats::cor(x[, varying]))]
  leave_out_columns(data, seq_len(ncol(x)) %in% scores, "that others add up to")
}

# Each sum gives the correlations an eigenvalue of zero, but for rounding. It has the largest part
# in that eigenvector, since it offsets all its items.
which_are_sums <- function(correlation) {
  axes <- eigen(correlation, symmetric = TRUE)
  is_null <- axes$values < 1e-4
  # Precise measurements of a few factors leave many small eigenvalues, and no gap above them.
  if (any(is_null) && mean(is_null) <= 1 / 3 && min(axes$values[!is_null]) > 1e-2) {
    qr(t(axes$vectors[, is_null, drop = FALSE]), LAPACK = TRUE)$pivot[seq_len(sum(is_null))]
  }
}
