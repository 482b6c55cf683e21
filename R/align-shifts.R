# One pass of the alignment: how far each sample's rows lie from the other samples'. Lengths are
# measured after the clustering's whitening `map`.

# The shifts of the rows `x`, or NULL if none is worth removing. `samples` holds codes.
find_shifts <- function(x, samples, clustering, by_cluster) {
  map <- clustering$classifier$map
  whitened <- x %*% map
  clusters <- clustering$labels
  kept <- which(!are_cluster_outliers(whitened, clusters))
  groups <- match_clusters(rows_of(whitened, kept), clusters[kept], samples[kept], by_cluster)

  # A part is one sample's rows in one cluster or, `by_cluster`, in one group of matched clusters.
  owners <- if (by_cluster) groups[clusters] else clusters
  codes <- as_codes(owners + max(clusters) * (samples - 1))
  seen <- sort(unique(codes[kept]))
  first <- match(seen, codes)
  parts <- list(
    means = group_means(rows_of(x, kept), codes[kept]),
    sizes = tabulate(codes[kept])[seen],
    groups = as_codes(groups[clusters[first]]),
    samples = as_codes(samples[first])
  )
  fit <- fit_sample_shifts(parts, map)
  table <- matrix(0, max(codes), ncol(x))
  table[seen, ] <- if (by_cluster) fit$common + fit$own else better_overlay(fit$common, parts, map)
  if (max(whitened_squares(table, map)) > least_shift^2) list(table = table, rows = codes)
}

are_cluster_outliers <- function(x, clusters) {
  outlying <- logical(length(clusters))
  for (rows in split(seq_along(clusters), clusters)) {
    centre <- apply(x[rows[spaced_rows(length(rows), 500)], , drop = FALSE], 2, stats::median)
    squares <- colSums((t(x[rows, , drop = FALSE]) - centre)^2)
    outlying[rows] <- squares > outlier_distance^2 * stats::median(squares)
  }
  outlying
}

# Splits each part's mean into its group's centre, its sample's `common` shift, and the rest, its
# `own`. The fit minimises distances, not their squares, so a wrong match hardly moves the others.
fit_sample_shifts <- function(parts, map) {
  means <- parts$means
  sizes <- parts$sizes
  # For each part, the weighted mean of the parts that have its code.
  mean_by <- function(x, codes, weights) take_rows(group_means(x, codes, weights), codes)
  common <- 0 * means
  own <- means - mean_by(means, parts$groups, sizes)
  for (step in seq_len(shift_steps)) {
    weights <- sizes / pmax(1, sqrt(whitened_squares(own, map)))
    centres <- mean_by(means - common, parts$groups, weights)
    common <- mean_by(means - centres, parts$samples, weights)
    own <- means - centres - common
  }
  # James-Stein shrinkage: a shift that so few rows could show by chance becomes zero.
  shrink <- function(shifts, rows) {
    shifts * pmax(0, 1 - shift_shrinkage * ncol(map) / (rows * whitened_squares(shifts, map)))
  }
  sample_sizes <- rowsum(sizes, parts$samples)[parts$samples]
  list(common = shrink(common, sample_sizes), own = shrink(own, sizes))
}

# Chooses between the fitted `shifts` and simply centring each sample. A shift along the axes that
# separate the clusters leads to wrong matches, so centring wins if it leaves the worst sample much
# nearer to the others.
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
  if (worst_distance(centring) < worst_distance(shifts) / centring_margin) centring else shifts
}

# Each point's distance from the nearest that is in another sample.
from_other_samples <- function(points, samples) {
  norms <- rowSums(points^2)
  squares <- norms
  for (own in split(seq_along(samples), samples)) {
    products <- tcrossprod(points[-own, , drop = FALSE], points[own, , drop = FALSE])
    squares[own] <- squares[own] + apply(norms[-own] - 2 * products, 2, min)
  }
  sqrt(pmax(squares, 0))
}
