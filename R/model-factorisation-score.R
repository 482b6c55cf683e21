# Scores the components of a factorisation.

# Fits that are scored on the same number of rows share one sample of them.
score_factors <- function(fits, data, model, discrepancy, run) {
  most <- vapply(fits, scored_row_count, numeric(1), data, discrepancy)
  shared <- list(data = data, model = model, discrepancy = discrepancy, run = run)
  scores <- Map(score_sample, split(fits, most), sort(unique(most)), MoreArgs = shared)
  Map(with_sizes, fits, unsplit(scores, most), list(model))
}

with_sizes <- function(fit, score, model) {
  score$size <- component_sizes(fit, model)
  c(list(weight = fit$parameters$weights), score)
}

# How many rows use each component.
component_sizes <- function(fit, model) {
  scores <- fit$parameters$scores
  as.integer(if (model$skip_unused) colSums(scores != 0) else rep(nrow(scores), ncol(scores)))
}

# A rough fit is scored on fewer rows. If that hides its pattern it wins, and is then done in full.
scored_row_count <- function(fit, data, discrepancy) {
  enough <- if (isTRUE(fit$rough)) rough_pattern_rows(ncol(data$x))
  min(discrepancy$max_points, enough)
}

# Scores the fits on a sample of at `most` distinct rows.
score_sample <- function(fits, most, data, model, discrepancy, run) {
  distinct <- distinct_rows(data)
  rows <- distinct[sample_rows(length(distinct), most, run$seed)]
  x <- rows_of(data$x, rows)
  fits <- with_score_rows(fits, rows)
  if (is_pattern(discrepancy)) {
    return(score_patterns(x, fits, data, model, run))
  }
  # The paper's discrepancy draws each component's noise. Few rows get more draws, to average.
  draws <- min(50, ceiling(1200 / nrow(x)))
  sampling <- c(list(draws = draws), model["skip_unused"], discrepancy[c("bins", "debias")])
  run_rust(rust_factor_score, x, parameters_of(fits), sampling, run = run)
}
