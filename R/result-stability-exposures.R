# `acdc_stability()` of a fit to a reference. Each repeat draws every sample's counts anew, since
# leaving samples out would say nothing of their own exposures.

resampled_repeats <- list(
  one = function(fit, fraction, run) choose_on_resample(fit, run),
  measure = "presence",
  fraction = 1,
  further = function(fit, outcomes) list(exposures = exposure_intervals(fit, outcomes))
)

# One repeat's `k`, whether it has each of the fit's signatures as `similarity`, and their `shares`.
choose_on_resample <- function(fit, run) {
  data <- fit$data
  data$x <- with_seed(run$seed, resampled_counts(data$x, chosen_fit(fit)$parameters$dispersion))
  repeated <- rerun_on(fit, data, run)
  if (choice_origin(fit) == "fixed" && fit$k %in% repeated$candidates$k) {
    repeated <- c(repeated["k"], expose_candidate(repeated, best_candidate(repeated, fit$k)))
  }
  places <- match(colnames(fit$scores), colnames(repeated$scores))
  scores <- repeated$scores[data$layout$rows, , drop = FALSE]
  shares <- (scores / rowSums(scores))[, places, drop = FALSE]
  shares[is.na(shares)] <- 0
  list(k = repeated$k, similarity = as.double(!is.na(places)), shares = c(shares))
}

# Each count becomes a draw with that mean, and with the variance that the `noise` gives it.
resampled_counts <- function(x, noise) {
  totals <- Matrix::rowSums(x)[x@i + 1L]
  excess <- pmax(dispersion_index(noise, totals, x@x) - 1, 1e-8)
  x@x <- as.double(stats::rnbinom(length(x@x), size = x@x / excess, mu = x@x))
  Matrix::drop0(x)
}

# A row for each sample and signature. The interval holds the estimate, and nine repeats in ten.
exposure_intervals <- function(fit, outcomes) {
  layout <- fit$data$layout
  estimates <- fit$scores[layout$rows, , drop = FALSE]
  draws <- do.call(cbind, lapply(outcomes, `[[`, "shares")) * rowSums(estimates)
  tails <- 0.5 + c(-1, 1) * range_coverage / 2
  ends <- apply(draws, 1, stats::quantile, tails, names = FALSE, type = 6)
  data.frame(
    sample = (layout$row_names %||% seq_len(layout$n_rows))[layout$rows],
    signature = factor(colnames(estimates)[col(estimates)], colnames(estimates)),
    estimate = c(estimates),
    conf.low = pmin(ends[1, ], c(estimates)),
    conf.high = pmax(ends[2, ], c(estimates)),
    support = rowMeans(draws > 0)
  )
}
