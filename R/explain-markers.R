# The features that set each cluster apart from its nearest.

# Enough for an effect to within about 0.03.
marker_rows <- 2000

# Cohen's "medium" effect.
least_effect <- 0.5

markers_shown <- 5

# A row for each marker, by cluster and then by the size of its effect.
find_markers <- function(source, labels, nearest, assay) {
  present <- if (is.null(source$object)) seq_along(labels) else which(!is.na(source$cells))
  by_cluster <- split(present, labels[present])
  rows <- unlist(lapply(by_cluster, function(own) own[spaced_rows(length(own), marker_rows)]))
  features <- feature_values(source, sort(unname(rows)), assay)
  moments <- cluster_moments(features$values, labels[features$rows], length(nearest))
  names <- rownames(features$values) %||% paste("feature", seq_len(nrow(features$values)))
  compare <- function(cluster) {
    pair <- c(cluster, nearest[cluster])
    effects <- cohens_d(moments, pair)
    sign <- if (any(effects >= least_effect)) 1 else -1
    top <- utils::head(
      order(-sign * effects),
      min(markers_shown, sum(sign * effects >= least_effect))
    )
    data.frame(
      cluster = rep(pair[1], length(top)),
      nearest = rep(pair[2], length(top)),
      marker = as_utf8(names[top]),
      effect = effects[top],
      mean = moments$mean[top, pair[1]],
      mean_nearest = moments$mean[top, pair[2]],
      detected = moments$detected[top, pair[1]],
      detected_nearest = moments$detected[top, pair[2]]
    )
  }
  do.call(rbind, lapply(seq_along(nearest), compare))
}

# Each is a matrix of features by clusters. Products keep a sparse matrix sparse.
cluster_moments <- function(values, labels, k) {
  # Squares of values far from zero would lose the variance to rounding.
  origin <- if (inherits(values, "sparseMatrix")) 0 else rowMeans(as.matrix(values))
  centred <- if (identical(origin, 0)) values else values - origin
  shares <- Matrix::sparseMatrix(
    seq_along(labels),
    labels,
    x = 1 / tabulate(labels, k)[labels],
    dims = c(length(labels), k)
  )
  average <- function(values) unname(as.matrix(values %*% shares))
  mean <- average(centred)
  list(
    mean = mean + origin,
    variance = pmax(average(centred^2) - mean^2, 0),
    detected = average((values > 0) * 1),
    size = tabulate(labels, k)
  )
}

# The two clusters count equally in the pooled variance, so a rare one is not drowned.
cohens_d <- function(moments, pair) {
  if (anyNA(pair) || min(moments$size[pair]) < 2) {
    return(numeric(nrow(moments$mean)))
  }
  sizes <- moments$size[pair]
  difference <- moments$mean[, pair[1]] - moments$mean[, pair[2]]
  variance <- drop(moments$variance[, pair, drop = FALSE] %*% (sizes / (sizes - 1))) / 2
  effects <- difference / sqrt(variance)
  # A feature that is constant and equal in both differs only by rounding.
  is_equal <- abs(difference) <= 1e-12 * abs(moments$mean[, pair[1]])
  replace(effects, is.na(effects) | is_equal, 0)
}

# For each cluster, its `markers` in one string, and the `effect` of the first.
summarise_markers <- function(markers, k) {
  names <- paste0(markers$marker, ifelse(markers$effect < 0, " (lower)", ""))
  data.frame(
    markers = unname(vapply(split(names, factor(markers$cluster, seq_len(k))), toString, "")),
    effect = markers$effect[match(seq_len(k), markers$cluster)]
  )
}
