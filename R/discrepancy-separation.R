# The default discrepancy: the strongest split of the tree that lies inside a cluster.

new_separation <- function() {
  new_discrepancy("separation", "strongest split inside", debias = TRUE, max_points = Inf)
}

is_separation <- function(discrepancy) {
  identical(discrepancy$method, "separation")
}

settle_separation <- function(discrepancy, columns, kind, data) {
  discrepancy$least_share <- discrepancy$least_share %||% inside_share
  discrepancy
}

score_separation <- function(labels, k, data, discrepancy) {
  counts <- count_pairs(data$tree$leaves, labels, count_leaves(data$tree), k)
  score_leaf_counts(counts, data, discrepancy)
}

# `counts` has a column for each cluster: how many rows it has of each leaf.
score_leaf_counts <- function(counts, data, discrepancy) {
  size <- as.integer(colSums(counts))
  list(
    weight = size / sum(size),
    discrepancy = rust_value(rust_tree_separations(
      data$tree$merges,
      counts,
      discrepancy$least_share
    )),
    size = size,
    used = size
  )
}
