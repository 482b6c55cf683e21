#' Match components to a reference catalogue
#'
#' @description
#' Use this to name the signatures that you found, from COSMIC or another catalogue. A cosine of 0.9
#' or more is a close match. With `mix = TRUE`, each is explained as a mixture of up to three
#' references, or called new.
#'
#' ```r
#' tumours <- simulate_signatures(60, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, k = 3, model = model_nmf())
#' acdc_match(fit, tumours$components)
#' acdc_match(fit, tumours$components[1:2, ], mix = TRUE)
#' ```
#'
#' @details
#' By default each component gets a different reference, so a low cosine can also mean that the
#' nearest one was taken. As in the paper, the pairing minimises the sum of the cosine errors plus,
#' if `reference_scores` is given, `0.1 * tanh()` of the relative errors.
#'
#' @section Mixtures:
#' Signatures that act together in the same samples are often fitted as one component. `mix = TRUE`
#' fits each component by non-negative least squares, and a reference may serve several components.
#'
#' * Every reference and every pair is tried, then the best 50 pairs with every third reference.
#' * A component is **new** if no reference has a cosine of 0.9 with it, and no mixture 0.95. Its
#'   rows still show the reference or mixture that fell short.
#' * Each further part must halve the cosine error, or keep the component from being new. None is
#'   added once the cosine is 0.99.
#'
#' New means only that this catalogue does not explain the component. It may be noisy, or blend more
#' than three signatures, so check it with [acdc_stability()]. The reverse also happens: an unknown
#' signature passes as known if it resembles a reference, or a few together, as flat ones do.
#' Doubt the small parts of a mixture that only just reaches 0.95.
#'
#' A cosine follows the peaks, so a flat part beside a peaked one, such as SBS5 beside SBS1, can be
#' missed even at a large share. The limits suit mutational signatures. Smooth spectra of different
#' materials often have cosines above 0.9, so judge those by `cosine` and not by `new`.
#'
#' @param x A result of [acdc_select()] for a factorisation.
#' @param reference A numeric matrix or data frame of references by features. Features are matched
#'   by name if both sides have names. Mutation types may be in the rows and in any order, so a
#'   COSMIC file of substitutions, doublets or indels works as [read.delim()] or [read.csv()] gives
#'   it. They must be named on both sides, since tools differ in their order.
#' @param reference_scores `NULL`, or a numeric matrix or data frame of the true scores: samples by
#'   references, or references by samples with their names in the row names or first column. It
#'   cannot be used with `mix = TRUE`.
#' @param mix `TRUE` or `FALSE`: whether to explain each component as a mixture of references. It
#'   needs non-negative components and references. References that are all zero are ignored.
#' @return A data frame with a row for each component: `component`, `reference` (its name, or `NA`
#'   if there are too few), `cosine`, `cosine_error` (one minus the cosine) and, with
#'   `reference_scores`, `relative_error`: the difference in mean score, as a share of the true
#'   mean. The paper reports the largest of each error.
#'
#'   With `mix = TRUE` there is a row for each part of each component, largest share first:
#'
#'   * `component` and `reference`. The reference and its share are `NA` if none overlaps the
#'     component.
#'   * `share`: the part's share of the mixture's total, such as its mutations. A component's shares
#'     sum to 1, and do not depend on the scale of any reference.
#'   * `cosine` and `cosine_error`: of the component with its whole mixture.
#'   * `cosine_alone`: of the component with this reference alone.
#'   * `new`: `TRUE` if the mixture does not explain the component.
#' @examples
#' tumours <- simulate_signatures(150, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, k = 3, model = model_nmf(), seed = 1)
#' acdc_match(fit, tumours$components, tumours$scores)
#'
#' # Two known signatures that always act together, and one that the catalogue lacks.
#' known <- simulate_signatures(1, signatures = 6, seed = 2)$components
#' rownames(known) <- LETTERS[1:6]
#' acting <- rbind(0.6 * known["A", ] + 0.4 * known["B", ], known["C", ], known["F", ])
#' fit <- acdc_select(simulate_signatures(150, acting, seed = 1)$x, 3, model_nmf(), seed = 1)
#' parts <- acdc_match(fit, known[1:5, ], mix = TRUE)
#' parts
#' unique(parts$component[parts$new])
#' xtabs(share ~ component + reference, parts, subset = !new)
#' @export
acdc_match <- function(x, reference, reference_scores = NULL, mix = FALSE) {
  x <- as_current(x)
  if (!is_factorisation(x)) {
    abort_acdc("kind", "`x` has no components to match. Fit `model_nmf()` or `model_factor()`.")
  }
  if (check_flag(mix)) {
    check_mixable(x, reference_scores)
  }
  reference <- read_reference(reference, x$data$layout)
  if (mix) {
    return(match_mixtures(x$components, reference))
  }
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

# The cosine similarities, components by references.
cosines_with <- function(components, reference, model) {
  unit <- function(rows) rows / pmax(sqrt(rowSums(rows^2)), .Machine$double.xmin)
  cosines <- tcrossprod(unit(components), unit(reference))
  # A signed factor and its negative are the same factor.
  pmin(if (isFALSE(model$nonnegative)) abs(cosines) else cosines, 1)
}

# A matrix of named references by the fitted features.
read_reference <- function(reference, layout) {
  reference <- suppressMessages(types_to_columns(reference, "reference"))
  reference <- as_labelled_matrix(reference, "reference")
  names <- rownames(reference) %||% as.character(seq_len(nrow(reference)))
  cleaned <- clean_newdata(`rownames<-`(reference, names), layout, name = "reference")$x
  if (nrow(cleaned) == 0) {
    abort_argument("reference", "a table with at least one row", reference)
  }
  # A named vector becomes a row only now, and has no name of its own.
  `rownames<-`(cleaned, rownames(cleaned) %||% seq_len(nrow(cleaned)))
}

# The relative errors of the mean scores, components by references. Both sides are first put on the
# scale of components that sum to 1.
relative_errors <- function(fit, reference, scores) {
  scores <- as_labelled_matrix(scores, "reference_scores")
  names <- rownames(reference)
  found_in <- function(given) sum(!is.na(match_names(names, given)))
  if (found_in(rownames(scores)) > found_in(colnames(scores))) {
    scores <- t(scores)
  }
  # References without names of their own were numbered.
  wanted <- if (found_in(colnames(scores)) > 0 || !are_row_numbers(names)) names
  places <- match_by_name(wanted, colnames(scores), "reference_scores", "column")
  scores <- scores[, places %||% seq_len(ncol(scores)), drop = FALSE]
  valid <- ncol(scores) == length(names) && all(is.finite(scores))
  expected <- say("finite scores for {length(names)} reference{?s}")
  check_valid(scores, valid, expected, null = FALSE, "reference_scores")
  truth <- colMeans(scores) * rowSums(reference)
  fitted <- colMeans(fit$scores, na.rm = TRUE) * rowSums(fit$components)
  abs(outer(fitted, truth, "-")) / rep(pmax(abs(truth), .Machine$double.xmin), each = fit$k)
}
