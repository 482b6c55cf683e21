# The default discrepancy of a factorisation: the strongest pattern left in its noise.

new_pattern <- function() {
  new_discrepancy(
    "pattern",
    "strongest pattern left in the noise",
    debias = TRUE,
    max_points = pattern_rows
  )
}

is_pattern <- function(discrepancy) {
  identical(discrepancy$method, "pattern")
}

# The KL divergence of a normal with this variance from a standard one. Less variance is no misfit.
variance_nats <- function(ratio) {
  ratio <- max(ratio, 1)
  (ratio - 1 - log(ratio)) / 2
}

# NULL is the default, which is not the paper's.
is_papers <- function(discrepancy) {
  !is.null(discrepancy) && !is_pattern(discrepancy)
}

# Residuals are dense even if the data is sparse, so only the largest features are searched.
searched_features <- function(x) {
  if (ncol(x) <= pattern_features) {
    return(seq_len(ncol(x)))
  }
  sort(order(-Matrix::colSums(abs(x)))[seq_len(pattern_features)])
}

# `fits` hold the scores of the rows of `x` alone.
score_patterns <- function(x, fits, data, model, run) {
  features <- searched_features(x)
  parameters <- lapply(fits, function(fit) {
    c(
      list(scores = fit$parameters$scores, loadings = rows_of(fit$parameters$loadings, features)),
      lapply(engine_of(model)$noise_of(fit, data), `[`, features)
    )
  })
  noise <- data$noise[features][data$moments$scale[features] > 0]
  found <- run_rust(
    rust_factor_patterns,
    if (length(features) < ncol(x)) x[, features, drop = FALSE] else x,
    c(spectra_tuning, white_noise = sum(noise)),
    parameters,
    run = run,
    task = "Scoring"
  )
  Map(
    function(values, fit) list(discrepancy = values, used = rows_using(fit$scores, model)),
    found,
    parameters
  )
}
