# Flags new rows that lie far from all fitted rows, which a model labels as confidently as any.

# Reads new rows for a model of clusters, and adds whether each is `outside`.
read_new_rows <- function(newdata, data, model) {
  new <- engine_of(model)$read_newdata(newdata, data)
  new$outside <- lie_outside(new, data)
  if (any(new$outside)) {
    warn_acdc(
      "outside",
      "`newdata` has {sum(new$outside)} row{?s} far outside the fitted data, where labels and
       probabilities mean little: {some(input_row_labels(new, new$outside))}.",
      "Check that it has the units, scaling and transformation of the fitted data.",
      "`augment(fit, newdata = )` marks such rows in `.outside`."
    )
  }
  with_samples(new, newdata, data)
}

# Tests against a sample of the fitted rows first, for speed, and against all only if any row fails.
lie_outside <- function(new, data) {
  outside <- exceed_outer_limit(new, subset_data(data, spaced_rows(nrow(data$x))))
  if (any(outside)) outside & exceed_outer_limit(new, data) else outside
}

# Whether each new row's distance from the centre passes the limit, with the columns standardised.
exceed_outer_limit <- function(new, data) {
  # The normalisation of cells is undone, since a far cell differs mainly in its length.
  column <- function(rows, j) rows$x[, j] * (rows$lengths %||% 1)
  fitted_squares <- new_squares <- 0
  for (j in seq_len(ncol(data$x))) {
    values <- column(data, j)
    centre <- mean(values)
    spread <- max(mean(abs(values - centre)), .Machine$double.xmin)
    fitted_squares <- fitted_squares + ((values - centre) / spread)^2
    new_squares <- new_squares + ((column(new, j) - centre) / spread)^2
  }
  unname(sqrt(new_squares) > outer_limit(sqrt(fitted_squares)))
}

# The farthest fitted row's distance, times a margin. The margin grows with the ratio of that
# distance to an upper quantile, since new rows from a heavy tail can lie farther still.
outer_limit <- function(distances) {
  n <- length(distances)
  rank <- n - min(max(n %/% 10, 10), n %/% 2, 100)
  margin <- (max(distances) / sort(distances, partial = rank)[rank])^2
  max(distances) * min(max(margin, 1.5), 10)
}
