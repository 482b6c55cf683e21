# Rows of a non-negative factorisation that repeat others. Copies share their noise, which would
# pass for a component, so each set is fitted and judged once.

# For each row, the row that stands for it. NULL if none is a copy, or under the paper's
# discrepancy.
copied_rows <- function(data, model) {
  if (!isTRUE(model$by_pattern)) {
    return(NULL)
  }
  first <- first_equal_rows(if (is.matrix(data$x)) data$x else row_hashes(data$x))
  repeats <- which(first != seq_along(first))
  if (length(repeats) == 0) {
    return(NULL)
  }
  by_chance <- nrow(data$x) * chance_of_repeat(data$x[repeats, , drop = FALSE]) >= chance_of_ties
  first[repeats[by_chance]] <- repeats[by_chance]
  announce_copies(first, data)
}

# Two sums with unrelated weights tell the rows of a sparse matrix apart, without making it dense.
row_hashes <- function(x) {
  as.matrix(x %*% with_seed(1, matrix(stats::runif(2 * ncol(x)), ncol = 2)))
}

# The most that the chance of a second row like each could be, were its values Poisson counts.
chance_of_repeat <- function(x) {
  x <- compress(list(x = x))$x
  counts <- ceiling(abs(x@x))
  x@x <- stats::dpois(counts, counts, log = TRUE)
  exp(Matrix::rowSums(x))
}

# Fits of the distinct rows, with scores for every row.
with_copied_scores <- function(fits, data) {
  if (is.null(data$originals)) {
    return(fits)
  }
  places <- match(data$originals, distinct_rows(data))
  lapply(fits, function(fit) {
    fit$parameters$scores <- fit$parameters$scores[places, , drop = FALSE]
    fit
  })
}
