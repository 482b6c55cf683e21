# What reruns say, in words.

# An engine's `doubt_text`.
cluster_doubt_text <- function(result) {
  list(
    story = c(describe_doubt(result), describe_likely_edit(result)),
    methods = describe_reruns(result)
  )
}

# Such as "K = 8 (7 to 9 in reruns); clusters 6 and 7 often join." `names` are the clusters'.
describe_doubt <- function(result, names = user_given_names(result)) {
  doubt <- result[["doubt"]]
  if (has_too_few_to_rerun(result)) {
    return("There are too few rows to rerun, so no range is given for K.")
  }
  if (is.null(doubt$reruns)) {
    return(NULL)
  }
  k <- chosen_k(result)
  range <- k_range(k, doubt$choices)
  same <- sum(doubt$choices == k)
  changes <- change_clauses(notable_changes(result), names) %||%
    shifting_clause(doubt$support, names)
  opening <- if (is.null(doubt$choices)) {
    if (is.null(changes)) "Reruns at this K find the same clusters" else "Reruns at this K differ"
  } else if (range[[1]] < range[[2]]) {
    "K = {k} ({range[[1]]} to {range[[2]]} in reruns)"
  } else {
    "K = {k} in {if (same < doubt$reruns) paste(same, 'of') else 'all'} {doubt$reruns} reruns"
  }
  paste0(join_clauses(say(opening), changes), ".")
}

# A tree that was to have reruns has an empty list of them.
has_too_few_to_rerun <- function(result) {
  identical(result$data$tree$reruns, list())
}

# The changes that more than one rerun in ten makes. If K has a range, there is at least one.
notable_changes <- function(result) {
  changes <- result$doubt$changes
  has_range <- isTRUE(diff(k_range(chosen_k(result), result$doubt$choices)) > 0)
  changes[is_notable(changes) | (has_range & seq_along(changes$share) == 1), ]
}

is_notable <- function(changes) {
  changes$share > 1 - range_coverage + 1e-9
}

# One clause for the two commonest `changes`. Given the number of `reruns`, it counts them.
change_clauses <- function(changes, names = NULL, reruns = NULL) {
  clause <- function(cluster, other, share) {
    clusters <- cluster_codes(c(cluster, other[!is.na(other)]), names)
    what <- if (is.null(reruns)) {
      how <- if (share >= often_share) "often" else "sometimes"
      paste(how, if (is.na(other)) "divides" else "join")
    } else {
      paste(if (is.na(other)) "divided" else "joined", "in", round(share * reruns))
    }
    say("cluster{quantity(length(clusters))}{?s} {clusters} {what}")
  }
  shown <- utils::head(changes, 2)
  join_clauses(unlist(Map(clause, shown$cluster, shown$other, shown$share)), by = ", and ")
}

# Clusters can keep their number, and yet trade many rows.
shifting_clause <- function(support, names) {
  shifting <- cluster_codes(which(support < 0.5), names)
  if (length(shifting) > 0) {
    say("the rows of cluster{quantity(length(shifting))}{?s} {some(shifting)} often change")
  }
}

# The call that makes the commonest change, if it is made often.
describe_likely_edit <- function(result) {
  change <- result[["doubt"]]$changes[1, ]
  if (!isTRUE(change$share >= often_share)) {
    return(NULL)
  }
  say(
    if (is.na(change$other)) {
      "`update(fit, split = {change$cluster})` divides cluster {change$cluster}."
    } else {
      "`update(fit, merge = c({change$cluster}, {change$other}))` joins the pair."
    }
  )
}

# The same for the methods paragraph, without full stops.
describe_reruns <- function(result) {
  doubt <- result[["doubt"]]
  if (has_too_few_to_rerun(result)) {
    return("There were too few observations to repeat the clustering on subsamples")
  }
  if (is.null(doubt$reruns)) {
    return(NULL)
  }
  k <- chosen_k(result)
  range <- k_range(k, doubt$choices)
  found <- if (!is.null(doubt$choices)) describe_held_range(doubt$choices, range)
  changes <- change_clauses(notable_changes(result), user_given_names(result), doubt$reruns)
  outcome <- if (length(c(found, changes)) > 0) paste0(": ", join_clauses(found, changes))
  rows <- if (is.null(result$data$alignment)) "observations" else "aligned observations"
  recovered <- range(round(doubt$support * doubt$reruns))
  say(c(
    "To assess stability, we repeated the clustering{if (is.null(found)) ', with K fixed,'} on
     {doubt$reruns} random subsamples of {percent(rerun_share)} of the {rows}{outcome}",
    if (k > 1) {
      "Each cluster was recovered, with a Jaccard index of at least {trusted_from[['overlap']]}, in
       {describe_k_range(recovered)} of the subsamples"
    }
  ))
}

describe_k_range <- function(range) {
  paste(unique(range), collapse = " to ")
}

# Such as "18 gave K = 2 to 3".
describe_held_range <- function(choices, range) {
  held <- sum(choices >= range[[1]] & choices <= range[[2]])
  say("{if (held == length(choices)) 'all' else held} gave K = {describe_k_range(range)}")
}
