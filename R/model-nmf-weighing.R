# How much each row of counts weighs in a robust fit.

# The constants of a robust fit, with the row total past which rows are downweighted, and whether
# the counts are dense enough for a negative binomial.
robust_weighing <- function(x) {
  totals <- sort(Matrix::rowSums(x), decreasing = TRUE)
  totals <- totals[totals > 0]
  most_total <- totals[[min(length(totals), 1 + damped_rows(length(totals)))]]
  filled <- length(x@x) / length(totals) / sum(diff(x@p) > 0)
  c(robust_tuning, most_total = most_total, negative_binomial = filled >= least_filled_share)
}

# Each row's greatest common divisor, or 1 if so few counts could share it by chance.
row_divisors <- function(x) {
  divisors <- pmax(1, call_rust(rust_row_divisors, x))
  chance <- divisors^(1 - tabulate(x@i + 1L, nrow(x)))
  ifelse(chance * nrow(x) < chance_of_multiples, divisors, 1)
}

divide_rows <- function(x, divisors) {
  x@x <- x@x / divisors[x@i + 1L]
  x
}

# Divides the rows that seem to have been multiplied, and records their `multiples`. Such a row
# holds no more evidence than before, but its noise would pass for a component.
with_multiples_divided <- function(data) {
  divisors <- row_divisors(data$x)
  scaled <- which(divisors > 1)
  if (length(scaled) == 0) {
    return(data)
  }
  rows <- paste0(input_row_labels(data, scaled), " (by ", big_number(divisors[scaled]), ")")
  inform_acdc(
    "multiples",
    "The counts of {input_noun(data, 'row')}{quantity(length(rows))}{?s} {some(rows)} seem to have
     been multiplied, and are fitted as they were before."
  )
  data$x <- divide_rows(data$x, divisors)
  data$multiples <- divisors
  data
}

# The scores, rescaled to reproduce each row's total. A Poisson fit does that exactly, but weights
# and penalties leave a robust one a little off. The loadings must sum to 1.
match_totals <- function(parameters, groups, x) {
  fitted <- rowSums(parameters$scores * counts_per_score(parameters, groups))
  parameters$scores * ifelse(fitted > 0, unname(Matrix::rowSums(x)) / fitted, 0)
}
