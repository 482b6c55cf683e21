# The features that set each cluster apart from its nearest.

# The most rows of a cluster that are read. They give an effect to within about 0.03.
marker_rows <- 2000

# Cohen's "medium" effect.
least_effect <- 0.5

markers_shown <- 5

# Those of the `rows` that are in each of the `k` clusters, thinned evenly to `marker_rows`.
sampled_members <- function(rows, labels, k) {
  members <- split(rows, factor(labels[rows], seq_len(k)))
  lapply(members, function(own) own[spaced_rows(length(own), marker_rows)])
}

# A `table` with a row for each marker, by cluster and then by the size of its effect, and whether
# each cluster had enough rows to be `compared`.
find_markers <- function(lookup, labels, nearest, assay) {
  present <- if (is.null(lookup$object)) seq_along(labels) else which(!is.na(lookup$cells))
  rows <- unlist(sampled_members(present, labels, length(nearest)), use.names = FALSE)
  features <- feature_values(lookup, sort(rows), assay)
  values <- features$values
  names <- as_utf8(rownames(values) %||% paste("feature", seq_len(nrow(values))))
  members <- split(seq_along(features$rows), factor(labels[features$rows], seq_along(nearest)))
  samples <- as.integer(lookup$result$data[["samples"]] %||% rep(1, length(labels)))[features$rows]
  compared <- unname(!is.na(nearest) & pmin(lengths(members), lengths(members)[nearest]) > 1)
  markers_of <- function(cluster) {
    sides <- members[c(cluster, nearest[cluster])]
    found <- data.frame(marker = names, compare_sides(values, sides, samples))
    sign <- if (any(found$effect >= least_effect)) 1 else -1
    count <- min(markers_shown, sum(sign * found$effect >= least_effect))
    found <- utils::head(found[order(-sign * found$effect), ], count)
    data.frame(cluster = rep(cluster, count), nearest = rep(nearest[cluster], count), found)
  }
  table <- do.call(rbind, c(list(empty_marker_table), lapply(which(compared), markers_of)))
  list(table = table, compared = compared)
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
# have both, if there are any, so that a batch effect is no marker. The pooled variance weights the
# sides equally, so that a large cluster does not dominate it.
compare_sides <- function(values, sides, samples) {
  counts <- lapply(sides, function(own) tabulate(samples[own], max(samples)))
  weights <- 1 / (1 / counts[[1]] + 1 / counts[[2]])
  if (min(lengths(sides) - vapply(counts, function(n) sum(n > 0), 1)) < 1 || !any(weights > 0)) {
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

# For each cluster, its `markers` in one string, and the `effect` of the first.
summarise_markers <- function(found) {
  markers <- found$table
  clusters <- seq_along(found$compared)
  names <- paste0(markers$marker, ifelse(markers$effect < 0, " (lower)", ""))
  joined <- vapply(split(names, factor(markers$cluster, clusters)), toString, "")
  data.frame(
    markers = replace(unname(joined), !found$compared, NA),
    effect = markers$effect[match(clusters, markers$cluster)]
  )
}
