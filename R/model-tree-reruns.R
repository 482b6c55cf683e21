# Cuts the tree's reruns as the tree itself was cut, and compares their clusters with its own. A
# rerun labels only the probes: all the rows of a small leaf, and an even sample of a large one.

# What a tree keeps: the `reruns`, each with its `merges` and `fitted_sizes`, and the
# `rerun_leaves`: rows by reruns, and NA for a row that is no probe. `places` has each row's place
# among those that the tree was grown on.
kept_reruns <- function(tree, places) {
  weights <- probe_weights(tree$leaves, tree$probes)
  summarise <- function(rerun) {
    list(merges = rerun$merges, fitted_sizes = sum_by(weights, rerun$leaves, count_leaves(rerun)))
  }
  leaves <- do.call(cbind, lapply(tree$reruns, `[[`, "leaves"))
  list(
    reruns = lapply(tree$reruns, summarise),
    rerun_leaves = if (!is.null(leaves)) take_rows(leaves, match(places, tree$probes))
  )
}

# How many rows of its leaf each probe stands for.
probe_weights <- function(leaves, probes) {
  (tabulate(leaves) / tabulate(leaves[probes], max(leaves)))[leaves[probes]]
}

# For each row, the share of runs in which it `stays` in its cluster; the same `of_leaf`; and the
# `odds_power`. Unless the result was steered, also the number of `reruns`, their `choices` of K,
# each cluster's `support`, and the `changes`. NULL without reruns.
tree_doubt <- function(result) {
  tree <- result$data$tree
  if (length(tree$reruns) == 0) {
    return(NULL)
  }
  is_fixed <- choice_origin(result) == "fixed" || !(has_rivals(result) || result$data$may_grow)
  choices <- if (!is_fixed) vapply(tree$reruns, choose_in_rerun, integer(1), result)
  probes <- which(!is.na(tree$rerun_leaves[, 1]))
  weights <- probe_weights(tree$leaves, probes)
  ours <- joined_clusters(result)[chosen_fit(result)$clusters][tree$leaves[probes]]
  k <- chosen_k(result)
  compare <- function(rerun, own_k, column) {
    cut <- utils::tail(cut_tree(rerun, own_k), 1)[[1]]
    theirs <- cut[tree$rerun_leaves[probes, column]]
    shared <- matrix(sum_by(weights, ours + k * (theirs - 1L), k * max(cut)), k)
    list(shared = shared, stays = home_clusters(shared)[theirs] == ours)
  }
  compared <- Map(compare, tree$reruns, choices %||% k, seq_along(tree$reruns))
  # The fit itself counts as one more run.
  stays <- Reduce(`+`, lapply(compared, `[[`, "stays"), 1) / (length(compared) + 1)
  doubt <- chances_of_staying(result, probes, stays)
  doubt$odds_power <- odds_power(result, doubt$stays)
  if (is.null(result$steered)) {
    tables <- lapply(compared, `[[`, "shared")
    doubt$reruns <- length(compared)
    doubt$choices <- choices
    doubt$support <- support_of(do.call(rbind, lapply(tables, best_overlaps)), "overlap")
    doubt$changes <- cluster_changes(tables)
  }
  doubt
}

# Extends the chances that the `probes` stay to all rows. Any other row gets its leaf's mean.
chances_of_staying <- function(result, probes, stays) {
  tree <- result$data$tree
  count <- count_leaves(tree)
  leaves <- tree$leaves[probes]
  # A leaf with no probe counts as one that stays.
  of_leaf <- 1 - sum_by(1 - stays, leaves, count) / pmax(tabulate(leaves, count), 1)
  # So few rows may be a cluster of their own, which no rerun has the rows to show.
  clusters <- chosen_fit(result)$clusters
  sizes <- leaf_sizes(tree)
  is_stray <- sizes < least_part_rows & sizes < sum_by(sizes, clusters, max(clusters))[clusters]
  most <- ifelse(is_stray, stray_confidence, 1)
  list(
    stays = pmin(replace(of_leaf[tree$leaves], probes, stays), most[tree$leaves]),
    of_leaf = pmin(of_leaf, most)
  )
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

# Lowers the `probabilities` that the classifier gives to the clusters of the rows `x`, or of the
# fitted rows if that is NULL.
doubted_confidence <- function(probabilities, result, x) {
  doubt <- result[["doubt"]]
  if (is.null(doubt)) {
    return(probabilities)
  }
  stays <- if (is.null(x)) {
    doubt$stays
  } else {
    rows <- aligned_rows(x, result$data)
    leaves <- assign_by_tree(result$data$tree$classifier, seq_along(doubt$of_leaf), rows)$label
    doubt$of_leaf[leaves]
  }
  pmin(with_odds_power(probabilities, doubt$odds_power), stays)
}
