# Samples and groups of rows.

# At most `most` of the row numbers, drawn at random and kept in order.
sample_rows <- function(n, most, seed) {
  if (n > most) with_seed(seed, sort(sample.int(n, most))) else seq_len(n)
}

# The same, but evenly spaced, so that no random numbers are drawn.
spaced_rows <- function(n, most = 20000) {
  round(seq(1, n, length.out = min(n, most)))
}

# Subsets `x` by sorted, distinct `rows`, without a copy if they are all of its rows.
rows_of <- function(x, rows) {
  if (length(rows) < nrow(x)) x[rows, , drop = FALSE] else x
}

sample_of <- function(x, most, run) {
  rows_of(x, sample_rows(nrow(x), most, run$seed))
}

# The contingency table of two vectors of group codes, which are whole numbers from 1.
count_pairs <- function(a, b, a_count = max(a), b_count = max(b)) {
  matrix(as.double(tabulate(a + a_count * (b - 1L), a_count * b_count)), a_count)
}

# The sum of the `values` for each code from 1 to `count`.
sum_by <- function(values, codes, count) {
  replace(numeric(count), unique(codes), rowsum(values, codes, reorder = FALSE))
}

# As `count_pairs()`, but it sums the `values`.
sum_by_pair <- function(values, a, b, a_count, b_count) {
  matrix(sum_by(values, a + a_count * (b - 1L), a_count * b_count), a_count)
}

# A row of column means for each code that occurs, in order.
group_means <- function(x, codes, weights = NULL) {
  sums <- rowsum(if (is.null(weights)) x else x * weights, codes)
  sums / as.vector(rowsum(weights %||% rep(1, nrow(x)), codes))
}

# The names of a vector, or of a table's rows unless those are automatic.
names_of_rows <- function(x) {
  if (is.data.frame(x)) {
    given_row_names(x)
  } else if (is.null(dim(x))) {
    names(x)
  } else {
    rownames(x)
  }
}

with_row_names <- function(values, names) {
  if (is.null(dim(values))) {
    names(values) <- names
  } else if (!is.null(names %||% names_of_rows(values))) {
    rownames(values) <- if (is.data.frame(values) && !are_unique(names)) NULL else names
  }
  values
}
