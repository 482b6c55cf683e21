# Puts principal components of cells in the space where types are compared.

# Each column is weighted by the share of its variance that is above the noise, and by the inverse
# of its standard deviation, so that neither the first components nor the many last ones dominate.
# `cells` has the `length_power`, and what `new_source()` knows of a reduction.
fit_normalisation <- function(x, cells, run) {
  moments <- column_moments(x, run)
  weigh <- function(variances) {
    noise <- noise_share * min(variances, cells$noise_variance)
    ((1 - noise / variances) / sqrt(variances))^whitening_power
  }
  variances <- moments$scale^2 * nrow(x) / (nrow(x) - 1)
  normalisation <- list(centre = moments$centre, weights = weigh(variances))
  normalisation$power <- cells$length_power
  # Columns with no order each mix signal and noise, so their principal axes are weighted instead.
  if (isTRUE(cells$unordered)) {
    axes <- eigen(stats::cov(x), symmetric = TRUE)
    used <- axes$values > least_axis_share * axes$values[1]
    vectors <- axes$vectors[, used, drop = FALSE]
    normalisation$map <- vectors %*% (weigh(axes$values[used]) * t(vectors))
  }
  normalisation
}

# Applies them. A row's length mostly reflects sequencing depth, so it is divided by a power of it.
normalise_cells <- function(x, normalisation) {
  names <- dimnames(x)
  centre <- normalisation$centre
  weights <- normalisation$weights
  if (!is.null(normalisation[["map"]])) {
    x <- x %*% normalisation$map
    centre <- drop(centre %*% normalisation$map)
    weights <- rep(1, ncol(x))
  }
  call_rust(rust_directions, x, centre, weights, normalisation$power, names)
}
