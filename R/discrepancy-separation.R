# The default discrepancy: the strongest split of the tree that lies inside a cluster.

new_separation <- function() {
  new_discrepancy("separation", "strongest split inside", debias = TRUE, max_points = Inf)
}

is_separation <- function(discrepancy) {
  identical(discrepancy$method, "separation")
}

settle_separation <- function(discrepancy, columns, kind, data) {
  discrepancy$tuning <- discrepancy$tuning %||% tuning_for(data)
  discrepancy$least_share <- discrepancy$least_share %||% inside_share
  discrepancy
}

score_separation <- function(labels, k, data, discrepancy) {
  size <- tabulate(labels, k)
  spec <- list(k = k, least_share = discrepancy$least_share)
  list(
    weight = size / sum(size),
    discrepancy = rust_value(rust_tree_separations(data$tree, labels, spec)),
    size = size,
    used = size
  )
}
