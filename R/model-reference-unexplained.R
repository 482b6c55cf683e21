# The rows that a reference cannot explain, which are the sign of a process that it lacks.

# Their places among the rows in use, worst first. A row's error is one minus its cosine, less what
# Poisson noise adds. A large error need only exceed that noise. A smaller one must also stand out
# from the cohort's own errors and noise, which a process in many rows would have inflated.
unexplained_rows <- function(result) {
  counts <- as.matrix(result$data$x)
  parameters <- chosen_fit(result)$parameters
  means <- fitted_counts(parameters, rate_codes(result$data))
  totals <- rowSums(counts)
  errors <- 1 - row_cosines(counts, means) - totals / rowSums(counts^2) / 2
  noise <- parameters$dispersion
  variances <- means * (noise$base + noise$by_total * totals + noise$by_mean * means)
  squares <- rowSums((counts - means)^2)
  exceeds <- function(variances) {
    chance_of_squares(squares, variances) < unexplained_tuning$chance / nrow(counts)
  }
  unusual <- unexplained_tuning$times_typical * stats::median(errors, na.rm = TRUE)
  is_poor <- (errors > unexplained_tuning$large & exceeds(means)) |
    (errors > max(unexplained_tuning$notable, unusual) & exceeds(variances))
  intersect(order(-errors), which(is_poor))
}

# The chance that counts with these `variances` leave such a sum of `squares` in a row. It is a
# scaled chi-squared with the sum's own mean and variance (Satterthwaite).
chance_of_squares <- function(squares, variances) {
  expected <- rowSums(variances)
  spread <- rowSums(2 * variances^2 + variances)
  stats::pchisq(2 * squares * expected / spread, 2 * expected^2 / spread, lower.tail = FALSE)
}

# The problem and its remedy, or NULL. A K that was forced down explains its own poor fit.
describe_unexplained <- function(result) {
  is_whole <- max(chosen_scores(result)$discrepancy) <= reference_rule$tolerance
  rows <- if (is_whole) unexplained_rows(result)
  if (length(rows) == 0) {
    return(NULL)
  }
  layout <- result$data$layout
  names <- column_labels(layout$row_names, layout$rows[rows])
  say(c(
    "The reference may lack a process: {length(rows)} sample{?s} {?is/are} fitted poorly, down to a
     cosine of {signif(min(result$cosine[layout$rows[rows]]), 2)}: {some(names, 4)}.",
    "To look for it, fit `model_nmf()` with no `reference`, and name its signatures with
     `acdc_match(mix = TRUE)`."
  ))
}

warn_unexplained <- function(result) {
  words <- describe_unexplained(result)
  if (!is.null(words)) {
    warn_acdc("reference", words)
  }
}
