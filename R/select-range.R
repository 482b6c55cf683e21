# Warns when the candidates may stop too soon or start too late, or the rows are too few to tell.

# Why the largest candidate may be too small, as the predicate of a sentence. NULL if it is not.
narrow_range_reason <- function(object) {
  tried <- object$candidates$k[competitors(object)]
  largest <- max(tried)
  # No larger K is to be had after a whole sweep of a graph, or if the larger ones failed.
  exhausted <- isTRUE(chosen_fit(object)$exhaustive) || largest < max(object$candidates$k)
  if (exhausted || largest == min(tried)) {
    return(NULL)
  }
  switch(
    object$discrepancy$method,
    separation = reason_from_splits(object, largest),
    pattern = reason_from_patterns(object, largest),
    reason_from_intervals(object, largest)
  )
}

reason_from_splits <- function(object, largest) {
  if (chosen_k(object) == largest && max(chosen_components(object)$discrepancy) > object$rho) {
    "was chosen, and still holds a split"
  }
}

# A larger K could win if the least loss is above the penalty that it would pay.
reason_from_patterns <- function(object, largest) {
  # Without a rho, the first stable interval could lie anywhere from 0 up.
  rho <- as.double(object$rule$rho %||% 0)
  loss <- min(call_rust(rust_losses, loss_terms(object), object$rule, rho))
  if (largest < object$data$limits$most && loss > object$rule$lambda * (largest + 1)) {
    "still leaves a pattern in the noise"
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
    poor_fit_reason
  }
}

poor_fit_reason <- "still fits poorly, as all do"

poor_fit_causes <- paste(
  "Or the model may not suit:",
  "the data may need a transform or have repeated columns."
)

nothing_fits <- function(object) {
  # Only these discrepancies have a known level of poor fit.
  judged <- is_factorisation(object) || object$discrepancy$method == "knn"
  object$discrepancies$discrepancy[!object$discrepancies$estimated] <- 0
  judged && min(mean_misfits(object)) > object$defaults$poor_fit
}

# Every K fits poorly if all are too small, but also if the model has the wrong shape, and then no
# larger K helps. For clusters, the tree's count tells which.
may_need_more <- function(object) {
  engine <- engine_of(object$model)
  if (!engine$has_geometry) {
    return(TRUE)
  }
  run <- new_run(object$seed)
  !isTRUE(object$data$may_grow) && count_in_sample(object$data, run) > max(object$candidates$k)
}

# Whether the smallest candidate won, and a smaller K might have.
starts_too_late <- function(object) {
  tried <- object$candidates$k
  k <- chosen_k(object)
  at_edge <- k > 1 && k == min(tried) && k < max(tried)
  at_edge && (!is_separation(object$discrepancy) || count_in_tree(object$data$tree, object$rho) < k)
}

# What `print()` says of the range.
describe_range_cautions <- function(object) {
  reason <- narrow_range_reason(object)
  c(
    if (starts_too_late(object)) {
      "The smallest candidate was chosen: there may be fewer components."
    },
    if (identical(reason, poor_fit_reason)) {
      paste("No candidate fits well. There may be more components.", poor_fit_causes)
    } else if (!is.null(reason)) {
      paste0("The largest candidate ", reason, ": there may be more components.")
    }
  )
}

warn_narrow_range <- function(object) {
  largest <- max(object$candidates$k)
  are_given <- !is.null(object$labeling)
  if (starts_too_late(object)) {
    problem <- "The smallest candidate, K = %d, was chosen, so there may be fewer components."
    remedy <- sprintf("Start `k` at 1, as in `k = 1:%d`.", largest)
    warn_acdc(
      "range",
      sprintf(problem, chosen_k(object)),
      if (are_given) "Add candidates with fewer." else remedy
    )
  }
  reason <- narrow_range_reason(object)
  poor <- identical(reason, poor_fit_reason)
  if (is.null(reason) || (poor && !may_need_more(object))) {
    return(invisible())
  }
  remedy <- if (are_given && !is_factorisation(object)) {
    "Add labelings with more clusters."
  } else if (largest < max_components) {
    sprintf("Widen `k`, for example to `k = 1:%d`.", min(2 * largest, max_components))
  } else {
    "That is the limit. Run each of the larger clusters on its own."
  }
  warn_acdc(
    "range",
    sprintf("The largest candidate, K = %d, %s, so there may be more components.", largest, reason),
    c(remedy, if (poor) poor_fit_causes)
  )
}

# A cluster needs some five rows to show, so fewer rows than this can hide several.
least_telling_rows <- 20

has_few_rows <- function(data) {
  # In one column, or in whole numbers, rows can be equal without being copies.
  ties_are_data <- function() ncol(data$x) == 1 || all(data$x == round(data$x))
  nrow(data$x) < least_telling_rows || (data$limits$most < least_telling_rows && !ties_are_data())
}

# A caution if one cluster was found in too few rows, or NULL.
describe_few_rows <- function(object) {
  data <- object$data
  asked_for_one <- isTRUE(object$choice$pinned) || (!isTRUE(data$may_grow) && isTRUE(data$k == 1))
  found_one <- engine_of(object$model)$has_geometry && chosen_k(object) == 1 && !asked_for_one
  if (found_one && !is_subset(object) && has_few_rows(data)) {
    distinct <- data$limits$most
    rows <- count_of(distinct, if (distinct < nrow(data$x)) "distinct row" else "row")
    paste0("There are too few rows to tell: with ", rows, ", K = 1 is no evidence of one cluster.")
  }
}

warn_few_rows <- function(object) {
  problem <- describe_few_rows(object)
  if (!is.null(problem)) {
    warn_acdc("few_rows", problem, "A cluster needs at least 5 rows. Plot the data, or add rows.")
  }
}
