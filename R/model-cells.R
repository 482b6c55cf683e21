# Puts principal components of cells in the space where types are compared.

# Each column is weighted by the share of its variance that is above the noise, and by the inverse
# of its standard deviation, so that neither the first components nor the many last ones dominate.
# `cells` has how a row's `length` is taken, and what `new_source()` knows of a reduction.
fit_normalisation <- function(x, cells, run) {
  moments <- column_moments(x, run)
  variances <- moments$scale^2 * nrow(x) / (nrow(x) - 1)
  # Columns with no order each mix signal and noise, so their principal axes are weighted instead.
  axes <- if (isTRUE(cells$unordered)) eigen(stats::cov(x), symmetric = TRUE)
  weighting <- function(weigh) {
    found <- list(weights = weigh(variances))
    if (!is.null(axes)) {
      used <- axes$values > least_axis_share * axes$values[1]
      vectors <- axes$vectors[, used, drop = FALSE]
      found$map <- vectors %*% (weigh(axes$values[used]) * t(vectors))
    }
    found
  }
  by_signal <- weighting(function(variances) {
    noise <- noise_share * min(variances, cells$noise_variance)
    ((1 - noise / variances) / sqrt(variances))^whitening_power
  })
  for_length <- if (cells$length$whitened) weighting(function(v) 1 / sqrt(v)) else by_signal
  c(list(centre = moments$centre, power = cells$length$power, for_length = for_length), by_signal)
}

# Applies them. A row's length mostly reflects sequencing depth, so it is divided by a power of it.
normalise_cells <- function(x, normalisation) {
  weighted <- function(entry, weighting, ...) {
    map <- weighting[["map"]]
    if (is.null(map)) {
      return(call_rust(entry, x, normalisation$centre, weighting$weights, ...))
    }
    call_rust(entry, x %*% map, drop(normalisation$centre %*% map), rep(1, ncol(x)), ...)
  }
  lengths <- weighted(rust_row_lengths, normalisation$for_length)^normalisation$power
  lengths <- pmax(lengths, .Machine$double.xmin)
  list(x = weighted(rust_directions, normalisation, lengths, dimnames(x)), lengths = lengths)
}

# Undoes both steps for some rows of the `data`. An axis that was left out stays so.
denormalised <- function(x, lengths, data) {
  normalisation <- data$normalisation
  if (is.null(normalisation)) {
    return(x)
  }
  unweighted <- if (is.null(normalisation[["map"]])) {
    scale_columns(x * lengths, normalisation$weights)
  } else {
    axes <- eigen(normalisation$map, symmetric = TRUE)
    used <- axes$values > sqrt(.Machine$double.eps) * axes$values[1]
    vectors <- axes$vectors[, used, drop = FALSE]
    (x * lengths) %*% vectors %*% (t(vectors) / axes$values[used])
  }
  unweighted + rep(normalisation$centre, each = nrow(x))
}
