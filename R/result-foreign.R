# Tells when all the new rows are in another space than the fitted ones, though none is far out.

# A code for the cause, or NULL.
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
  if (nrow(x) == 0 || count_distinct_rows(x, least_telling_rows) < least_telling_rows) {
    return(FALSE)
  }
  own <- spreads(x)
  is_less_than <- function(fitted) isTRUE(all(own <= shrunken_spread * spreads(fitted)))
  if (!is_less_than(some_rows(data, seq_len(nrow(data$x))))) {
    return(FALSE)
  }
  labels <- engine_of(model)$label(fit, data, model)
  home <- engine_of(model)$assign(fit, new$x[1, , drop = FALSE], data, model)$label
  is_less_than(some_rows(data, which(labels == home))) && mean(are_fitted_rows(new$x, data$x)) < 0.5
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
