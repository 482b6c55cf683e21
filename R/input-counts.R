# What a model of counts asks of its input.

# With fewer in a typical row, the Poisson noise hides all but the largest components.
least_typical_count <- 40

check_raw_counts <- function(data, name = "x") {
  values <- stored_values(data$x)
  remedy <- "A Poisson model needs raw counts: no normalising, scaling or pseudocounts."
  if (min(0, values) < 0) {
    abort_values("counts", data, values < 0, name, "negative value", remedy)
  }
  fractional <- values != floor(values)
  if (any(fractional)) {
    remedy <- c(remedy, remedy_for_fractions(data$x, values[fractional]))
    abort_values("counts", data, fractional, name, "fractional value", remedy)
  }
  if (max(0, values) > 1e12) {
    abort_values("range", data, values > 1e12, name, "enormous count", "Counts can reach 1e12.")
  }
}

# By where the `odd` values of `x` came from. A few with three decimals were thousands, as in 1.885.
remedy_for_fractions <- function(x, odd) {
  has_decimals <- function(most) all(abs(odd - round(odd, most)) < 1e-9)
  are_few <- length(odd) <= sum(stored_values(x) > 0) / 2
  if (are_few && all(odd > 1 & odd < 1000) && has_decimals(3) && !has_decimals(1)) {
    say(
      "If {format(odd[1], nsmall = 3)} means {as_words(round(1000 * odd[1]))}, a thousands separator
       was read as a decimal mark. Remove those from the file."
    )
  } else if (all(abs(Matrix::rowSums(x) - 1) < 0.01)) {
    "These are proportions. If they are known signatures, give them to `acdc_match()` with a fit."
  } else {
    "If these are estimated counts, or were corrected for ambient RNA, use `round(x)`."
  }
}

warn_low_counts <- function(data) {
  totals <- Matrix::rowSums(data$x)
  typical <- stats::median(totals[totals > 0])
  if (typical < min(least_typical_count, ncol(data$x))) {
    warn_acdc(
      "low_counts",
      "A typical sample has only {typical} count{?s}. That hides all but the largest signatures, so
       K may be too small.",
      "Pool similar samples, or use data with more counts, such as whole genomes."
    )
  }
}
