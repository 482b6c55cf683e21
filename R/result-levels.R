# Three levels of detail. For clusters each is a cut of the same tree, so each is nested in the
# last.

level_names <- c("broad", "default", "fine")

has_levels <- function(object) {
  is_tree(object) || has_item_levels(object)
}

# The K of each level. The default is the rule's choice, and the others vary that rule.
level_counts <- function(object) {
  rule <- resolve_rule(object, object$request)
  chosen <- apply_rule(object, rule)$choice
  k <- object$candidates$k
  count_under <- function(changes) {
    changed <- utils::modifyList(rule, c(changes, list(stable_only = FALSE, weighted = TRUE)))
    k[apply_rule(object, changed)$choice$candidate]
  }
  default <- k[chosen$candidate]
  if (has_item_levels(object)) {
    return(item_level_counts(object, default))
  }
  broad <- count_under(broad_changes(chosen$rho, rule$lambda, nrow(object$data$x)))
  # One cluster of all rows would say nothing.
  least <- min(k[k > 1], default)
  fine <- count_under(fine_changes(chosen$rho, is_cells = !is.null(object$data$normalisation)))
  c(broad = min(max(broad, least), default), default = default, fine = max(fine, default))
}

check_level <- function(level, object) {
  if (is.null(level) || check_choice(level, level_names) == "default") {
    return(NULL)
  }
  if (!has_levels(object) && isTRUE(object$data$signed)) {
    abort_acdc(
      "kind",
      "A factor analysis from an earlier release, or with a `discrepancy`, has no levels.",
      "Fit it again with the default discrepancy, or use `update(k = )`."
    )
  }
  if (!has_levels(object)) {
    abort_acdc(
      "kind",
      paste0(
        "Only a tree of clusters and a factor analysis have levels, not this model: ",
        object$model$label,
        "."
      ),
      "Use `update(k = )` for more or fewer components, or fit with no `model`."
    )
  }
  level[1]
}

# `level` is "broad" or "fine". It fixes K, as `update(k = )` does.
choose_level <- function(object, request, level) {
  object$request <- request
  counts <- level_counts(object)
  if (counts[[level]] == counts[["default"]]) {
    inform_acdc("level", paste0("The ", level, " level is the same as the default."))
  }
  object <- choose_k(object, request, counts[[level]])
  object$choice$level <- level
  object
}

# Each input row's cluster at the broad level and at the fine one. Each is NULL without levels.
outer_levels <- function(object) {
  if (!is_tree(object)) {
    return(list(NULL, NULL))
  }
  if (!is.null(object$steered)) {
    inform_acdc("level", "The broad and fine levels do not follow your splits and merges.")
  }
  lapply(level_counts(object)[c("broad", "fine")], function(k) {
    clusters <- candidate_clusters(object, k)
    factor(unname(restore_rows(clusters$labels, object$data$layout)), seq_len(k), clusters$names)
  })
}

tell_levels <- function(object) {
  if (!is_tree(object) || !has_rivals(object)) {
    return(NULL)
  }
  counts <- level_counts(object)
  same <- level_names[counts == counts[["default"]]]
  paste0(
    toString(paste(level_names, counts)),
    if (length(same) == 3) {
      " (all three are the same)"
    } else if (length(same) == 2) {
      paste0(" (", list_all(same), " are the same)")
    }
  )
}

level_in_words <- function(object) {
  paste0(
    "In place of the package's default, K = ",
    level_counts(object)[["default"]],
    ", we took its ",
    object$choice$level,
    " level, K = ",
    chosen_k(object),
    switch(
      if (is_tree(object)) object$choice$level else "stable",
      stable = ", after which the variance of the next factor fell steeply",
      broad = ", which has a higher tolerance and a price for each cluster",
      fine = ", which has a lower tolerance"
    )
  )
}
