# Reads new rows for a model of clusters: aligns them, and says which are outside the fitted data.

# The new rows as a `source`, with any `batch`. An object gives what the `result` was fitted on.
new_rows_source <- function(newdata, batch, result) {
  if (!is.null(batch)) {
    check_takes_samples(batch, result)
    if (is.null(newdata)) {
      abort_argument("batch", "NULL without `newdata`", batch, "Fitted rows have their samples.")
    }
  }
  if (reads_as_cells(newdata, result)) {
    return(new_cells_source(newdata, batch, result))
  }
  newdata <- as_rows(newdata, result$data$layout)
  # One row's sample is one string, as the name of a column is.
  if (NROW(newdata) == 1 && rlang::is_string(batch) && !batch %in% colnames(newdata)) {
    batch <- factor(batch)
  }
  if (is.null(batch)) new_source(newdata) else table_source(newdata, batch, "newdata")
}

# Returns the `layout`, and for each row in use its aligned `x`, whether it is `outside`, and the
# `most_confidence` that it may have.
read_new_rows <- function(source, fit, data, model) {
  new <- engine_of(model)$read_newdata(source$x, data)
  samples <- new_row_samples(source, new$layout, data)
  is_foreign <- engine_of(model)$has_geometry && is_own_pca(new, data)
  placed <- align_unfitted_samples(new, if (!is_foreign) samples, data)
  rows <- setdiff(seq_len(nrow(new$x)), placed$rows)
  rest <- list(x = rows_of(new$x, rows), lengths = new$lengths[rows])
  judged <- judge_as_fitted(rest, samples[rows], fit, data, model)
  if (length(placed$rows) > 0) {
    back <- order(c(rows, placed$rows))
    joined <- function(a, b) take_rows(if (is.matrix(a)) rbind(a, b) else c(a, b), back)
    judged <- Map(joined, judged, placed[names(judged)])
  }
  new[names(judged)] <- judged
  if (is_foreign) {
    new$outside[] <- TRUE
    warn_own_pca()
  } else if (any(new$outside)) {
    warn_outside(new, data, model, is.null(samples), placed$unsupported)
  }
  new$most_confidence[new$outside] <- 0
  new
}

# For rows that are taken to be from the fitted samples.
judge_as_fitted <- function(new, samples, fit, data, model) {
  x <- align_as_fitted(new$x, samples, data)
  outside <- lie_far_out(new, data) | lie_in_gaps(x, fit, data, model)
  if (any(outside)) {
    outside[outside] <- !are_fitted_rows(new$x[outside, , drop = FALSE], data$x)
  }
  list(x = x, outside = outside, most_confidence = rep(1, nrow(x)))
}

# Each new row's `classification` and `confidence`, and whether it is `outside` the fitted data.
assign_new_rows <- function(object, new) {
  assigned <- assign_with_confidence(object, new$x)
  assigned$confidence <- pmin(assigned$confidence, new$most_confidence)
  c(assigned, new["outside"])
}

# A row that is outside is in no cluster, so none is made likely. Their order stays.
flatten_outside <- function(probabilities, outside) {
  probabilities[outside, ] <- 0.99 / ncol(probabilities) + 0.01 * probabilities[outside, ]
  probabilities
}
