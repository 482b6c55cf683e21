# Names the clusters that a close choice hangs on.

tell_doubt <- function(object) {
  choice <- object$choice
  if (!is_mixture(object) || !was_chosen(object) || !is.null(object$steered)) {
    return(NULL)
  }
  at_rho <- !object$rule$stable_only
  margin <- if (is_tree(object) && at_rho) close_call_in_tree else close_call
  could_merge <- if (at_rho) {
    choice$to < margin * object$rho
  } else {
    choice$to - counted_from(object) < margin * choice$min_width
  }
  could_split <- at_rho && margin * choice$from > object$rho
  c(if (could_merge) tell_closest_pair(object), if (could_split) tell_nearly_two(object))
}

# As the user would write them in `update()`.
cluster_codes <- function(object, clusters) {
  if (is.null(object$parameters$levels)) clusters else quoted(object$parameters$levels[clusters])
}

# The two clusters that the next coarser candidate has most nearly as one.
closest_pair <- function(object) {
  coarser <- object$discrepancies$k[object$discrepancies$k < object$k]
  if (length(coarser) == 0) {
    return(NULL)
  }
  own <- factor(fitted_labels(object$choice$candidate, object), seq_len(object$k))
  overlap <- table(own, fitted_labels(best_candidate(object, max(coarser)), object))
  together <- tcrossprod(overlap / pmax(rowSums(overlap), 1))
  together[lower.tri(together, diag = TRUE)] <- -1
  c(arrayInd(which.max(together), dim(together)))
}

tell_closest_pair <- function(object) {
  pair <- cluster_codes(object, closest_pair(object))
  if (length(pair) == 0) {
    return(NULL)
  }
  paste0(
    "The choice is close: clusters ",
    list_all(pair),
    " are in doubt, and could be one.",
    if (engine_of(object$model)$has_geometry) {
      paste0(" `update(fit, merge = c(", toString(pair), "))` joins them.")
    }
  )
}

tell_nearly_two <- function(object) {
  worst <- cluster_codes(object, which.max(chosen_components(object)$discrepancy))
  paste0(
    "The choice is close: cluster ",
    worst,
    " is in doubt, and could be two.",
    if (engine_of(object$model)$has_geometry) {
      paste0(" `update(fit, split = ", worst, ")` divides it.")
    }
  )
}
