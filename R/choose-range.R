# Notices when the candidates may stop too soon.

# The next candidates of a default range, or none if the choice is settled.
further_k <- function(object) {
  largest <- max(object$candidates$k)
  most <- min(object$data$limits$by_default, most_grown)
  if (largest >= most || !largest %in% object$candidates$k[competitors(object)]) {
    return(NULL)
  }
  short <- !narrow_range_reason(object) %in% poor_fit_reason
  wanted <- if (any(short)) grown_range(largest) else chosen_k(object) + spare_candidates
  setdiff(seq_len(min(wanted, most)), seq_len(largest))
}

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
  } else if (is_pattern(object$discrepancy)) {
    reason_from_patterns(object, largest)
  } else {
    reason_from_intervals(object, largest)
  }
}

reason_from_splits <- function(object, largest) {
  if (chosen_k(object) == largest && max(chosen_components(object)$discrepancy) > object$rho) {
    "was chosen, and still holds a split"
  }
}

# Unless no larger K could win, even if it left no pattern at all.
reason_from_patterns <- function(object, largest) {
  # The first stable interval could lie at any rho.
  loss <- min(rust_value(rust_losses(loss_terms(object), object$rule, object$rule$rho %||% 0)))
  if (largest < object$data$limits$most && loss > object$rule$lambda * (largest + 1)) {
    "still leaves a pattern in the noise"
  }
}

# The paper's discrepancy stays high on noise of the wrong shape, so this is no cause to grow.
poor_fit_reason <- "still fits poorly, as all do"

reason_from_intervals <- function(object, largest) {
  won <- object$intervals[object$intervals$k == largest, ]
  choice <- object$choice
  if (chosen_k(object) == largest) {
    "was chosen"
  } else if (sum(won$to - won$from) > max(choice$to - choice$from, choice$min_width)) {
    "wins a wider range of rho than the chosen K"
  } else if (nothing_fits(object)) {
    poor_fit_reason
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
