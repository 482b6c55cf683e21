# The features that set each cluster apart: from all the others, and from its nearest.

# The most rows of a cluster that are read. They give an effect to within about 0.03.
marker_rows <- 2000

# However many other clusters there are, this many rows of each stand for it.
least_other_rows <- 30

# Cohen's "medium" effect.
least_effect <- 0.5

# Those of the `rows` that are in each of the `k` clusters, thinned evenly to the `most`.
sampled_members <- function(rows, labels, k, most = marker_rows) {
  members <- split(rows, factor(labels[rows], seq_len(k)))
  lapply(members, function(own) own[spaced_rows(length(own), most)])
}

# The `values` of some rows of each of the `k` clusters, with the features' `names`, each cluster's
# `members` among the columns, their `samples`, and whether the features `are_genes`.
cluster_features <- function(lookup, labels, k, assay = NULL) {
  present <- if (is.null(lookup$object)) seq_along(labels) else which(!is.na(lookup$cells))
  rows <- unlist(sampled_members(present, labels, k), use.names = FALSE)
  features <- feature_values(lookup, sort(rows), assay)
  values <- features$values
  samples <- as.integer(lookup$result$data[["samples"]] %||% rep(1, length(labels)))
  list(
    values = values,
    names = as_utf8(rownames(values) %||% paste("feature", seq_len(nrow(values)))),
    members = split(seq_along(features$rows), factor(labels[features$rows], seq_len(k))),
    samples = samples[features$rows],
    are_genes = !is.null(lookup$object) && min(values) >= 0
  )
}

# Up to `count` markers of each cluster against its `nearest`, as a table with a row for each.
markers_from_nearest <- function(features, nearest, count) {
  markers_of <- function(cluster) {
    found <- best_markers(features, features$members[c(cluster, nearest[cluster])], count)
    own <- rep(cluster, nrow(found))
    data.frame(cluster = own, nearest = nearest[own], found)
  }
  compared <- which(are_compared(features, nearest))
  do.call(rbind, c(list(empty_marker_table), lapply(compared, markers_of)))
}

# Whether each cluster and its nearest have the rows for a variance.
are_compared <- function(features, nearest) {
  sizes <- lengths(features$members, use.names = FALSE)
  !is.na(nearest) & pmin(sizes, sizes[nearest]) > 1
}

# The same against all other clusters. Few rows of each are read, so a large one does not dominate.
markers_among_all <- function(features, count) {
  members <- features$members
  each <- max(marker_rows %/% length(members), least_other_rows)
  others <- lapply(members, function(own) own[spaced_rows(length(own), each)])
  markers_of <- function(cluster) {
    rest <- unlist(others[setdiff(held, cluster)], use.names = FALSE)
    found <- best_markers(features, list(members[[cluster]], rest), count)
    data.frame(cluster = rep(cluster, nrow(found)), found)
  }
  held <- which(lengths(members, use.names = FALSE) > 1)
  empty <- empty_marker_table[names(empty_marker_table) != "nearest"]
  table <- do.call(rbind, c(list(empty), if (length(held) > 1) lapply(held, markers_of)))
  stats::setNames(table, sub("_nearest$", "_others", names(table)))
}

# Those that are higher on the first of the `sides`, or if there are none, lower. A gene's effect is
# weighed by its relative change, or abundant genes, such as the ribosome's, would lead on a small
# one.
best_markers <- function(features, sides, count) {
  found <- compare_sides(features$values, sides, features$samples)
  found <- data.frame(marker = features$names, found)
  sign <- if (any(found$effect >= least_effect)) 1 else -1
  found <- found[sign * found$effect >= least_effect, ]
  change <- abs(found$mean - found$mean_nearest) / (found$mean + found$mean_nearest)
  utils::head(found[order(-abs(found$effect) * (if (features$are_genes) change else 1)), ], count)
}

empty_marker_table <- data.frame(
  cluster = integer(),
  nearest = integer(),
  marker = character(),
  effect = numeric(),
  mean = numeric(),
  mean_nearest = numeric(),
  detected = numeric(),
  detected_nearest = numeric()
)

# Each feature's Cohen's d between two sets of rows. The sides are compared within the samples that
# have two rows of each, if any, so that a batch effect is no marker. The pooled variance weights
# the sides equally, so that a large cluster does not dominate it.
compare_sides <- function(values, sides, samples) {
  counts <- lapply(sides, function(own) tabulate(samples[own], max(samples)))
  # A lone row has no variance, so a feature that only it has would get an endless effect.
  weights <- (pmin(counts[[1]], counts[[2]]) > 1) / (1 / counts[[1]] + 1 / counts[[2]])
  if (max(samples) == 1) {
    weights <- 1
  } else if (!any(weights > 0)) {
    return(compare_sides(values, sides, rep(1L, length(samples))))
  }
  moments <- lapply(sides, function(own) {
    sample_moments(values[, own, drop = FALSE], samples[own], max(samples))
  })
  first <- moments[[1]]
  second <- moments[[2]]
  difference <- drop((first$by_sample - second$by_sample) %*% weights) / sum(weights)
  effect <- difference / sqrt((first$variance + second$variance) / 2)
  # A feature that is constant and equal in both differs only by rounding.
  is_equal <- abs(difference) <= 1e-12 * abs(first$mean)
  data.frame(
    effect = replace(effect, is.na(effect) | is_equal, 0),
    mean = first$mean,
    mean_nearest = second$mean,
    detected = first$detected,
    detected_nearest = second$detected,
    row.names = NULL
  )
}

# Each feature's `mean`, its means `by_sample`, its `variance` within samples, and the share of rows
# in which it is `detected`. Products keep a sparse matrix sparse.
sample_moments <- function(values, samples, count) {
  sizes <- tabulate(samples, count)
  n <- length(samples)
  shares <- Matrix::sparseMatrix(seq_len(n), samples, x = 1 / sizes[samples], dims = c(n, count))
  mean <- Matrix::rowMeans(values)
  # Squares of values far from zero would lose the variance to rounding.
  origin <- if (inherits(values, "sparseMatrix")) 0 else mean
  centred <- if (identical(origin, 0)) values else values - origin
  by_sample <- as.matrix(centred %*% shares)
  squares <- Matrix::rowSums(centred^2) - drop(by_sample^2 %*% sizes)
  list(
    mean = mean,
    by_sample = by_sample + origin,
    variance = pmax(squares, 0) / (n - sum(sizes > 0)),
    detected = Matrix::rowMeans(values > 0)
  )
}

# Each cluster's `markers` in one string, or NA if it was not `compared`.
joined_markers <- function(markers, compared) {
  names <- paste0(markers$marker, ifelse(markers$effect < 0, " (lower)", ""))
  joined <- vapply(split(names, factor(markers$cluster, seq_along(compared))), toString, "")
  replace(unname(joined), !compared, NA)
}
