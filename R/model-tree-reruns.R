# Cuts the tree's reruns as the tree itself was cut, and compares their clusters with its own. A
# rerun labels only the probes: all the rows of a small leaf, and an even sample of a large one.

# What a tree keeps: the `reruns`, and the `rerun_leaves`: rows by reruns, and NA for a row that is
# no probe. A rerun has its `merges` and `fitted_sizes`, and how many `rows` are in both a `leaf` of
# the tree and an `own_leaf`. Those counts stay whole in a subset. `places` has each row's place
# among those that the tree was grown on.
kept_reruns <- function(tree, places) {
  leaves <- tree$leaves[tree$probes]
  weights <- (leaf_sizes(tree) / tabulate(leaves, count_leaves(tree)))[leaves]
  summarise <- function(rerun) {
    counts <- sum_by_pair(weights, leaves, rerun$leaves, count_leaves(tree), count_leaves(rerun))
    held <- unname(which(counts > 0, arr.ind = TRUE))
    list(
      merges = rerun$merges,
      fitted_sizes = colSums(counts),
      leaf = held[, 1],
      own_leaf = held[, 2],
      rows = counts[held]
    )
  }
  by_probe <- do.call(cbind, lapply(tree$reruns, `[[`, "leaves"))
  list(
    reruns = lapply(tree$reruns, summarise),
    rerun_leaves = if (!is.null(by_probe)) take_rows(by_probe, match(places, tree$probes))
  )
}

# For each row, the share of runs in which it `stays` in its cluster; the same `of_leaf`; and the
# `odds_power`. Unless the result was steered, also the number of `reruns`, their `choices` of K,
# each cluster's `support`, and the `changes`. NULL without reruns.
tree_doubt <- function(result) {
  reruns <- result$data$tree$reruns
  if (length(reruns) == 0) {
    return(NULL)
  }
  is_fixed <- choice_origin(result) == "fixed" || !(has_rivals(result) || result$data$may_grow)
  choices <- if (!is_fixed) vapply(reruns, choose_in_rerun, integer(1), result)
  k <- chosen_k(result)
  ours <- joined_clusters(result)[chosen_fit(result)$clusters]
  compare <- function(rerun, own_k) {
    theirs <- utils::tail(cut_tree(rerun, own_k), 1)[[1]]
    shared <- sum_by_pair(rerun$rows, ours[rerun$leaf], theirs[rerun$own_leaf], k, max(theirs))
    list(shared = shared, homes = home_clusters(shared)[theirs])
  }
  compared <- Map(compare, reruns, choices %||% k)
  doubt <- chances_of_staying(result$data$tree, ours, lapply(compared, `[[`, "homes"))
  doubt$odds_power <- odds_power(result, doubt$stays)
  if (is.null(result$steered)) {
    tables <- lapply(compared, `[[`, "shared")
    doubt$reruns <- length(reruns)
    doubt$choices <- choices
    doubt$support <- support_of(do.call(rbind, lapply(tables, best_overlaps)), "overlap")
    doubt$changes <- cluster_changes(tables)
  }
  doubt
}

# `ours` has each leaf's cluster, and `homes` for each rerun the cluster that each of its leaves
# stands for. The fit itself counts as one more run. A row that is no probe gets its leaf's mean.
chances_of_staying <- function(tree, ours, homes) {
  runs <- length(homes) + 1
  moved_of_leaf <- function(rerun, homes) {
    rows <- sum_by(rerun$rows, rerun$leaf, length(ours))
    is_moved <- homes[rerun$own_leaf] != ours[rerun$leaf]
    sum_by(rerun$rows * is_moved, rerun$leaf, length(ours)) / pmax(rows, 1)
  }
  of_leaf <- 1 - Reduce(`+`, Map(moved_of_leaf, tree$reruns, homes)) / runs
  probes <- which(!is.na(tree$rerun_leaves[, 1]))
  has_moved <- function(i) homes[[i]][tree$rerun_leaves[probes, i]] != ours[tree$leaves[probes]]
  of_probe <- 1 - Reduce(`+`, lapply(seq_along(homes), has_moved)) / runs
  # So few rows may be a cluster of their own, which no rerun has the rows to show.
  sizes <- leaf_sizes(tree)
  is_stray <- sizes < least_part_rows & sizes < sum_by(sizes, ours, max(ours))[ours]
  most <- ifelse(is_stray, stray_confidence, 1)
  list(
    stays = pmin(replace(of_leaf[tree$leaves], probes, of_probe), most[tree$leaves]),
    of_leaf = pmin(of_leaf, most)
  )
}

# The K that the result's rule and level take in a rerun. The candidates that the user allowed do
# not bind it, or every rerun would agree on the end of their range.
choose_in_rerun <- function(rerun, result) {
  level <- result$choice$level
  count <- count_in_tree(rerun, result$rule$rho %||% result$defaults$tolerance)
  # With the default penalty, the rule comes down to a cut at rho.
  if (is.null(level) && is.null(result$request$lambda) && !result$rule$stable_only) {
    return(count)
  }
  result$data$tree <- rerun
  cuts <- cut_tree(rerun, max(result$candidates$k, tree_range(count)))
  fits <- Map(list, k = seq_along(cuts), clusters = cuts)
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
