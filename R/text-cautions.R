# The words for each code of R/select-diagnose.R. `print()` gives them all, and some also warn.

# The cause that completes each such warning's class.
warned_cautions <- c(
  few_rows = "few_rows",
  starts_late = "range",
  split_left = "range",
  pattern_left = "range",
  largest_chosen = "range",
  largest_wins_more = "range",
  poor_fit = "range",
  best_k_absent = "range"
)

# The problem, and then any remedy.
caution_words <- function(code, result) {
  k <- chosen_k(result)
  largest <- max(result$candidates$k)
  too_soon <- function(sign) {
    problem <- say("The largest candidate, K = {largest}, {sign}, so there may be more components.")
    c(problem, how_to_widen(result))
  }
  other_causes <- "Or the data may not suit: it may need a transform, or have repeated columns."
  switch(
    code,
    few_rows = say(c(
      "There are too few rows to tell: with {result$data$limits$most} distinct row{?s}, K = 1 is no
       evidence of one cluster.",
      "A cluster needs at least 5 rows. Plot the data, or add rows."
    )),
    starts_late = say(c(
      "The smallest candidate, K = {k}, was chosen, so there may be fewer components.",
      if (is.null(result$labeling)) "Try `k = 1:{largest}`." else "Add candidates with fewer."
    )),
    split_left = too_soon("was chosen, and still holds a split"),
    pattern_left = too_soon("still leaves a pattern in the noise"),
    largest_chosen = too_soon("was chosen"),
    largest_wins_more = too_soon("wins a wider range of rho than the chosen K"),
    poor_fit = ,
    unsuited_model = c(
      paste("No candidate fits well. There may be more components.", other_causes),
      how_to_widen(result)
    ),
    best_k_absent = say(c(
      "K = {score_table(result)$facts$best_k} fits much better, but is not a candidate.",
      "Add it to `k`, or leave `k` out."
    )),
    near_merge = describe_near_merge(result),
    near_split = describe_near_split(result),
    unestimated = say(
      "Too few rows to judge: {sum(!chosen_scores(result)$estimated)} component{?s}."
    ),
    biased = say(
      "The paper's estimator is well below zero here, which can hide clusters. Give the columns one
       scale with `scale()`, use fewer of them, or use `discrepancy_kl()`."
    ),
    rough_fit = say(
      "This fit is rough, since another K was chosen at first. Give `k = {k}` to `acdc_select()` for
       a full one."
    )
  )
}

# A sentence for each of the result's cautions that is among the `codes`.
describe_cautions <- function(result, codes = result$choice$cautions) {
  found <- intersect(result$choice$cautions, codes)
  vapply(found, function(code) caution_words(code, result)[1], "", USE.NAMES = FALSE)
}

warn_about_choice <- function(result) {
  calibration <- result$request$rho
  difference <- if (is_calibration(calibration)) {
    first_difference(calibrated_settings(result), calibration$settings)
  }
  if (!is.null(difference)) {
    warn_acdc(
      "calibration",
      "This fit differs from the calibration in its {difference}.",
      "Its rho may not carry over. Calibrate with the same settings."
    )
  }
  for (code in intersect(result$choice$cautions, names(warned_cautions))) {
    warn_acdc(warned_cautions[[code]], caution_words(code, result))
  }
}

# These do not depend on the rule, so choosing again does not repeat them.
warn_about_fits <- function(result) {
  failed <- result$candidates[result$candidates$status == "failed", ]
  if (nrow(failed) > 0) {
    warn_acdc(
      "fit",
      "K = {describe_range(failed$k)} could not be fitted: {failed$reason[1]}.",
      "The choice is among the others. See `$candidates`."
    )
  }
  unfinished <- result$candidates$k[are_flagged(result$fits, "score_unfinished")]
  if (length(unfinished) > 0) {
    warn_acdc(
      "convergence",
      "Sinkhorn's iteration ran out of steps for K = {describe_range(unfinished)}, so those
       discrepancies are rough.",
      "Raise `epsilon` in `discrepancy_sinkhorn()`, or lower its `penalty`."
    )
  }
}

how_to_widen <- function(result) {
  largest <- max(result$candidates$k)
  if (!is.null(result$labeling)) {
    "Add candidates with more components."
  } else if (largest < max_components) {
    say("Widen `k`, for example to `k = 1:{min(2 * largest, max_components)}`.")
  } else {
    "That is the limit. Run each of the larger clusters on its own."
  }
}

# Names the two clusters whose rows the next coarser candidate most often puts together.
describe_near_merge <- function(result) {
  coarser <- max(result$discrepancies$k[result$discrepancies$k < result$k])
  own <- factor(fitted_labels(result$choice$candidate, result), seq_len(result$k))
  overlap <- table(own, fitted_labels(best_candidate(result, coarser), result))
  together <- tcrossprod(overlap / pmax(rowSums(overlap), 1))
  together[lower.tri(together, diag = TRUE)] <- -1
  pair <- cluster_codes(c(arrayInd(which.max(together), dim(together))), user_given_names(result))
  sentences <- c(
    "The choice is close: clusters {pair} are in doubt, and could be one.",
    if (has_spatial_clusters(result)) "`update(fit, merge = c({toString(pair)}))` joins them."
  )
  paste(say(sentences), collapse = " ")
}

# Names the cluster with the largest discrepancy.
describe_near_split <- function(result) {
  worst <- cluster_codes(which.max(chosen_scores(result)$discrepancy), user_given_names(result))
  sentences <- c(
    "The choice is close: cluster {worst} is in doubt, and could be two.",
    if (has_spatial_clusters(result)) "`update(fit, split = {worst})` divides it."
  )
  paste(say(sentences), collapse = " ")
}
