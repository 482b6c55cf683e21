# One pass of the alignment: how far each sample's rows lie from the other samples'. Lengths are
# measured in the tree's frame, where a cluster has a standard deviation of about 1.

# The shifts of the rows `x`, or NULL if none is worth removing. `batch` holds codes.
find_shifts <- function(x, batch, tree, by_cluster) {
  map <- tree$classifier$map
  framed <- x %*% map
  k <- count_in_tree(tree)
  clusters <- cut_tree(tree, k)[[k]][tree$leaves]
  kept <- which(!is_remote(framed, clusters))
  groups <- match_clusters(rows_of(framed, kept), clusters[kept], batch[kept], by_cluster)

  # A part is the rows that one sample has in one cluster, or else in one group of them.
  owners <- if (by_cluster) groups[clusters] else clusters
  codes <- as_codes(owners + k * (batch - 1))
  seen <- sort(unique(codes[kept]))
  first <- match(seen, codes)
  parts <- list(
    means = group_means(rows_of(x, kept), codes[kept]),
    sizes = tabulate(codes[kept])[seen],
    groups = as_codes(groups[clusters[first]]),
    samples = as_codes(batch[first])
  )
  fit <- fit_sample_shifts(parts, map)
  table <- matrix(0, max(codes), ncol(x))
  table[seen, ] <- if (by_cluster) fit$common + fit$own else better_overlay(fit$common, parts, map)
  if (max(rowSums((table %*% map)^2)) > least_shift^2) list(table = table, rows = codes)
}

# Outliers, which would drag a mean.
is_remote <- function(framed, clusters) {
  remote <- logical(length(clusters))
  for (rows in split(seq_along(clusters), clusters)) {
    centre <- apply(framed[rows[spaced_rows(length(rows), 500)], , drop = FALSE], 2, stats::median)
    squares <- colSums((t(framed[rows, , drop = FALSE]) - centre)^2)
    remote[rows] <- squares > remote_distance^2 * stats::median(squares)
  }
  remote
}

# Splits each part's mean into its group's centre, its sample's `common` shift, and the rest, its
# `own`. The fit is by least distances, so that a wrongly matched group hardly moves the others.
fit_sample_shifts <- function(parts, map) {
  means <- parts$means
  sizes <- parts$sizes
  groups <- parts$groups
  samples <- parts$samples
  squares <- function(shifts) rowSums((shifts %*% map)^2)
  common <- 0 * means
  own <- means - group_means(means, groups, sizes)[groups, , drop = FALSE]
  for (step in seq_len(shift_steps)) {
    weights <- sizes / pmax(1, sqrt(squares(own)))
    centres <- group_means(means - common, groups, weights)[groups, , drop = FALSE]
    common <- group_means(means - centres, samples, weights)[samples, , drop = FALSE]
    own <- means - centres - common
  }
  # James and Stein's shrinkage: a shift that so few rows could show by chance becomes zero.
  shrink <- function(shifts, rows) {
    shifts * pmax(0, 1 - shift_caution * ncol(map) / (rows * squares(shifts)))
  }
  list(common = shrink(common, rowsum(sizes, samples)[samples]), own = shrink(own, sizes))
}

# A shift along the axes that part the clusters puts the wrong ones side by side. Each sample's mean
# is then the better guide, and is used if the worst sample is then a third as far from the others.
better_overlay <- function(shifts, parts, map) {
  centres <- group_means(parts$means, parts$samples, parts$sizes)
  centring <- scale(centres, scale = FALSE)[parts$samples, , drop = FALSE]
  # Centring brings the samples' largest parts together whatever they are, so those are no evidence.
  by_size <- order(-parts$sizes)
  judged <- by_size[duplicated(parts$samples[by_size]) & parts$sizes[by_size] >= least_part_rows]
  if (nrow(centres) < 2 || length(judged) == 0) {
    return(shifts)
  }
  worst_distance <- function(shifts) {
    distances <- from_other_samples((parts$means - shifts) %*% map, parts$samples)
    max(group_means(distances[judged], parts$samples[judged], parts$sizes[judged]))
  }
  if (worst_distance(centring) < worst_distance(shifts) / 3) centring else shifts
}

# Each place's distance from the nearest that is in another sample.
from_other_samples <- function(places, samples) {
  lengths <- rowSums(places^2)
  squares <- lengths
  for (own in split(seq_along(samples), samples)) {
    products <- tcrossprod(places[-own, , drop = FALSE], places[own, , drop = FALSE])
    squares[own] <- squares[own] + apply(lengths[-own] - 2 * products, 2, min)
  }
  sqrt(pmax(squares, 0))
}
