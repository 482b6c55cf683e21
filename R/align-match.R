# Which clusters are one population, seen in different samples.

# How much rows with the `counts` in each sample meet those with the `others`, relative to chance: 1
# if either are spread as all rows are, and 0 if they share no sample. Each is a matrix of clusters
# by samples, and `totals` has the rows of each sample.
sample_overlap <- function(counts, others, totals) {
  (counts / rowSums(counts)) %*% (t(others / rowSums(others)) * sum(totals) / pmax(totals, 1))
}

# Each cluster's group. Pairs are joined nearest first, if they hardly share a sample and no sample
# shows them apart.
match_clusters <- function(framed, clusters, batch, by_cluster) {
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
    if (is_open && !is_apart_within_samples(framed, rows, batch)) {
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

# Whether the samples that hold both of two groups show most of the gap between them. A shift leaves
# only tails on the wrong side of a border, and those lie near it. `rows` has each group's.
is_apart_within_samples <- function(framed, rows, batch) {
  sides <- lapply(rows, function(own) framed[own, , drop = FALSE])
  axis <- colMeans(sides[[2]]) - colMeans(sides[[1]])
  samples <- lapply(rows, function(own) factor(batch[own], seq_len(max(batch))))
  places <- Map(function(side, own) tapply(side %*% axis, own, mean), sides, samples)
  weights <- 1 / (1 / table(samples[[1]]) + 1 / table(samples[[2]]))
  gap <- sum(weights * (places[[2]] - places[[1]]), na.rm = TRUE) / sum(weights)
  sum(weights) >= least_part_rows && gap > within_share * sum(axis^2)
}
