# Compares new rows with their nearest fitted ones. src/rust/src/novelty.rs has the test.

# What `find_gaps()` gives for the new rows `x`. A regression's clusters are no regions, so it has
# no gaps.
gaps_from_fit <- function(x, fit, data, model) {
  if (!engine_of(model)$has_geometry || nrow(x) == 0) {
    return(list(gaps = numeric(nrow(x)), isolated = logical(nrow(x))))
  }
  rows <- compared_fitted_rows(data)
  fitted <- some_aligned_rows(data, rows)
  map <- data$tree$classifier$map %||%
    scaling_map(fitted, engine_of(model)$assign(fit, fitted, data, model)$label)
  find_gaps(fitted, x, map)
}

# A row that is `outside` has no confidence, and one that comes close to that has little.
confidence_limits <- function(outside, found) {
  ifelse(outside, 0, ifelse(found$gaps > 0 | found$isolated, stray_confidence, 1))
}

# Those that stand for the fit: a sample, and some of each leaf.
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
# `gaps`; whether it is `isolated`; and its `nearest` fitted rows. Copies of a row count once.
find_gaps <- function(fitted, new, map, run = fixed_run()) {
  distinct <- which(first_equal_rows(fitted) == seq_len(nrow(fitted)))
  whitened <- rows_of(fitted, distinct) %*% map
  gaps <- numeric(nrow(new))
  isolated <- logical(nrow(new))
  nearest <- matrix(0L, nrow(new), min(novelty_tuning$fitted_neighbours, length(distinct)))
  # Each batch is spread over all the rows, so that it has its share of every type.
  batches <- ceiling(nrow(new) / judged_rows(length(distinct)))
  for (start in seq_len(batches)) {
    rows <- seq(start, nrow(new), batches)
    x <- rows_of(new, rows)
    first <- first_equal_rows(x)
    own <- which(first == seq_along(first))
    found <- run_rust(rust_novelty, whitened, rows_of(x, own) %*% map, novelty_tuning, run = run)
    places <- match(first, own)
    gaps[rows] <- found$gaps[places]
    isolated[rows] <- found$isolated[places]
    nearest[rows, ] <- distinct[found$nearest[places, ]]
  }
  list(gaps = gaps, isolated = isolated, nearest = nearest)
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
