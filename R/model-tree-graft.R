# Places any clustering on the tree, to tell how far apart its clusters are.

# A tree whose leaves are the `k` clusters of `labels`. From the root, each cluster follows most of
# its rows down to one leaf. Two clusters then part at the split where their paths do.
graft_clusters <- function(tree, labels, k) {
  counts <- count_by_leaf(tree, labels, k)
  merges <- tree$merges
  heights <- raised_heights(merges)
  steps <- seq_along(heights)
  goes_to_absorbed <- matrix(FALSE, length(steps), k)
  for (i in steps) {
    goes_to_absorbed[i, ] <- counts[merges$absorbed[i], ] > counts[merges$kept[i], ]
    counts[merges$kept[i], ] <- counts[merges$kept[i], ] + counts[merges$absorbed[i], ]
  }
  # A node has the number of the leaf that its merges kept, so the root has the last one kept.
  leaf <- rep(c(rev(merges$kept), 1L)[1], k)
  for (i in rev(steps)) {
    leaf[leaf == merges$kept[i] & goes_to_absorbed[i, ]] <- merges$absorbed[i]
  }
  tree$merges <- merges_between(leaf, merges, heights)
  tree$leaves <- labels
  tree$fitted_sizes <- NULL
  tree
}

# The merges of clusters, given each one's `leaf`. Those that share a leaf merge at height 0.
merges_between <- function(leaf, merges, heights) {
  # The cluster that stands for each node, or NA if it holds none.
  cluster <- match(seq_len(length(heights) + 1), leaf)
  sharing <- which(duplicated(leaf))
  joined <- list(kept = cluster[leaf[sharing]], absorbed = sharing, height = 0 * sharing)
  for (i in seq_along(heights)) {
    sides <- cluster[c(merges$kept[i], merges$absorbed[i])]
    if (!anyNA(sides)) {
      joined <- Map(c, joined, list(sides[1], sides[2], heights[i]))
    }
    cluster[merges$kept[i]] <- sides[!is.na(sides)][1]
  }
  joined
}

# The cophenetic matrix: for each pair of leaves, the height of the split that parts them.
parting_heights <- function(tree) {
  groups <- seq_len(count_leaves(tree))
  heights <- raised_heights(tree$merges)
  parting <- matrix(0, length(groups), length(groups))
  for (i in seq_along(heights)) {
    absorbed <- groups == tree$merges$absorbed[i]
    parting[groups == tree$merges$kept[i], absorbed] <- heights[i]
    groups[absorbed] <- tree$merges$kept[i]
  }
  parting + t(parting)
}
