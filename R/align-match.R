# Finds which clusters are one population, seen in different samples.

# How far clusters with these `counts` occur in the same samples as the `others`, relative to
# chance: 1 if either is spread as all rows are, and 0 if they share no sample. Both are matrices of
# clusters by samples, and `totals` has each sample's size.
sample_overlap <- function(counts, others, totals) {
  (counts / rowSums(counts)) %*% (t(others / rowSums(others)) * sum(totals) / pmax(totals, 1))
}

# Each cluster's population. Pairs are joined nearest first, if they hardly share a sample and no
# sample shows them apart.
match_clusters <- function(whitened, clusters, samples, by_cluster) {
  counts <- count_pairs(clusters, samples)
  totals <- colSums(counts)
  members <- split(seq_along(clusters), clusters)
  distances <- as.matrix(stats::dist(group_means(whitened, clusters)))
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
    if (is_open && !is_apart_within_samples(whitened, rows, samples)) {
      groups[sides[[2]]] <- groups[sides[[1]][1]]
    }
  }
  groups
}

# Mutual nearest neighbours among clusters that do not share samples, nearest first. Each must be
# nearer to the other than are its rivals: the clusters that share its samples. A rival's distance
# is first multiplied by that rival's margin.
mutual_neighbours <- function(distances, shares, margins) {
  diag(distances) <- Inf
  nearest_rival <- function(j) {
    rivals <- lapply(setdiff(which(shares[, j]), j), function(i) margins[i] * distances[, i])
    Reduce(pmin, rivals, rep(Inf, nrow(shares)))
  }
  is_nearest <- distances <= vapply(seq_len(ncol(shares)), nearest_rival, numeric(nrow(shares)))
  pairs <- which(is_nearest & t(is_nearest) & !shares & upper.tri(shares), arr.ind = TRUE)
  pairs[order(distances[pairs]), , drop = FALSE]
}

# Whether most of the distance between two groups remains within the samples that hold both. Under a
# mere shift, those hold only one group's tail, which lies near the other. `rows` has each group's.
is_apart_within_samples <- function(whitened, rows, samples) {
  sides <- lapply(rows, function(own) whitened[own, , drop = FALSE])
  axis <- colMeans(sides[[2]]) - colMeans(sides[[1]])
  owners <- lapply(rows, function(own) factor(samples[own], seq_len(max(samples))))
  places <- Map(function(side, own) tapply(side %*% axis, own, mean), sides, owners)
  weights <- 1 / (1 / table(owners[[1]]) + 1 / table(owners[[2]]))
  gap <- sum(weights * (places[[2]] - places[[1]]), na.rm = TRUE) / sum(weights)
  sum(weights) >= least_part_rows && gap > within_share * sum(axis^2)
}
