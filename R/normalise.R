# Puts principal components of cells in the space where types are compared.

# Each column is weighted by the share of its variance that is above the noise, and by the inverse
# of its standard deviation, so that neither the first components nor the many last ones dominate.
fit_normalisation <- function(x, noise_variance = NULL) {
  variances <- vapply(seq_len(ncol(x)), function(j) stats::var(x[, j]), numeric(1))
  noise <- noise_share * min(variances, noise_variance)
  list(centre = colMeans(x), weights = ((1 - noise / variances) / sqrt(variances))^whitening_power)
}

# A row's length mostly reflects sequencing depth, so only its direction is kept.
normalise <- function(x, normalisation) {
  squares <- 0
  for (j in seq_len(ncol(x))) {
    x[, j] <- column <- (x[, j] - normalisation$centre[j]) * normalisation$weights[j]
    squares <- squares + column^2
  }
  lengths <- pmax(sqrt(unname(squares)), .Machine$double.xmin)
  list(x = x / lengths, lengths = lengths)
}
