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
    abort_values(
      "counts",
      data,
      fractional,
      name,
      "fractional value",
      thousands_remedy(values, fractional) %||% c(remedy, fraction_remedy(data$x))
    )
  }
  if (max(0, values) > 1e12) {
    abort_values("range", data, values > 1e12, name, "enormous count", "Counts can reach 1e12.")
  }
}

# A point between thousands turns a few large counts into small numbers with three decimals.
thousands_remedy <- function(values, fractional) {
  odd <- values[fractional]
  has_decimals <- function(most) all(abs(odd - round(odd, most)) < 1e-9)
  are_few <- length(odd) <= sum(values > 0) / 2
  if (are_few && all(odd > 1 & odd < 1000) && has_decimals(3) && !has_decimals(1)) {
    paste0(
      "If ",
      format(odd[1], nsmall = 3),
      " means ",
      as.integer(round(1000 * odd[1])),
      ", a thousands separator was read as a decimal mark. Remove those from the file."
    )
  }
}

fraction_remedy <- function(x) {
  if (all(abs(Matrix::rowSums(x) - 1) < 0.01)) {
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
      paste0(
        "A typical sample has only ",
        count_of(typical, "count"),
        ", which is too low to tell any but the largest signatures apart, so K may be too small."
      ),
      "Pool similar samples, or use data with more counts, such as whole genomes."
    )
  }
}
