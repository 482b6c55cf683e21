# Notices when the candidates may stop too soon.

# Why they may, or NULL.
narrow_range_reason <- function(object) {
  tried <- object$candidates$k[competitors(object)]
  largest <- max(tried)
  # The finest candidate of a sweep that `k` did not cut short is as fine as the data allows.
  exhausted <- isTRUE(chosen_fit(object)$exhaustive) || largest < max(object$candidates$k)
  if (exhausted || largest == min(tried)) {
    return(NULL)
  }
  if (is_separation(object$discrepancy)) {
    reason_from_splits(object, largest)
  } else {
    reason_from_intervals(object, largest)
  }
}

reason_from_splits <- function(object, largest) {
  if (chosen_k(object) == largest && max(chosen_components(object)$discrepancy) > object$rho) {
    "was chosen, and still holds a split"
  }
}

reason_from_intervals <- function(object, largest) {
  won <- object$intervals[object$intervals$k == largest, ]
  choice <- object$choice
  if (chosen_k(object) == largest) {
    "was chosen"
  } else if (sum(won$to - won$from) > max(choice$to - choice$from, choice$min_width)) {
    "wins a wider range of rho than the chosen K"
  } else if (nothing_fits(object)) {
    "still fits poorly, as all do"
  }
}

nothing_fits <- function(object) {
  # Only these discrepancies say what a poor fit is.
  judged <- is_factorisation(object) || object$discrepancy$method == "knn"
  object$discrepancies$discrepancy[!object$discrepancies$estimated] <- 0
  judged && min(mean_misfits(object)) > object$defaults$poor_fit
}

warn_narrow_range <- function(object) {
  reason <- narrow_range_reason(object)
  if (is.null(reason)) {
    return(invisible())
  }
  largest <- max(object$candidates$k)
  warn_acdc(
    "range",
    paste0(
      "The largest candidate, K = ",
      largest,
      ", ",
      reason,
      ", so there may be more components."
    ),
    engine_of(object$model)$widen %||%
      if (largest < max_components) {
        paste0("Widen `k`, for example to `k = 1:", min(2 * largest, max_components), "`.")
      } else {
        "That is the limit. Run each of the larger clusters on its own."
      }
  )
}
