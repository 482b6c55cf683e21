# Which clusters are one population, seen in different samples.

# How much rows with the `counts` in each sample meet those with the `others`, relative to chance: 1
# if either are spread as all rows are, and 0 if they share no sample. Each is a matrix of clusters
# by samples, and `totals` has the rows of each sample.
sample_overlap <- function(counts, others, totals) {
  (counts / rowSums(counts)) %*% (t(others / rowSums(others)) * sum(totals) / pmax(totals, 1))
}

# Each cluster's group. Pairs are joined nearest first, if they hardly share a sample and no sample
# shows them apart.
match_clusters <- function(framed, clusters, batch, by_cluster, tuning) {
  counts <- count_pairs(clusters, batch)
  totals <- colSums(counts)
  members <- split(seq_along(clusters), clusters)
  distances <- as.matrix(stats::dist(group_means(framed, clusters)))
  shares <- sample_overlap(counts, counts, totals) >= least_overlap
  margins <- rep(match_margins[[if (by_cluster) "by_cluster" else "by_sample"]], length(members))
  # Subtypes that shift together are nearly as close to each other's match as to their own.
  if (by_cluster) {
    margins[c(mutual_neighbours(distances, shares, rep(1, length(members))))] <- 1
  }
  pairs <- mutual_neighbours(distances, shares, margins)
  groups <- seq_along(members)
  for (i in seq_len(nrow(pairs))) {
    sides <- lapply(groups[pairs[i, ]], function(group) which(groups == group))
    pooled <- lapply(sides, function(side) t(colSums(counts[side, , drop = FALSE])))
    is_open <- !identical(sides[[1]], sides[[2]]) &&
      sample_overlap(pooled[[1]], pooled[[2]], totals) < least_overlap
    rows <- if (is_open) lapply(sides, function(side) unlist(members[side], use.names = FALSE))
    if (is_open && !is_apart_in_a_sample(framed, rows, batch, tuning)) {
      groups[sides[[2]]] <- groups[sides[[1]][1]]
    }
  }
  groups
}

# Pairs from different samples, nearest first, in which each is the nearest cluster that the other
# has in its samples. The distance to a rival counts at that rival's share of `margins`.
mutual_neighbours <- function(distances, shares, margins) {
  diag(distances) <- Inf
  rivals <- vapply(
    seq_len(ncol(shares)),
    function(j) {
      beside <- lapply(setdiff(which(shares[, j]), j), function(i) margins[i] * distances[, i])
      Reduce(pmin, beside, rep(Inf, nrow(shares)))
    },
    numeric(nrow(shares))
  )
  is_nearest <- distances <= rivals
  pairs <- which(is_nearest & t(is_nearest) & !shares & upper.tri(shares), arr.ind = TRUE)
  pairs[order(distances[pairs]), , drop = FALSE]
}

# `rows` has those of two groups.
is_apart_in_a_sample <- function(framed, rows, batch, tuning) {
  by_sample <- lapply(rows, function(own) split(own, batch[own]))
  is_apart <- function(sample) {
    sides <- lapply(by_sample, `[[`, sample)
    both <- framed[unlist(sides), , drop = FALSE]
    min(lengths(sides)) >= 5 &&
      rust_value(rust_tree_score(both, rep(1:2, lengths(sides)), tuning)) > tuning$apart
  }
  !is.null(Find(is_apart, Reduce(intersect, lapply(by_sample, names))))
}
