# New rows that belong to no fitted cluster: those that are far out, and the
# clusters that they form. R/result-gaps.R finds those that lie between the fitted rows.

# Whether each row of `x` is one of the `fitted`. Only those that match in two columns are compared.
are_fitted_rows <- function(x, fitted) {
  keys <- lapply(list(new = x, fitted = fitted), coordinate_keys)
  rows <- which(keys$new %in% keys$fitted)
  alike <- fitted[keys$fitted %in% keys$new[rows], , drop = FALSE]
  first <- if (length(rows) > 0) first_equal_rows(rbind(alike, x[rows, , drop = FALSE]))
  replace(logical(nrow(x)), rows, first[nrow(alike) + seq_along(rows)] <= nrow(alike))
}

# Whether each new row is much farther from the centre than any fitted row. It tests against a
# sample of those first, for speed, and against all only if any row fails.
lie_far_out <- function(new, data) {
  is_far <- exceed_outer_limit(new, subset_data(data, spaced_rows(nrow(data$x))))
  if (any(is_far)) is_far & exceed_outer_limit(new, data) else is_far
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

# Clusters the rows `x` that are outside, beside some `fitted` rows, as the default would. They are
# numbered by size, and a row in a group too small to count gets NA.
cluster_outside <- function(x, fitted, is_cells, run = fixed_run()) {
  if (nrow(x) < least_sample_rows) {
    return(rep(NA_integer_, nrow(x)))
  }
  pooled <- rbind(x, sample_of(fitted, tree_tuning$pilot_rows, run))
  labels <- sketch_labels(pooled, is_cells, run)
  sizes <- tabulate(labels[seq_len(nrow(x))])
  match(labels[seq_len(nrow(x))], order(-sizes)[seq_len(sum(sizes >= least_sample_rows))])
}
