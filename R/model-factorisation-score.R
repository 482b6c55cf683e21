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
  rows <- sample_distinct_rows(data, most, run)
  score <- measure_of(discrepancy)$score_factors
  score(rows, with_score_rows(fits, rows), data, model, discrepancy, run)
}
