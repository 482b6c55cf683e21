# The rows that a reference cannot explain, which are the sign of a process that it lacks.

# Their places among the `counts`, worst first. A row's error is one minus its cosine, less what
# Poisson noise adds. A large error need only exceed that noise. A smaller one must also stand out
# from the cohort's own errors and noise, which a process in many rows would have inflated.
unexplained_rows <- function(counts, means, cosines, noise) {
  totals <- rowSums(counts)
  errors <- 1 - cosines - totals / rowSums(counts^2) / 2
  variances <- means * dispersion_index(noise, totals, means)
  squares <- rowSums((counts - means)^2)
  exceeds <- function(variances) {
    chance_of_squares(squares, variances) < unexplained_tuning$chance / nrow(counts)
  }
  unusual <- unexplained_tuning$times_typical * stats::median(errors, na.rm = TRUE)
  is_poor <- (errors > unexplained_tuning$large & exceeds(means)) |
    (errors > max(unexplained_tuning$notable, unusual) & exceeds(variances))
  intersect(order(-errors), which(is_poor))
}

# A count's variance over its mean, in a row of that total.
dispersion_index <- function(noise, totals, means) {
  noise$base + noise$by_total * totals + noise$by_mean * means
}

# The chance that counts with these `variances` leave such a sum of `squares` in a row. It is a
# scaled chi-squared with the sum's own mean and variance (Satterthwaite).
chance_of_squares <- function(squares, variances) {
  expected <- rowSums(variances)
  spread <- rowSums(2 * variances^2 + variances)
  stats::pchisq(2 * squares * expected / spread, 2 * expected^2 / spread, lower.tail = FALSE)
}

# The rows `x` in these `groups`, as a fit's `parameters` explain them: each one's `cosine`, and a
# clause on the `poor` ones, or NULL.
judge_exposures <- function(parameters, x, groups, layout) {
  counts <- as.matrix(x)
  means <- fitted_counts(parameters, groups)
  cosines <- row_cosines(counts, means)
  rows <- unexplained_rows(counts, means, cosines, parameters$dispersion)
  names <- column_labels(layout$row_names, layout$rows[rows])
  poor <- if (length(rows) > 0) {
    say(
      "{length(rows)} sample{?s} {?is/are} fitted poorly, down to a cosine of
       {signif(min(cosines[rows]), 2)}: {some(names, 4)}"
    )
  }
  list(cosine = restore_rows(cosines, layout), poor = poor)
}

# The problem and its remedy, or NULL. A K that was forced down explains its own poor fit, so the
# rows are judged by a set that is large enough.
describe_unexplained <- function(result) {
  worst <- tapply(result$discrepancies$discrepancy, result$discrepancies$candidate, max)
  enough <- which(worst <= reference_rule$tolerance & seq_along(worst) >= result$choice$candidate)
  data <- result$data
  poor <- if (length(enough) > 0) {
    judge_exposures(result$fits[[enough[1]]]$parameters, data$x, rate_codes(data), data$layout)$poor
  }
  if (!is.null(poor)) {
    say(c(
      "The reference may lack a process: {poor}.",
      "To look for it, fit `model_nmf()` with no `reference`, and name its signatures with
       `acdc_match(mix = TRUE)`."
    ))
  }
}

warn_unexplained <- function(result) {
  words <- describe_unexplained(result)
  if (!is.null(words)) {
    warn_acdc("reference", words)
  }
}

# The cosines of new rows. It warns of those that need a signature that the cohort had not.
judge_new_exposures <- function(parameters, x, groups, layout) {
  judged <- judge_exposures(parameters, x, groups, layout)
  if (!is.null(judged$poor)) {
    warn_acdc(
      "reference",
      "The chosen signatures do not explain `newdata`: {judged$poor}.",
      "Fit those with the whole reference, by `acdc_select()`."
    )
  }
  judged$cosine
}
