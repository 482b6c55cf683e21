# The broad, default and fine levels of a result. For clusters they are nested cuts of one tree.

level_names <- c("broad", "default", "fine")

has_levels <- function(object) {
  is_tree(object) || has_item_levels(object)
}

# The K of each level. The default is the rule's choice, and the others vary that rule.
level_counts <- function(object) {
  rule <- resolve_rule(object, object$request)
  chosen <- apply_rule(object, rule)$choice
  k <- object$candidates$k
  default <- k[chosen$candidate]
  if (has_item_levels(object)) {
    return(item_level_counts(object, default))
  }
  k_under <- function(changes) {
    changed <- utils::modifyList(rule, c(changes, list(stable_only = FALSE, weighted = TRUE)))
    k[apply_rule(object, changed)$choice$candidate]
  }
  broad <- k_under(broad_changes(chosen$rho, rule$lambda, fitted_row_count(object)))
  fine <- k_under(fine_changes(chosen$rho, is_cells = !is.null(object$data$normalisation)))
  # The broad level is a single cluster only if the default is.
  least <- min(k[k > 1], default)
  c(broad = min(max(broad, least), default), default = default, fine = max(fine, default))
}

# Returns "broad" or "fine", or NULL for the default level.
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
    abort_unsuited_model(
      object,
      "Only a tree of clusters and a factor analysis have levels",
      "Use `update(k = )` for more or fewer components, or fit with no `model`."
    )
  }
  level[1]
}

# Fixes K at the "broad" or "fine" level, as `update(k = )` fixes it at a number.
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

# Two factors: each input row's broad cluster and its fine one. Both are NULL without a tree.
outer_levels <- function(object) {
  if (!is_tree(object)) {
    return(list(broad = NULL, fine = NULL))
  }
  lapply(level_counts(object)[c("broad", "fine")], function(k) {
    unname(restore_rows(candidate_clusters(object, k), object$data$layout))
  })
}
