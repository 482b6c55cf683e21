# The default discrepancy: the strongest split of the tree that lies inside a cluster.

is_separation <- function(discrepancy) {
  identical(discrepancy$method, "separation")
}

settle_separation <- function(discrepancy) {
  discrepancy$least_share <- discrepancy$least_share %||% inside_share
  replace(discrepancy, "unit", 1)
}

# Scores one clustering. `counts` is leaves by clusters: how many rows they share.
score_separation <- function(counts, data, discrepancy) {
  size <- as.integer(colSums(counts))
  misfits <- call_rust(rust_tree_separations, data$tree$merges, counts, discrepancy$least_share)
  list(weight = size / sum(size), discrepancy = misfits, size = size, used = size)
}
