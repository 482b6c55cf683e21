# Scores the components of a factorisation.

rows_using <- function(scores, model) {
  as.integer(if (model$skip_unused) colSums(scores != 0) else rep(nrow(scores), ncol(scores)))
}

# The paper's discrepancy.
score_drawn_noise <- function(x, fits, model, discrepancy, run) {
  # Few rows get more draws, which average out the noise of drawing.
  spec <- list(
    draws = min(50, ceiling(1200 / nrow(x))),
    skip_unused = model$skip_unused,
    bins = discrepancy$bins,
    debias = discrepancy$debias
  )
  run_rust(rust_factor_score, x, spec, parameters_of(fits), run = run, task = "Scoring")
}

# The fits, with the scores of these rows alone.
for_rows <- function(fits, rows) {
  lapply(fits, function(fit) {
    fit$parameters$scores <- rows_of(fit$parameters$scores, rows)
    fit
  })
}

score_factors <- function(fits, data, model, discrepancy, run) {
  scores <- if (is_pattern(discrepancy) && isTRUE(data$signed)) {
    lapply(fits, function(fit) {
      list(discrepancy = fit$pattern$misfit, used = rows_using(fit$parameters$scores, model))
    })
  } else {
    most <- vapply(fits, scored_row_count, numeric(1), data, discrepancy)
    shared <- list(data = data, model = model, discrepancy = discrepancy, run = run)
    unsplit(Map(score_sample, split(fits, most), sort(unique(most)), MoreArgs = shared), most)
  }
  Map(
    function(fit, score) {
      score$size <- rows_using(fit$scores, model)
      c(list(weight = fit$weights), score)
    },
    parameters_of(fits),
    scores
  )
}

# Fewer rows can only hide a hasty fit's pattern. It then wins, and is fitted and judged in full.
scored_row_count <- function(fit, data, discrepancy) {
  enough <- if (isTRUE(fit$hasty)) hasty_pattern_rows(ncol(data$x))
  min(discrepancy$max_points, enough)
}

score_sample <- function(fits, most, data, model, discrepancy, run) {
  distinct <- distinct_rows(data)
  rows <- distinct[sample_rows(length(distinct), most, run$seed)]
  if (is_pattern(discrepancy)) {
    score_patterns(rows_of(data$x, rows), for_rows(fits, rows), data, model, run)
  } else {
    score_drawn_noise(rows_of(data$x, rows), for_rows(fits, rows), model, discrepancy, run)
  }
}
