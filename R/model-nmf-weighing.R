# How much each row of counts weighs in a robust fit.

weighing_of <- function(x) {
  totals <- sort(Matrix::rowSums(x), decreasing = TRUE)
  totals <- totals[totals > 0]
  filled <- length(x@x) / length(totals) / sum(diff(x@p) > 0)
  c(
    robust_tuning,
    list(
      most_total = totals[[min(length(totals), 1 + damped_rows(length(totals)))]],
      negative_binomial = filled >= least_filled_share
    )
  )
}

# What each row's counts are all multiples of. A few counts can share a divisor by chance.
row_divisors <- function(x) {
  divisors <- pmax(1, rust_value(rust_row_divisors(x)))
  chance <- divisors^(1 - tabulate(x@i + 1L, nrow(x)))
  ifelse(chance * nrow(x) < chance_of_multiples, divisors, 1)
}

# A row that was scaled up holds no more evidence than before, but its noise would pass for a
# component of its own. NULL if there is no such row.
row_multiples <- function(x, data) {
  divisors <- row_divisors(x)
  scaled <- which(divisors > 1)
  if (length(scaled) == 0) {
    return(NULL)
  }
  inform_acdc(
    "multiples",
    paste0(
      "The counts of ",
      count_of(length(scaled), users_word(data, "row")),
      " seem to have been multiplied, and are fitted as they were before: ",
      list_some(paste0(
        users_word(data, "row"),
        " ",
        vapply(scaled, name_rows, "", data = data),
        " (by ",
        big_number(divisors[scaled]),
        ")"
      )),
      "."
    )
  )
  divisors
}

divide_rows <- function(x, divisors) {
  if (!is.null(divisors)) {
    x@x <- x@x / divisors[x@i + 1L]
  }
  x
}

# A Poisson fit explains each row's total exactly. Weights and penalties leave it a little off.
match_totals <- function(scores, loadings, x) {
  fitted <- drop(scores %*% colSums(loadings))
  scores * ifelse(fitted > 0, unname(Matrix::rowSums(x)) / fitted, 0)
}
