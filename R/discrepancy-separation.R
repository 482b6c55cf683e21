# The default discrepancy: the strongest split of the tree that lies inside a cluster.

separation_measure <- function(method) {
  new_measure(
    text = function(result) {
      list(
        text = "the strongest split inside it, in a tree of clusters grown from the same data",
        departs = "misfit was the separation inside a cluster, not its divergence from a model"
      )
    },
    default = function() new_discrepancy(method, "strongest split inside", TRUE, Inf),
    adapt_to_data = function(discrepancy, columns, kind) {
      replace(
        discrepancy,
        c("least_share", "unit"),
        list(discrepancy$least_share %||% inside_share, 1)
      )
    },
    facts = function(analysis) {
      # Without the split that gives the smallest candidate, the tree would have fewer clusters.
      needed <- split_heights(analysis$data$tree)[min(analysis$candidates$k) - 1]
      list(range_test = "splits", fewer_from = max(-Inf, needed, na.rm = TRUE))
    },
    uses_tree = TRUE,
    cell_length = tree_cell_length
  )
}

uses_tree <- function(discrepancy) {
  measure_of(discrepancy)$uses_tree
}

# Scores one clustering. `counts` is leaves by clusters: how many rows they share.
score_separation <- function(counts, data, discrepancy) {
  size <- as.integer(colSums(counts))
  misfits <- call_rust(rust_tree_separations, data$tree$merges, counts, discrepancy$least_share)
  list(weight = size / sum(size), discrepancy = misfits, size = size, used = size)
}
