# Puts principal components of cells in the space where types are compared.

# Each column is weighted by the share of its variance that is above the noise, and by the inverse
# of its standard deviation, so that neither the first components nor the many last ones dominate.
fit_normalisation <- function(x, noise_variance, power, run) {
  moments <- run_rust(rust_column_moments, x, run = run, task = "Reading")
  variances <- moments$sd^2 * nrow(x) / (nrow(x) - 1)
  noise <- noise_share * min(variances, noise_variance)
  list(
    centre = moments$mean,
    weights = ((1 - noise / variances) / sqrt(variances))^whitening_power,
    power = power
  )
}

# A row's length mostly reflects sequencing depth, so the row is divided by a power of it.
normalise <- function(x, normalisation) {
  rust_value(rust_directions(x, normalisation))
}
