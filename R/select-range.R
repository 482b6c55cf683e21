# Notices when the candidates may stop too soon or start too late, or the rows are too few to tell.

# The next candidates of a default range, or none if the choice is settled.
further_k <- function(object) {
  largest <- max(object$candidates$k)
  most <- min(object$data$limits$by_default, most_grown)
  if (largest >= most || !largest %in% object$candidates$k[competitors(object)]) {
    return(NULL)
  }
  short <- c(!narrow_range_reason(object) %in% poor_fit_reason, may_hide_facets(object))
  wanted <- if (any(short)) largest + grown_step else chosen_k(object) + spare_candidates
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

starts_too_late <- function(object) {
  tried <- object$candidates$k
  k <- chosen_k(object)
  at_edge <- k > 1 && k == min(tried) && k < max(tried)
  at_edge && (!is_separation(object$discrepancy) || count_in_tree(object$data$tree, object$rho) < k)
}

warn_late_start <- function(object) {
  if (starts_too_late(object)) {
    warn_acdc(
      "range",
      paste0(
        "The smallest candidate, K = ",
        chosen_k(object),
        ", was chosen, so there may be fewer components."
      ),
      if (is.null(object$labeling)) {
        paste0("Start `k` at 1, as in `k = 1:", max(object$candidates$k), "`.")
      } else {
        "Add candidates with fewer."
      }
    )
  }
}

# A cluster needs some five rows to show, so fewer than this can hide several.
least_telling_rows <- 20

has_few_rows <- function(data) {
  rows <- nrow(data$x)
  # In one column, or in whole numbers, rows can be equal without being copies.
  counts_ties <- function() ncol(data$x) == 1 || all(data$x == round(data$x))
  rows < least_telling_rows || (data$limits$most < least_telling_rows && !counts_ties())
}

tell_few_rows <- function(object) {
  data <- object$data
  asked_for_one <- isTRUE(object$choice$pinned) || (!isTRUE(data$may_grow) && isTRUE(data$k == 1))
  found_one <- engine_of(object$model)$has_geometry && chosen_k(object) == 1 && !asked_for_one
  if (!found_one || !has_few_rows(data)) {
    return(NULL)
  }
  distinct <- data$limits$most
  paste0(
    "There are too few rows to tell: with ",
    count_of(distinct, if (distinct < nrow(data$x)) "distinct row" else "row"),
    ", K = 1 is no evidence of one cluster."
  )
}

warn_few_rows <- function(object) {
  problem <- tell_few_rows(object)
  if (!is.null(problem)) {
    warn_acdc("few_rows", problem, "A cluster needs at least 5 rows. Plot the data, or add rows.")
  }
}

# Every K fits poorly if all are too small, but also if the model has the wrong shape, and then no
# larger K helps. For clusters, the tree tells which.
may_need_more <- function(object) {
  engine <- engine_of(object$model)
  if (!engine$has_geometry) {
    return(TRUE)
  }
  run <- new_run(object$seed)
  !isTRUE(object$data$may_grow) && count_in_sample(object$data, run) > max(object$candidates$k)
}

tell_range <- function(object) {
  reason <- narrow_range_reason(object)
  c(
    if (starts_too_late(object)) {
      "The smallest candidate was chosen: there may be fewer components."
    },
    if (identical(reason, poor_fit_reason)) {
      paste("No candidate fits well. There may be more components.", other_causes)
    } else if (!is.null(reason)) {
      paste0("The largest candidate ", reason, ": there may be more components.")
    }
  )
}

other_causes <- "Or the model may not suit: the data may need a transform or have repeated columns."

warn_narrow_range <- function(object) {
  warn_late_start(object)
  reason <- narrow_range_reason(object)
  poor <- identical(reason, poor_fit_reason)
  if (is.null(reason) || (poor && !may_need_more(object))) {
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
    c(
      engine_of(object$model)$widen %||%
        if (largest < max_components) {
          paste0("Widen `k`, for example to `k = 1:", min(2 * largest, max_components), "`.")
        } else {
          "That is the limit. Run each of the larger clusters on its own."
        },
      if (poor) other_causes
    )
  )
}
