# Facts and phrases that the printed result, its plots and the methods paragraph share.

component_noun <- function(object) {
  nouns <- c(clustering = "cluster", factorisation = "factor", custom = "component")
  nouns[[engine_of(object$model)$kind]]
}

# Such as "K = 3 clusters".
describe_k <- function(object, k = chosen_k(object)) {
  paste("K =", count_of(k, component_noun(object)))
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

# The rho at which the tree was cut, or would have been if K were not fixed.
tree_tolerance <- function(object) {
  if (was_chosen(object)) object$rho else object$rule$rho %||% object$defaults$tolerance
}

count_at_tolerance <- function(object) {
  count_in_tree(object$data$tree, tree_tolerance(object))
}

# Whether the rule chose the tree's cut at the tolerance. The range of `k` or lambda can prevent it.
is_cut_at_tolerance <- function(object) {
  was_chosen(object) && count_at_tolerance(object) == chosen_k(object)
}

# Whether a tree's K would differ with no lambda. The default lambda only breaks ties.
lambda_mattered <- function(object) {
  was_chosen(object) && changes_choice(object, lambda = 0, stable_only = width_mattered(object))
}

# Such as "600 rows, 2 columns (its source)", for this phrase of `rows` and this noun for a column.
describe_data_size <- function(object, rows, column) {
  paste0(
    rows,
    count_of(length(object$data$layout$columns), column),
    sprintf(" (%s)", object$source)
  )
}

count_missing_rows <- function(object) {
  layout <- object$data$layout
  layout$n_rows - length(layout$rows) - isTRUE(layout$has_total)
}

# The most rows behind any discrepancy, such as "1,000 rows", or NULL if none came from a sample.
# Leaving out copies of rows is not sampling.
describe_sample_size <- function(object, row) {
  table <- object$discrepancies
  only_copies <- !is.null(object$data$originals) &&
    length(distinct_rows(object$data)) <= object$discrepancy$max_points
  if (!only_copies && any(table$used < table$size)) count_of(max(table$used), row)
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
    action <- paste("split cluster", cluster_codes(edit$split, names))
    outcome <- list_all(c(edit$split, edit$k + 1))
  } else {
    action <- paste("merged clusters", list_all(cluster_codes(edit$merged, names)))
    moved <- any(setdiff(seq_len(edit$k), edit$merged) > edit$merged[2])
    outcome <- paste0(edit$merged[1], if (renumbered && moved) " (later numbers moved down)")
  }
  if (is.null(names)) paste(action, "into", outcome) else action
}

# Clusters as the user would write them in `update()`: by any `names`, or else by number.
cluster_codes <- function(clusters, names) {
  if (is.null(names)) clusters else quoted(names[clusters])
}

# Such as "8 clusters", or "7 of 8 clusters" for a subset that lacks one.
describe_held_clusters <- function(object) {
  held <- if (is_subset(object)) sum(chosen_components(object)$size > 0) else object$k
  paste0(if (held < object$k) paste(held, "of "), count_of(object$k, "cluster"))
}
