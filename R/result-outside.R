# Finds the new rows that belong to no fitted cluster, which a model labels as confidently as any.

# Whether each of the `new` rows lies in a gap between the fitted ones. A regression's clusters are
# no regions, so it has none.
lie_in_gaps <- function(x, fit, data, model) {
  if (!engine_of(model)$has_geometry || nrow(x) == 0) {
    return(logical(nrow(x)))
  }
  rows <- compared_fitted_rows(data)
  fitted <- some_aligned_rows(data, rows)
  map <- data$tree$classifier$map %||%
    scaling_map(fitted, engine_of(model)$assign(fit, fitted, data, model)$label)
  find_gaps(fitted, x, map)$gaps > 0
}

compared_fitted_rows <- function(data) {
  leaves <- data$tree$leaves
  by_leaf <- if (!is.null(leaves)) draw_by_group(leaves, compared_leaf_rows, seed = 0)
  sort(union(sample_rows(nrow(data$x), compared_rows, seed = 0), by_leaf))
}

# Divides each column by its SD within clusters, for a fit that has no tree to whiten it. A column
# that is constant in each would otherwise outweigh all others.
scaling_map <- function(x, labels) {
  labels <- as_codes(labels)
  within <- sqrt(colMeans((x - group_means(x, labels)[labels, , drop = FALSE])^2))
  overall <- sqrt(colMeans(sweep(x, 2, colMeans(x))^2))
  diag(ifelse(overall > 0, 1 / pmax(within, overall / 20), 0), ncol(x))
}

# For each `new` row: how far it is outside the `fitted` ones after the whitening `map`, or 0, as
# `gaps`; and its `nearest` fitted rows. Copies of a row count once.
find_gaps <- function(fitted, new, map, run = fixed_run()) {
  distinct <- which(first_equal_rows(fitted) == seq_len(nrow(fitted)))
  whitened <- rows_of(fitted, distinct) %*% map
  gaps <- numeric(nrow(new))
  nearest <- matrix(0L, nrow(new), min(novelty_tuning$fitted_neighbours, length(distinct)))
  # Each batch is spread over all the rows, so that it has its share of every type.
  batches <- ceiling(nrow(new) / judged_rows)
  for (start in seq_len(batches)) {
    rows <- seq(start, nrow(new), batches)
    x <- rows_of(new, rows)
    first <- first_equal_rows(x)
    own <- which(first == seq_along(first))
    found <- run_rust(rust_novelty, whitened, rows_of(x, own) %*% map, novelty_tuning, run = run)
    places <- match(first, own)
    gaps[rows] <- found$gaps[places]
    nearest[rows, ] <- distinct[found$nearest[places, ]]
  }
  list(gaps = gaps, nearest = nearest)
}

# The mean of the rows of `x` that each row of `nearest` lists.
neighbour_means <- function(x, nearest) {
  count <- nrow(nearest)
  weights <- Matrix::sparseMatrix(
    rep(seq_len(count), ncol(nearest)),
    c(nearest),
    x = 1 / ncol(nearest),
    dims = c(count, nrow(x))
  )
  as.matrix(weights %*% x)
}

# Whether each row of `x` is one of the `fitted`. Only those that match in two columns are compared.
are_fitted_rows <- function(x, fitted) {
  keys <- coordinate_keys(x)
  rows <- which(keys %in% coordinate_keys(fitted))
  alike <- fitted[coordinate_keys(fitted) %in% keys[rows], , drop = FALSE]
  first <- if (length(rows) > 0) first_equal_rows(rbind(alike, x[rows, , drop = FALSE]))
  replace(logical(nrow(x)), rows, first[nrow(alike) + seq_along(rows)] <= nrow(alike))
}

# Whether new scores come from a PCA of their own, whose axes are not the fitted ones. Only the rows
# that a PCA was made from are less correlated than chance allows.
is_own_pca <- function(new, data) {
  are_scores <- !is.null(data$lengths) || all(grepl("^PC", feature_names(data$layout)))
  if (!are_scores || ncol(new$x) < least_directions || nrow(new$x) <= 2 * ncol(new$x)) {
    return(FALSE)
  }
  correlations <- suppressWarnings(stats::cor(new$x * (new$lengths %||% 1)))
  chance <- 1 / nrow(new$x)
  isTRUE(mean(correlations[upper.tri(correlations)]^2) < own_pca_correlation * chance) &&
    !any(are_fitted_rows(new$x, data$x))
}

# Whether each new row is much farther from the centre than any fitted row. It tests against a
# sample of those first, for speed, and against all only if any row fails.
lie_far_out <- function(new, data) {
  is_far <- exceed_outer_limit(new, subset_data(data, spaced_rows(nrow(data$x))))
  if (any(is_far)) is_far & exceed_outer_limit(new, data) else is_far
}

# Whether each new row's distance from the centre passes the limit, with the columns standardised.
exceed_outer_limit <- function(new, data) {
  # The normalisation of cells is undone, since a far cell differs mainly in its length.
  column <- function(rows, j) rows$x[, j] * (rows$lengths %||% 1)
  fitted_squares <- new_squares <- 0
  for (j in seq_len(ncol(data$x))) {
    values <- column(data, j)
    centre <- mean(values)
    spread <- max(mean(abs(values - centre)), .Machine$double.xmin)
    fitted_squares <- fitted_squares + ((values - centre) / spread)^2
    new_squares <- new_squares + ((column(new, j) - centre) / spread)^2
  }
  unname(sqrt(new_squares) > outer_limit(sqrt(fitted_squares)))
}

# The farthest fitted row's distance, times a margin. The margin grows with the ratio of that
# distance to an upper quantile, since new rows from a heavy tail can lie farther still.
outer_limit <- function(distances) {
  n <- length(distances)
  rank <- n - min(max(n %/% 10, 10), n %/% 2, 100)
  margin <- (max(distances) / sort(distances, partial = rank)[rank])^2
  max(distances) * min(max(margin, 1.5), 10)
}
