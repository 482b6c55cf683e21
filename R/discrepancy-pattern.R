# The default discrepancy of a factorisation: the strongest pattern left in its residuals. A factor
# analysis finds it from the correlations instead, in R/model-items-pattern.R.

pattern_measure <- function(method) {
  new_measure(
    text = function(result) {
      list(
        text = say(
          "the largest eigenvalue of the standardised residuals' covariance, relative to the largest
           that pure noise would give (the Marchenko-Pastur edge)"
        ),
        departs = "misfit was sought across variables, not in one at a time"
      )
    },
    default = function() {
      new_discrepancy(method, "strongest pattern left in the noise", TRUE, pattern_rows)
    },
    facts = function(analysis) list(range_test = "patterns"),
    score_factors = score_patterns,
    factor_rule = function(data, discrepancy) pattern_rule(isTRUE(data$signed))
  )
}

# The KL divergence of a normal with this variance from a standard one. Less variance is no misfit.
variance_nats <- function(ratio) {
  ratio <- max(ratio, 1)
  (ratio - 1 - log(ratio)) / 2
}

# Residuals are dense even if the data is sparse, so only the largest features are searched.
searched_features <- function(x) {
  if (ncol(x) <= pattern_features) {
    return(seq_len(ncol(x)))
  }
  sort(order(-Matrix::colSums(abs(x)))[seq_len(pattern_features)])
}

# Each component's misfit. `fits` hold the scores of these `rows` of the data alone.
score_patterns <- function(rows, fits, data, model, discrepancy, run) {
  found <- find_patterns(rows, fits, data, run)
  misfits <- lapply(found, function(pattern) variance_nats(pattern$ratio) * pattern$parts)
  Map(pattern_scores, misfits, fits, list(model))
}

# Each fit's strongest pattern: its variance `ratio`, and each component's `parts` in it.
find_patterns <- function(rows, fits, data, run) {
  x <- rows_of(data$x, rows)
  features <- searched_features(x)
  parameters <- lapply(parameters_of(fits), function(fit) {
    searched <- list(scores = fit$scores, loadings = rows_of(fit$loadings, features))
    searched$rates <- if (!is.null(fit[["rates"]])) rows_of(fit$rates, features)
    # Gaussian noise is standardised as the fit weighed it. Counts have no `sd`.
    if (!is.null(fit$sd)) {
      searched$sd <- (sqrt(data$noise %||% mean(fit$sd^2)) * (fit$sd > 0))[features]
    }
    with_groups(searched, rate_codes(data, rows), data)
  })
  if (length(features) < ncol(x)) {
    x <- x[, features, drop = FALSE]
  }
  noise <- data$noise[features][data$moments$scale[features] > 0]
  spectra <- c(spectra_tuning, white_noise = sum(noise))
  run_rust(rust_factor_patterns, x, parameters, count_pattern_tuning, spectra, run = run)
}

pattern_scores <- function(misfits, fit, model) {
  list(discrepancy = misfits, used = component_sizes(fit, model))
}
