# The noise level of Gaussian factors: shared by every K, each fit's own, or each component's.

# Each feature's noise variance, from the first factor analysis that leaves uncorrelated residuals.
# If none does, it is NULL, unless `wanted` is "shared".
shared_noise <- function(data, wanted, run) {
  testable <- ncol(data$x) <= 500 && any(data$moments$scale > 0)
  if ((wanted %||% if (testable) "shared" else "own") != "shared") {
    return(NULL)
  }
  check_analysis_size(data)
  x <- sample_of(data$x, factor_start_rows, run)
  moments <- column_moments(x, run)
  correlation <- correlation_of(x, moments, run)
  most <- min(most_factors(x, moments), most_noise_factors[[wanted %||% "unasked"]])
  limit <- white_excess / nrow(x)
  found <- run_rust(rust_noise_shares, correlation, most, limit, run = run)
  if (!is.null(found) && (found$white || !is.null(wanted))) {
    varying <- moments$scale > 0
    replace(rep(1, ncol(x)), varying, found$shares * moments$scale[varying]^2)
  }
}

# Adds to each fit its features' residual `sd`, and the likelihood that follows if it has none.
with_noise_levels <- function(fits, data, model, run) {
  if (has_component_noise(model)) {
    fits <- with_component_variances(fits, data, model, run)
  }
  scale <- data$moments$scale
  add_level <- function(fit, mean_squares) {
    # An exact fit leaves only rounding error, which is no evidence of anything.
    own <- ifelse(scale > 0, sqrt(pmax(mean_squares, 1e-12 * scale^2)), 0)
    fit$parameters$sd <- own
    # Residuals beyond what the shared noise would leave are misfit, not noise.
    if (!is.null(data$noise)) {
      shared <- call_rust(rust_residual_level, fit$parameters$loadings, data$noise, data$signed)
      fit$parameters$sd <- pmin(own, shared)
    }
    if (is.null(fit$df)) {
      varying <- own > 0
      fit$loglik <- -nrow(data$x) * sum(log(own * data$scale)[varying] + log(2 * pi * exp(1)) / 2)
      fit$df <- ncol(fit$parameters$scores) * (sum(dim(data$x)) - 1) + sum(varying)
    }
    fit
  }
  Map(add_level, fits, run_rust(rust_mean_squares, data$x, parameters_of(fits), run = run))
}

has_component_noise <- function(model) {
  identical(model$noise, "component")
}

# Adds each component's `variances`, estimated on a sample of the rows.
with_component_variances <- function(fits, data, model, run) {
  rows <- sample_rows(nrow(data$x), pattern_rows, run$seed)
  variances <- run_rust(
    rust_component_variances,
    rows_of(data$x, rows),
    parameters_of(with_score_rows(fits, rows)),
    model$skip_unused,
    run = run
  )
  for (i in seq_along(fits)) {
    fits[[i]]$parameters$variances <- variances[[i]]
  }
  fits
}
