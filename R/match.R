#' Match components to a reference catalogue
#'
#' @description
#' Use this to name the signatures that you found, from COSMIC or another catalogue. A cosine of 0.9
#' or more is a close match.
#'
#' ```r
#' tumours <- simulate_signatures(60, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, k = 3, model = model_nmf())
#' acdc_match(fit, tumours$components)
#' ```
#'
#' @details
#' Each component gets a different reference, so a low cosine can also mean that the nearest one was
#' taken. As in the paper, the pairing minimises the sum of the cosine errors plus, if
#' `reference_scores` is given, `0.1 * tanh()` of the relative errors.
#'
#' @param x A result of [acdc_select()] for a factorisation.
#' @param reference A numeric matrix or data frame of references by features. Features are matched
#'   by name if both sides have names. Mutation types may be in the rows and in any order, so a
#'   COSMIC file of substitutions, doublets or indels works as [read.delim()] or [read.csv()] gives
#'   it.
#' @param reference_scores `NULL`, or a numeric matrix or data frame of the true scores: samples by
#'   references, or references by samples with their names in the row names or first column.
#' @return A data frame with a row for each component: `component`, `reference` (its name, or `NA`
#'   if there are too few), `cosine`, `cosine_error` (one minus the cosine) and, with
#'   `reference_scores`, `relative_error`: the difference in mean score, as a share of the true
#'   mean. The paper reports the largest of each error.
#' @examples
#' tumours <- simulate_signatures(150, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, k = 3, model = model_nmf(), seed = 1)
#' acdc_match(fit, tumours$components, tumours$scores)
#' @export
acdc_match <- function(x, reference, reference_scores = NULL) {
  x <- as_current(x)
  if (!is_factorisation(x)) {
    abort_acdc(
      "kind",
      "`x` has no components to match, since it is not a factorisation.",
      "Fit `model_nmf()` or `model_factor()`."
    )
  }
  reference <- read_reference(reference, x$data$layout)
  cosines <- cosines_with(x$components, reference, x$model)
  errors <- if (!is.null(reference_scores)) relative_errors(x, reference, reference_scores)
  cost <- 1 - cosines + 0.1 * tanh(errors %||% 0)
  spare <- matrix(0, x$k, max(0, x$k - nrow(reference)))
  matched <- as.integer(clue::solve_LSAP(cbind(cost, spare)))
  pairs <- cbind(seq_len(x$k), replace(matched, matched > nrow(reference), NA))
  table <- data.frame(
    component = seq_len(x$k),
    reference = rownames(reference)[pairs[, 2]],
    cosine = cosines[pairs],
    cosine_error = 1 - cosines[pairs]
  )
  table$relative_error <- errors[pairs]
  table
}

# Components by references.
cosines_with <- function(components, reference, model) {
  unit <- function(rows) rows / pmax(sqrt(rowSums(rows^2)), .Machine$double.xmin)
  cosines <- tcrossprod(unit(components), unit(reference))
  # A signed factor and its negative are the same factor.
  pmin(if (isFALSE(model$nonnegative)) abs(cosines) else cosines, 1)
}

read_reference <- function(reference, layout) {
  reference <- as_labelled_matrix(
    suppressMessages(types_to_columns(reference, "reference")),
    "reference"
  )
  names <- rownames(reference) %||% as.character(seq_len(nrow(reference)))
  cleaned <- clean_newdata(`rownames<-`(reference, names), layout, name = "reference")$x
  if (nrow(cleaned) == 0) {
    abort_argument("reference", "a table with at least one row", reference)
  }
  cleaned
}

# Components by references. Both sides are put on the scale of components that sum to 1.
relative_errors <- function(fit, reference, scores) {
  scores <- as_labelled_matrix(scores, "reference_scores")
  if (
    all(rownames(reference) %in% rownames(scores)) &&
      !all(rownames(reference) %in% colnames(scores))
  ) {
    scores <- t(scores)
  }
  if (all(rownames(reference) %in% colnames(scores))) {
    scores <- scores[, rownames(reference), drop = FALSE]
  }
  if (ncol(scores) != nrow(reference) || !all(is.finite(scores))) {
    abort_argument(
      "reference_scores",
      paste("finite scores for", count_of(nrow(reference), "reference")),
      scores
    )
  }
  truth <- colMeans(scores) * rowSums(reference)
  fitted <- colMeans(fit$scores, na.rm = TRUE) * rowSums(fit$components)
  abs(outer(fitted, truth, "-")) / rep(pmax(abs(truth), .Machine$double.xmin), each = fit$k)
}
