# Cuts the tree's reruns as the tree itself was cut, and compares their clusters with its own. A
# rerun labels only the probes: all the rows of a small leaf, and an even sample of a large one.

# What a tree keeps: the `reruns`; each probe's `leaf`, and its `weight` in rows; and which probe
# each row is, if any. `places` has each row's place among those that the tree was grown on.
kept_reruns <- function(tree, places) {
  leaf <- tree$leaves[tree$probes]
  weight <- (leaf_sizes(tree) / tabulate(leaf, count_leaves(tree)))[leaf]
  with_sizes <- function(rerun) {
    c(rerun, list(fitted_sizes = sum_by(weight, rerun$leaves, count_leaves(rerun))))
  }
  list(
    reruns = lapply(tree$reruns, with_sizes),
    probes = list(leaf = leaf, weight = weight),
    probe_of_row = match(places, tree$probes)
  )
}

# For each probe, the share of reruns in which it `stays` in its cluster, and the `odds_power`.
# Unless the result was steered, also the number of `reruns`, their `choices` of K, each cluster's
# `support`, and the `changes`. NULL without reruns.
tree_doubt <- function(result) {
  tree <- result$data$tree
  if (length(tree$reruns) == 0) {
    return(NULL)
  }
  is_free <- choice_origin(result) != "fixed" && (has_rivals(result) || isTRUE(result$data$may_grow))
  choices <- if (is_free) vapply(tree$reruns, choose_in_rerun, integer(1), result)
  ours <- joined_clusters(result)[chosen_fit(result)$clusters][tree$probes$leaf]
  compare <- function(rerun, k) {
    theirs <- utils::tail(cut_tree(rerun, k), 1)[[1]][rerun$leaves]
    cells <- ours + chosen_k(result) * (theirs - 1L)
    shared <- matrix(sum_by(tree$probes$weight, cells, chosen_k(result) * max(theirs)), chosen_k(result))
    list(shared = shared, stays = home_clusters(shared)[theirs] == ours)
  }
  compared <- Map(compare, tree$reruns, choices %||% chosen_k(result))
  # The fit itself counts as one more run.
  doubt <- list(stays = Reduce(`+`, lapply(compared, `[[`, "stays"), 1) / (length(compared) + 1))
  doubt$odds_power <- odds_power(replace(result, "doubt", list(doubt)))
  if (is.null(result$steered)) {
    tables <- lapply(compared, `[[`, "shared")
    doubt$reruns <- length(compared)
    doubt$choices <- choices
    doubt$support <- support_of(do.call(rbind, lapply(tables, best_overlaps)), "overlap")
    doubt$changes <- cluster_changes(tables)
  }
  doubt
}

# The K that the result's rule and level take in a rerun.
choose_in_rerun <- function(rerun, result) {
  tried <- result$candidates$k
  level <- result$choice$level
  # With the default penalty, the rule comes down to a cut at rho.
  if (is.null(level) && is.null(result$request$lambda) && !result$rule$stable_only) {
    most <- if (isTRUE(result$data$may_grow)) max_components else max(tried)
    return(as.integer(min(max(count_in_tree(rerun, result$rule$rho), min(tried)), most)))
  }
  result$data$tree <- rerun
  cuts <- cut_tree(rerun, max(tried))
  k <- unique(pmin(tried, length(cuts)))
  fits <- Map(list, k = k, clusters = cuts[k])
  scores <- score_cuts(fits, result$data, result$model, result$discrepancy)
  scored <- with_scores(result, Map(function(fit, own) c(fit, list(scored = own)), fits, scores))
  as.integer(level_counts(scored)[[level %||% "default"]])
}

# For each chosen cluster, a number that it shares with those that the user merged it with. The
# halves of a split count as one, since a rerun would be split too.
joined_clusters <- function(result) {
  groups <- origins <- seq_len(chosen_k(result))
  for (edit in result$steered$edits) {
    if (is.null(edit$merged)) {
      origins <- c(origins, origins[edit$split])
    } else {
      merged <- groups[origins[edit$merged]]
      groups[groups %in% merged] <- merged[1]
      origins <- origins[-edit$merged[-1]]
    }
  }
  groups
}

# Lowers the `probabilities` that the classifier gives to the clusters of the rows `x`.
doubted_confidence <- function(probabilities, result, x) {
  if (is.null(result[["doubt"]])) {
    return(probabilities)
  }
  pmin(with_odds_power(probabilities, result$doubt$odds_power), staying_chances(result, x))
}

# The chance that a rerun leaves each of the rows `x` in its cluster; or each fitted row, if `x` is
# NULL. A row that is no probe gets the mean of its leaf.
staying_chances <- function(result, x) {
  tree <- result$data$tree
  stays <- result$doubt$stays
  count <- count_leaves(tree)
  probes <- tabulate(tree$probes$leaf, count)
  of_leaf <- sum_by(stays, tree$probes$leaf, count) / pmax(probes, 1)
  # So few rows may be a cluster of their own, which no rerun has the rows to show.
  clusters <- chosen_fit(result)$clusters
  is_stray <- probes < least_part_rows & tabulate(clusters[probes > 0], max(clusters))[clusters] > 1
  most <- ifelse(is_stray, stray_confidence, 1)
  if (!is.null(x)) {
    leaves <- assign_by_tree(tree$classifier, seq_len(count), aligned_rows(x, result$data))$label
    return(pmin(of_leaf, most)[leaves])
  }
  own <- stays[tree$probe_of_row]
  pmin(ifelse(is.na(own), of_leaf[tree$leaves], own), most[tree$leaves])
}
