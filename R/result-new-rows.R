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
  if (is_list_of_tables(newdata) && is.null(batch) && engine_of(result$model)$takes_samples) {
    remedy <- "If each is a sample, give their names as `batch`. Otherwise `rbind()` them."
    abort_acdc("batch", "`newdata` is a list of tables.", remedy)
  }
  if (names_one_sample(batch, newdata, result$data$layout)) {
    batch <- factor(rep(batch, NROW(newdata)))
  }
  if (is.null(batch)) new_source(newdata) else table_source(newdata, batch, "newdata")
}

# Whether `batch` is the name of all the rows' sample. It could be a column's name that is misspelt,
# unless `newdata` has only the columns that were fitted.
names_one_sample <- function(batch, newdata, layout) {
  rlang::is_string(batch) &&
    !is_list_of_tables(newdata) &&
    !batch %in% colnames(newdata) &&
    (NROW(newdata) == 1 || NCOL(newdata) <= length(layout$columns))
}

# Returns the `layout`, and for each row in use its aligned `x`, whether it is `outside`, and the
# `most_confidence` that it may have.
read_new_rows <- function(source, fit, data, model) {
  new <- engine_of(model)$read_newdata(source$x, data)
  samples <- new_row_samples(source, new$layout, data)
  foreign <- foreign_space(new, fit, data, model)
  placed <- align_unfitted_samples(new, if (is.null(foreign)) samples, data)
  rows <- setdiff(seq_len(nrow(new$x)), placed$rows)
  rest <- list(x = rows_of(new$x, rows), lengths = new$lengths[rows])
  judged <- judge_as_fitted(rest, samples[rows], fit, data, model)
  if (length(placed$rows) > 0) {
    back <- order(c(rows, placed$rows))
    joined <- function(a, b) take_rows(if (is.matrix(a)) rbind(a, b) else c(a, b), back)
    judged <- Map(joined, judged, placed[names(judged)])
  }
  new[names(judged)] <- judged
  if (!is.null(foreign)) {
    new$outside[] <- TRUE
    new$most_confidence[] <- 0
    warn_foreign_space(foreign)
  } else if (any(new$outside)) {
    warn_outside(new, data, model, is.null(samples), placed$unsupported)
  }
  new
}

# For rows that are taken to be from the fitted samples.
judge_as_fitted <- function(new, samples, fit, data, model) {
  x <- align_as_fitted(new$x, samples, data)
  found <- gaps_from_fit(x, fit, data, model)
  outside <- lie_far_out(new, data) | found$gaps > 0
  limits <- confidence_limits(outside, found)
  doubted <- which(limits < 1)
  fitted <- doubted[are_fitted_rows(new$x[doubted, , drop = FALSE], data$x)]
  list(
    x = x,
    outside = replace(outside, fitted, FALSE),
    most_confidence = replace(limits, fitted, 1)
  )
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
