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
  won <- object$intervals[object$intervals$k == largest, ]
  choice <- object$choice
  if (object$k == largest) {
    "was chosen"
  } else if (sum(won$to - won$from) > max(choice$to - choice$from, choice$min_width)) {
    "wins a wider range of rho than the chosen K"
  } else if (nothing_fits(object)) {
    "still fits poorly, as all do"
  }
}

nothing_fits <- function(object) {
  parts <- object$discrepancies
  least_misfit <- min(tapply(
    parts$weight * parts$discrepancy * parts$estimated,
    parts$candidate,
    sum
  ))
  # Only these discrepancies say what a poor fit is.
  poor <- if (is_factorisation(object)) {
    5
  } else if (object$discrepancy$method == "knn") {
    2
  } else {
    Inf
  }
  parts$estimated[1] && least_misfit > poor * max(object$rule$width_floor, mixture_rule$width_floor)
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
      paste0("Widen `k`, for example to `k = 1:", min(2 * largest, max_components), "`.")
  )
}
