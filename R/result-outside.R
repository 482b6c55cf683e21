# New rows that belong to no fitted cluster: those that are far out or on other axes, and the
# clusters that they form. R/result-gaps.R finds those that lie between the fitted rows.

# Whether each row of `x` is one of the `fitted`. Only those that match in two columns are compared.
are_fitted_rows <- function(x, fitted) {
  if (nrow(x) == 0) {
    return(logical())
  }
  keys <- coordinate_keys(x)
  rows <- which(keys %in% coordinate_keys(fitted))
  alike <- fitted[coordinate_keys(fitted) %in% keys[rows], , drop = FALSE]
  first <- if (length(rows) > 0) first_equal_rows(rbind(alike, x[rows, , drop = FALSE]))
  replace(logical(nrow(x)), rows, first[nrow(alike) + seq_along(rows)] <= nrow(alike))
}

# A code for how all the `new` rows are in another space than the fitted ones, or NULL.
foreign_space <- function(new, fit, data, model) {
  if (!engine_of(model)$has_geometry) {
    NULL
  } else if (is_own_pca(new, data)) {
    "own_pca"
  } else if (is_shrunken(new, fit, data, model)) {
    "shrunken"
  }
}

# Whether the new rows vary far less than the cluster that they lie in, in every column where they
# vary at all. Rows on a smaller scale can fit inside one cluster, and so are far from nothing.
is_shrunken <- function(new, fit, data, model) {
  some_rows <- function(own, rows) {
    rows <- rows[spaced_rows(length(rows), tree_tuning$pilot_rows)]
    own$x[rows, , drop = FALSE] * (own$lengths[rows] %||% 1)
  }
  spreads <- function(x) apply(x, 2, stats::sd)
  x <- some_rows(new, seq_len(nrow(new$x)))
  if (
    nrow(x) < least_telling_rows || count_distinct_rows(x, least_telling_rows) < least_telling_rows
  ) {
    return(FALSE)
  }
  own <- spreads(x)
  is_less_than <- function(fitted) isTRUE(all(own <= shrunken_spread * spreads(fitted)))
  if (!is_less_than(some_rows(data, seq_len(nrow(data$x))))) {
    return(FALSE)
  }
  labels <- engine_of(model)$label(fit, data, model)
  home <- engine_of(model)$assign(fit, new$x[1, , drop = FALSE], data, model)$label
  is_less_than(some_rows(data, which(labels == home))) && !any(are_fitted_rows(new$x, data$x))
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

# Clusters the rows `x` that are outside, beside some `fitted` rows, as the default would. They are
# numbered by size, and a row in a group too small to count gets NA.
cluster_outside <- function(x, fitted, is_cells, run = fixed_run()) {
  if (nrow(x) < least_sample_rows) {
    return(rep(NA_integer_, nrow(x)))
  }
  pooled <- rbind(x, sample_of(fitted, tree_tuning$pilot_rows, run))
  labels <- sketch_labels(pooled, is_cells, run)
  sizes <- tabulate(labels[seq_len(nrow(x))])
  match(labels[seq_len(nrow(x))], order(-sizes)[seq_len(sum(sizes >= least_sample_rows))])
}
