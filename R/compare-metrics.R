# Measures of agreement between two labelings.

#' Agreement between a clustering and known labels
#'
#' @description
#' Use these to score clusters against gates or cell types that you know. Each is 1 when the two
#' agree exactly, whatever the groups are called.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' metric_ari(iris$Species, fit$classification)
#' ```
#'
#' @details
#' * `metric_f_measure()` finds each true group's best F score among the clusters, and averages
#'   these by group size, as the FlowCAP challenges do. It is not symmetric.
#' * `metric_ari()` is the adjusted Rand index, and `metric_ami()` the adjusted mutual information,
#'   normalised by the mean of the two entropies. Both average 0 on random labels.
#' * `metric_soft_ari()` is the adjusted Rand index of the expected contingency table, for rows
#'   that belong partly to several groups. It reaches 1 only when no row is mixed.
#'
#' @param truth A vector of known labels. Rows with `NA` are unlabelled, and are left out.
#'   `metric_soft_ari()` also takes a non-negative numeric matrix of rows by groups, whose rows it
#'   scales to sum to 1.
#' @param estimate The labels to judge, in the same form and for the same rows. Rows with `NA`
#'   are left out. If both have names, rows are matched by them.
#' @return One number.
#' @examples
#' clusters <- cutree(hclust(dist(iris[1:4]), "average"), 3)
#' metric_f_measure(iris$Species, clusters)
#' metric_ari(iris$Species, clusters)
#' metric_ami(iris$Species, clusters)
#' metric_soft_ari(c("a", "a", "b", "b"), rbind(c(9, 1), c(1, 0), c(0, 1), c(2, 8)))
#' @name metrics
NULL

#' @rdname metrics
#' @export
metric_f_measure <- function(truth, estimate) {
  counts <- contingency(truth, estimate)
  scores <- 2 * counts / outer(rowSums(counts), colSums(counts), "+")
  sum(rowSums(counts) * apply(scores, 1, max)) / sum(counts)
}

#' @rdname metrics
#' @export
metric_ari <- function(truth, estimate) {
  adjusted_rand(contingency(truth, estimate))
}

#' @rdname metrics
#' @export
metric_ami <- function(truth, estimate) {
  counts <- contingency(truth, estimate)
  entropy <- function(sizes) {
    shares <- sizes[sizes > 0] / sum(sizes)
    -sum(shares * log(shares))
  }
  entropies <- entropy(rowSums(counts)) + entropy(colSums(counts))
  adjust_for_chance(entropies - entropy(counts), expected_information(counts), entropies / 2)
}

#' @rdname metrics
#' @export
metric_soft_ari <- function(truth, estimate) {
  estimate <- as_memberships(in_order_of(names_of_rows(truth), estimate, "estimate"), "estimate")
  truth <- as_memberships(truth, "truth")
  known <- comparable_rows(rowSums(truth), rowSums(estimate))
  adjusted_rand(crossprod(truth[known, , drop = FALSE], estimate[known, , drop = FALSE]))
}

check_labels <- function(x, name = rlang::caller_arg(x)) {
  if (!is.atomic(x) || length(x) == 0 || NCOL(x) > 1) {
    abort_argument(name, "a vector of labels", x)
  }
  x
}

# Which rows have a label on both sides.
comparable_rows <- function(truth, estimate) {
  if (length(truth) != length(estimate)) {
    abort_acdc(
      "labels",
      "`truth` has {length(truth)} row{?s}, but `estimate` has {length(estimate)}.",
      "Give a label for every row, with NA where it is unknown."
    )
  }
  known <- !is.na(truth) & !is.na(estimate)
  if (!any(known)) {
    abort_acdc("labels", "No row has a label in both `truth` and `estimate`.")
  }
  known
}

# Numbers the distinct labels from 1, in order of appearance. NA stays NA.
as_codes <- function(labels) {
  match(labels, unique(labels[!is.na(labels)]))
}

contingency <- function(truth, estimate) {
  estimate <- in_order_of(names_of_rows(check_labels(truth)), check_labels(estimate), "estimate")
  known <- comparable_rows(truth, estimate)
  rows <- as_codes(truth[known])
  columns <- as_codes(estimate[known])
  remedy <- "Check that these are labels, not measurements."
  check_size(as.double(max(rows)) * max(columns), 1e8, "A comparison", "group pair", remedy)
  count_pairs(rows, columns)
}

# A matrix of rows by groups whose rows sum to 1, from labels or from shares.
as_memberships <- function(x, name) {
  if (is.data.frame(x)) {
    x <- as.matrix(x)
  }
  if (NCOL(x) == 1) {
    codes <- as_codes(check_labels(x, name))
    return(outer(codes, seq_len(max(1, codes, na.rm = TRUE)), "==") + 0)
  }
  if (!is.numeric(x) || any(x < 0 | is.infinite(x), na.rm = TRUE)) {
    abort_argument(name, "labels, or a matrix of non-negative shares", x)
  }
  # A row with no share in anything is equally near every group.
  x[which(rowSums(x) == 0), ] <- 1
  x / rowSums(x)
}

# If the expected agreement is already the maximum, the two labelings are the same, and score 1.
adjust_for_chance <- function(observed, expected, maximum) {
  if (!isTRUE(abs(maximum - expected) > 1e-12)) 1 else (observed - expected) / (maximum - expected)
}

adjusted_rand <- function(counts) {
  pairs <- function(sizes) sum(sizes * (sizes - 1) / 2)
  margins <- c(pairs(rowSums(counts)), pairs(colSums(counts)))
  adjust_for_chance(pairs(counts), prod(margins) / pairs(sum(counts)), mean(margins))
}

# The mean mutual information over all tables with the same margins.
expected_information <- function(counts) {
  n <- sum(counts)
  cell <- function(a, b) {
    shared <- seq(max(1, a + b - n), min(a, b))
    sum(shared / n * log(n * shared / (a * b)) * stats::dhyper(shared, a, n - a, b))
  }
  sum(outer(rowSums(counts), colSums(counts), Vectorize(cell)))
}
