# Whether `model_factor()` unmixes a table, or gives it a factor analysis.

# "amounts" are unmixed. "signed" values are not, nor are "items", though none is negative.
factor_kind <- function(data, negative_share, model, run) {
  if (!is.null(model$nonnegative)) {
    if (model$nonnegative) "amounts" else "signed"
  } else if (negative_share > most_negative_share) {
    "signed"
  } else if (isTRUE(model$seeks_items) && holds_items(data, run)) {
    "items"
  } else {
    "amounts"
  }
}

# Whether columns without negative values are test or questionnaire items, each with much noise of
# its own, and not amounts or the bands of a spectrum.
holds_items <- function(data, run) {
  varying <- sum(data$moments$scale > 0)
  analysable <- varying >= 3 && ncol(data$x) <= min(nrow(data$x), most_items)
  if (!is.matrix(data$x) || !analysable) {
    return(FALSE)
  }
  x <- sample_of(data$x, factor_start_rows, run)
  if (length(unique(x[!is.na(x)])) <= most_answers) {
    return(TRUE)
  }
  correlation <- correlation_of(x, data$moments, run)
  diag(correlation) <- 0
  variation <- stats::median(data$moments$scale / data$moments$centre, na.rm = TRUE)
  variation < most_score_variation && stats::median(apply(correlation, 1, max)) < band_correlation
}
