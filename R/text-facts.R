# Facts and phrases that the printed result, its plots and the methods paragraph share.

component_noun <- function(object) {
  engine_of(object$model)$noun(object$data)
}

# Such as "K = 3 clusters".
describe_k <- function(object, k = chosen_k(object)) {
  say("K = {k} {component_noun(object)}{quantity(k)}{?s}")
}

# How the chosen candidate came to be chosen.
choice_origin <- function(object) {
  if (!is.null(object$choice$level)) {
    "level"
  } else if (isTRUE(object$choice$pinned)) {
    "fixed"
  } else if (!has_rivals(object)) {
    "only_candidate"
  } else if (all(rivals_at_k(object))) {
    "rule_within_k"
  } else {
    "rule"
  }
}

# Whether each competing candidate has the chosen K.
rivals_at_k <- function(object) {
  object$candidates$k[competitors(object)] == chosen_k(object)
}

# Whose rho it is, as the words that precede "rho".
rho_origin <- function(object) {
  asked <- object$request$rho
  if (is_calibration(asked)) {
    return("the calibrated")
  }
  if (is.null(asked)) "the default" else "your"
}

describe_chosen_span <- function(object) {
  describe_span(object$choice$from, object$choice$to)
}

# The intervals of rho in which each K wins, with neighbours that share a K joined.
k_intervals <- function(object) {
  intervals <- object$intervals
  starts <- c(TRUE, diff(intervals$k) != 0)
  from <- intervals$from[starts]
  data.frame(k = intervals$k[starts], from, to = c(from[-1], Inf))
}

# The rho of the choice, or the one that would apply if K were not fixed. It may be NA.
applied_tolerance <- function(object) {
  fixed <- if (!was_chosen(object)) object$rule$rho %||% object$defaults$tolerance
  fixed %||% object$rho
}

# Such as " (dimensions 1 to 20 of pca)".
describe_source <- function(object) {
  if (!is.null(object$source)) say(" ({object$source})")
}

count_missing_rows <- function(object) {
  layout <- object$data$layout
  layout$n_rows - length(layout$rows) - isTRUE(layout$has_total)
}

# The most rows behind any discrepancy, or NULL if none came from a sample. Leaving out copies of
# rows is not sampling.
count_sampled_rows <- function(object) {
  table <- object$discrepancies
  only_copies <- !is.null(object$data$originals) &&
    length(distinct_rows(object$data)) <= object$discrepancy$max_points
  if (!only_copies && any(table$used < table$size)) max(table$used)
}

# The user's splits and merges, in order. `renumbered` notes where a merge moved other numbers.
describe_edits <- function(object, renumbered) {
  names <- chosen_fit(object)$parameters$levels
  clauses <- NULL
  for (edit in object$steered$edits) {
    clauses <- c(clauses, describe_edit(edit, names, renumbered))
    names <- if (!is.null(names)) edit_names(names, edit)
  }
  paste(clauses, collapse = ", then ")
}

describe_edit <- function(edit, names, renumbered) {
  if (is.null(edit$merged)) {
    action <- say("split cluster {cluster_codes(edit$split, names)}")
    outcome <- c(edit$split, edit$k + 1)
  } else {
    action <- say("merged clusters {cluster_codes(edit$merged, names)}")
    moved <- any(setdiff(seq_len(edit$k), edit$merged) > edit$merged[2])
    outcome <- paste0(edit$merged[1], if (renumbered && moved) " (later numbers moved down)")
  }
  if (is.null(names)) say("{action} into {outcome}") else action
}

# Clusters as the user would write them in `update()`: by any `names`, or else by number.
cluster_codes <- function(clusters, names) {
  if (is.null(names)) clusters else quoted(names[clusters])
}

# Such as "8 clusters", or "7 of 8 clusters" for a subset that lacks one.
describe_held_clusters <- function(object) {
  held <- if (is_subset(object)) sum(chosen_components(object)$size > 0) else object$k
  paste0(if (held < object$k) say("{held} of "), say("{object$k} cluster{?s}"))
}
