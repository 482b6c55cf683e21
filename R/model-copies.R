# Rows that repeat others. Copies are each other's nearest neighbours and share their noise, so they
# would pass for a component. The tree, regressions and factorisations count each set once.
#
# `originals` gives the row that stands for each row: itself, unless it is a copy. Rows that are
# equal by chance are data, and each kind of model has its own test for that.

# For each row, the first row that is equal to it.
first_equal_rows <- function(x) {
  call_rust(rust_first_equal_rows, plain_doubles(x))
}

# The `originals` of measurements. In a few rounded columns, rows can be equal by chance.
originals_of <- function(x) {
  first <- first_equal_rows(x)
  distinct <- which(first == seq_along(first))
  if (length(distinct) == nrow(x)) {
    return(first)
  }
  is_copied <- tabulate(first, nrow(x)) > 1
  is_copied[is_copied] <- is_unlikely_twice(x, which(is_copied), distinct)
  if (mean(is_copied[distinct]) > copied_share) {
    first
  } else {
    ifelse(is_copied[first], first, seq_along(first))
  }
}

# Whether chance would seldom give each of these `rows` again, if the columns of the `distinct` rows
# were independent.
is_unlikely_twice <- function(x, rows, distinct) {
  expected <- rep(length(distinct), length(rows))
  for (j in seq_len(ncol(x))) {
    values <- x[distinct, j]
    levels <- sort(unique(values))
    # A continuous column could take many more values than it shows.
    shown <- if (length(levels) > 1) min(diff(levels)) / stats::median(diff(levels)) else 1
    counts <- tabulate(match(values, levels))[match(x[rows, j], levels)]
    expected <- expected * shown * counts / length(distinct)
    if (all(expected < chance_of_ties)) break
  }
  expected < chance_of_ties
}

# The `originals` of a regression, or NULL unless much of the table is repeated. A few rows that
# occur often, such as the zeros of each treatment arm, are data.
regression_originals <- function(x) {
  originals <- originals_of(x)
  repeats <- tabulate(originals)
  if (mean(repeats[repeats > 0] > 1) > copied_share) originals
}

# The `originals` of a non-negative factorisation, or NULL if there are no copies. The paper's
# discrepancy keeps every row.
factorisation_originals <- function(x, model) {
  if (!isTRUE(model$by_pattern)) {
    return(NULL)
  }
  originals <- first_equal_rows(if (is.matrix(x)) x else row_hashes(x))
  repeats <- which(duplicated(originals))
  if (length(repeats) > 0) {
    by_chance <- repeats[nrow(x) * chance_of_repeat(take_rows(x, repeats)) >= chance_of_ties]
    originals[by_chance] <- by_chance
  }
  if (anyDuplicated(originals)) originals
}

# Two sums with random weights tell the rows of a sparse matrix apart, without making it dense.
row_hashes <- function(x) {
  as.matrix(x %*% with_seed(1, matrix(stats::runif(2 * ncol(x)), ncol = 2)))
}

# An upper bound on the chance of drawing each row again, if its values are Poisson counts.
chance_of_repeat <- function(x) {
  x <- as_sparse_counts(x)
  counts <- ceiling(abs(x@x))
  x@x <- stats::dpois(counts, counts, log = TRUE)
  exp(Matrix::rowSums(x))
}

distinct_rows <- function(data) {
  if (is.null(data$originals)) seq_len(nrow(data$x)) else which(!duplicated(data$originals))
}

distinct_x <- function(data) {
  rows_of(data$x, distinct_rows(data))
}

sample_distinct_rows <- function(data, most, run) {
  distinct <- distinct_rows(data)
  distinct[sample_rows(length(distinct), most, run$seed)]
}

distinct_data <- function(data) {
  if (is.null(data$originals)) data else subset_data(data, distinct_rows(data))
}

# A tree keeps only its counts of exact `copies` and of close `replicates`.
count_copies <- function(data) {
  sum(data$tree$copies, data$tree$replicates, duplicated(data$originals))
}

# Such as "600 rows that repeat others", or NULL.
describe_copies <- function(data) {
  count <- count_copies(data)
  verb <- if (isTRUE(data$tree$replicates > 0)) "closely repeat" else "repeat"
  if (count > 0) {
    say("{input_count(data, 'row', count)} that {verb}{quantity(count)}{?s another/ others}")
  }
}

# A few repeats hardly matter to a tree, so those are left to `print()`.
inform_copies <- function(data) {
  if (!is.null(data$originals) || count_copies(data) >= 0.1 * NROW(data$x)) {
    rows <- some(input_row_labels(data, duplicated(data$originals)))
    inform_acdc(
      "copies",
      "`x` has {describe_copies(data)}{if (length(rows) > 0) ': '}{rows}. All are in the result, but
       repeats are no evidence, so each set counted once."
    )
  }
}
