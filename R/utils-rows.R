# Bounded samples of rows.

sample_rows <- function(n, most, seed) {
  if (n > most) with_seed(seed, sort(sample.int(n, most))) else seq_len(n)
}

rows_of <- function(x, rows) {
  if (length(rows) < nrow(x)) x[rows, , drop = FALSE] else x
}

sample_of <- function(x, most, run) {
  rows_of(x, sample_rows(nrow(x), most, run$seed))
}

# Evenly spaced, so that it draws no random numbers.
spaced_rows <- function(n, most = 20000) {
  round(seq(1, n, length.out = min(n, most)))
}
