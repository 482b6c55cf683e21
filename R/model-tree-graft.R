# Hangs any clustering on the tree, to tell how far apart its clusters are.

# A tree whose leaves are the `k` clusters of `labels`. From the root, each cluster follows most of
# its rows down to one leaf. Two clusters then part at the split where their paths do.
graft_clusters <- function(tree, labels, k) {
  counts <- count_pairs(tree$leaves, labels, count_leaves(tree), k)
  merges <- tree$merges
  heights <- raised_heights(merges)
  steps <- seq_along(heights)
  goes_to_absorbed <- matrix(FALSE, length(steps), k)
  for (i in steps) {
    goes_to_absorbed[i, ] <- counts[merges$absorbed[i], ] > counts[merges$kept[i], ]
    counts[merges$kept[i], ] <- counts[merges$kept[i], ] + counts[merges$absorbed[i], ]
  }
  # A group is named by one of its leaves, and so is the root.
  homes <- rep(c(rev(merges$kept), 1L)[1], k)
  for (i in rev(steps)) {
    homes[homes == merges$kept[i] & goes_to_absorbed[i, ]] <- merges$absorbed[i]
  }
  tree$merges <- merges_between(homes, merges, heights)
  tree$leaves <- labels
  tree
}

# The merges of clusters that live in the leaves `homes`. Those that share a leaf are not apart.
merges_between <- function(homes, merges, heights) {
  resident <- match(seq_len(length(heights) + 1), homes)
  lodgers <- which(duplicated(homes))
  joined <- list(kept = resident[homes[lodgers]], absorbed = lodgers, height = 0 * lodgers)
  for (i in seq_along(heights)) {
    sides <- resident[c(merges$kept[i], merges$absorbed[i])]
    if (!anyNA(sides)) {
      joined <- Map(c, joined, list(sides[1], sides[2], heights[i]))
    }
    resident[merges$kept[i]] <- sides[!is.na(sides)][1]
  }
  joined
}

# For each pair of leaves, the height of the split that parts them.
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
