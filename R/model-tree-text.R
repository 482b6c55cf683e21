# The words for a cut of the tree: in gaps, which are plainer than rho.

count_at_tolerance <- function(result) {
  count_in_tree(result$data$tree, applied_tolerance(result))
}

# Whether the rule chose the tree's cut at the tolerance. The range of `k` or lambda can prevent it.
is_cut_at_tolerance <- function(result) {
  was_chosen(result) && count_at_tolerance(result) == chosen_k(result)
}

# Whether K would differ with no lambda. The default lambda only breaks ties.
lambda_mattered <- function(result) {
  changes <- list(lambda = 0, stable_only = width_mattered(result))
  was_chosen(result) && winner_with(result, changes) != result$choice$candidate
}

# The strengths of the weakest split that was kept, and of the strongest that was not.
describe_gaps <- function(result) {
  heights <- split_heights(result$data$tree)
  k <- chosen_k(result)
  if (length(heights) == 0) {
    return("The tree found no way to split the rows.")
  }
  gap <- describe_gap(heights[max(1, k - 1)], "standard deviations (SD)")
  if (k == 1) {
    return(say("Its strongest split is a gap of {gap}."))
  }
  pair <- if (k > 2) cluster_codes(closest_pair(result), user_given_names(result))
  say(c(
    if (k == 2) "They are {gap} apart." else "Closest pair: clusters {pair}, {gap} apart.",
    if (k <= length(heights)) "Strongest split inside a cluster: {describe_gap(heights[k])}."
  ))
}

# The two clusters that the weakest split parts. Of several such pairs, that with the nearest means.
closest_pair <- function(result) {
  tree <- result$data$tree
  clusters <- replace(chosen_fit(result)$clusters, leaf_sizes(tree) == 0, NA)
  leaves <- match(seq_len(chosen_k(result)), clusters)
  heights <- parting_heights(tree)[leaves, leaves]
  distances <- as.matrix(stats::dist(result$parameters$means %*% tree$classifier$map))
  pairs <- which(upper.tri(heights), arr.ind = TRUE)
  unname(pairs[order(heights[pairs], distances[pairs])[1], ])
}

# The tolerance, and why K differs from the cut there if it does.
describe_cut <- function(result) {
  if (count_leaves(result$data$tree) == 1) {
    return(NULL)
  }
  tolerance <- describe_gap(applied_tolerance(result))
  if (is_cut_at_tolerance(result)) {
    return(say("A split is kept if it is stronger than the tolerance, {tolerance}."))
  }
  count <- count_at_tolerance(result)
  but <- if (lambda_mattered(result)) {
    ", but lambda, the price of a cluster, leaves fewer"
  } else if (was_chosen(result)) {
    say(", but K = {count} was not a candidate")
  }
  say("Cut at the tolerance, {tolerance}, the tree has {count} cluster{?s}{but}.")
}

# The rule's line has only the settings that changed K.
tree_settings <- function(result) {
  counts <- level_counts(result)
  same <- level_names[counts == counts[["default"]]]
  alike <- if (length(same) == 3) " (all three are the same)" else " ({same} are the same)"
  origin <- if (width_mattered(result)) "from min_width," else rho_origin(result)
  rule <- c(
    if (lambda_mattered(result)) {
      c(
        "lambda = {short_number(result$rule$lambda)}",
        if (result$rule$weighted) "weighted" else "unweighted"
      )
    },
    if (was_chosen(result) && width_mattered(result)) {
      "min_width = {short_number(result$choice$min_width)}"
    }
  )
  c(
    Levels = if (has_rivals(result)) {
      paste0(toString(paste(level_names, counts)), if (length(same) > 1) say(alike))
    },
    Tolerance = if (was_chosen(result)) {
      say(
        "{origin} rho = {short_number(result$rho)}; the same K for {describe_chosen_span(result)}"
      )
    },
    Rule = join_clauses(say(rule), by = ", ")
  )
}

tree_text <- function(result) {
  data <- result$data
  trees <- data$tree[["trees"]]
  reduced <- if (ncol(data$x) > tree_tuning$most_columns) {
    ", reduced to their leading principal components"
  }
  scaled <- if (is.null(data$normalisation)) say(" scaled to unit variance{reduced} and then")
  sentences <- c(
    "The variables were{scaled} whitened by the pooled covariance within the clusters of a
     first pass",
    "A graph of nearest neighbours was divided into many more communities than clusters, by the
     Louvain method, and the least separated pair of adjacent groups was merged until one was left",
    "Separation was measured along the pair's linear discriminant, from the distance between their
     medians relative to their spreads, and the depth of the valley in density between them",
    if (isTRUE(data$tree$parts_overlaps)) {
      "A cluster was also divided if a Gaussian mixture had a better BIC than one Gaussian, and
       fitted better than a skewed unimodal density"
    },
    if (isTRUE(trees > 1)) {
      "Of {trees} such trees, we kept the one whose clusters had the greatest mean adjusted Rand
       index with the others'"
    }
  )
  list(text = say(sentences))
}

tree_choice_text <- function(result) {
  is_cut <- is_cut_at_tolerance(result)
  how <- if (is_cut) "at a tolerance" else say("into {describe_k(result)}")
  opening <- say("We clustered the data by growing a tree of clusters and cutting it {how}")
  rule <- if (was_chosen(result)) {
    describe_tree_rule(result, is_cut)
  } else if (choice_origin(result) == "level") {
    rho <- applied_tolerance(result)
    c(
      describe_strength(result),
      say(
        "The default level keeps every split stronger than {describe_gap(rho)} (rho =
         {short_number(rho)})"
      ),
      describe_tree_criterion()
    )
  }
  list(opening = opening, rule = rule)
}

describe_strength <- function(result) {
  discount <- if (!is.null(result$data$normalisation)) {
    say(
      ", discounted if the harmonic mean of the two sides' shares was under
       {percent(tree_tuning$full_share)}"
    )
  }
  say(
    "A split's strength was the distance, in standard deviations (SD), between two equal Gaussian
     clusters with the same separation{discount}, and was at least that of any split below it"
  )
}

describe_tree_criterion <- function() {
  say(
    "This is the rule of {criterion_citation}, with the package's own measure of misfit: the
     strongest split inside a cluster, not its divergence from a fitted model"
  )
}

describe_tree_level <- function(result, level) {
  changes <- level_changes(result, rho = 1)[[level]]
  penalty <- if (!is.null(changes$lambda)) {
    say(" and a penalty of {short_number(changes$lambda)} per cluster")
  }
  say("which has {changes$rho} times that rho{penalty}")
}

describe_tree_rule <- function(result, is_cut) {
  by_width <- width_mattered(result)
  by_lambda <- lambda_mattered(result)
  rho <- if (by_width) say("rho = {short_number(result$rho)}") else describe_rho(result)
  tolerance <- say("a tolerance of {describe_gap(result$rho)} ({rho})")
  instead <- if (by_lambda) "took the lowest loss among" else "tried only"
  say(c(
    "{describe_strength(result)}",
    if (is_cut) {
      "We kept every split stronger than {tolerance}"
    } else {
      "At {tolerance} the tree had {count_at_tolerance(result)} cluster{?s}, but we {instead}
       K = {describe_all_k(result$candidates$k)}"
    },
    if (by_width) "The tolerance was set within {describe_stable_range(result)}",
    if (by_lambda) "{describe_loss(result)}",
    "{describe_tree_criterion()}",
    "This gave {describe_winner(result)}, the same for {describe_chosen_span(result)}"
  ))
}
