# The components that recur in the reruns of an NMF. Their means become a candidate, in place of the
# single fit of their number.

# Gives each candidate its components' `support`, and adds the consensus if K was left to the rule.
# It is made at the default rule's choice, so that the candidates do not depend on the request.
with_consensus <- function(scored, reruns, run) {
  scored$fits <- map_survivors(scored$fits, lapply, function(fit) {
    c(fit, list(support = rowMeans(found_in(fit$parameters$loadings, fits_at(reruns, fit$k)))))
  })
  draws <- draws_of(length(reruns), run)
  scored$data$rerun_misfits <- misfits_of_draws(reruns, draws, scored$candidates$k)
  by_default <- with_choice(replace(scored, "request", list(list(trust_largest = FALSE))))
  if (!has_rivals(by_default) || any(by_default$choice$cautions %in% early_end_codes)) {
    return(scored)
  }
  groups <- recurring_groups(reruns, chosen_k(by_default))
  support <- rowMeans(groups$found)
  count <- min(count_recurring(support), chosen_k(by_default))
  place <- utils::tail(which(scored$candidates$k <= count), 1)
  kept <- order(-support, -groups$weights)[seq_len(max(0, scored$candidates$k[place]))]
  if (sum(groups$weights[kept]) < consensus_tuning$least_weight) {
    return(scored)
  }
  misfit <- mean_misfits(by_default, by_default$choice$candidate)
  is_whole <- length(kept) == chosen_k(by_default) && misfit <= scored$defaults$lambda
  fit <- consensus_fit(groups, kept, is_whole, scored, run)
  recurring <- apply(groups$found %*% draws, 2, count_recurring)
  fit$consensus <- list(of_k = chosen_k(by_default), recurring = recurring)
  with_candidate(scored, place, fit, misfit)
}

# The reruns' fits with `k` components, or with as many as they reached.
fits_at <- function(reruns, k) {
  lapply(reruns, function(rerun) rerun$fits[[min(k, length(rerun$fits))]])
}

# Components by `fits`: whether each has a close match there, that no other component has taken.
found_in <- function(loadings, fits) {
  k <- ncol(loadings)
  found <- function(fit) {
    close <- cosines_with(t(loadings), t(fit$loadings), NULL) >= trusted_from[["cosine"]]
    close <- cbind(close, matrix(0, k, max(0, k - ncol(close))))
    close[cbind(seq_len(k), clue::solve_LSAP(close + 0, maximum = TRUE))] == 1
  }
  matrix(vapply(fits, found, logical(k)), k)
}

# The groups in fits that have a few more components than `k`. The spare ones take up each run's own
# noise, and leave the others purer. If more than `k` then recur, a spare one could displace a faint
# real one, so fewer are allowed.
recurring_groups <- function(reruns, k) {
  for (spare in spare_candidates:0) {
    groups <- group_components(fits_at(reruns, k + spare))
    if (count_recurring(rowMeans(groups$found)) <= k) break
  }
  groups
}

# How many groups to keep: as many as a rerun has on average. To count those that most reruns have
# would vary twice as much with the seed. But any that nearly all have are kept, and no weak one is.
count_recurring <- function(support) {
  usual <- min(round(sum(support)), sum(support >= consensus_tuning$weak))
  max(usual, sum(support >= consensus_tuning$sure))
}

# Each group's mean `loadings` and `weights`, and the `fits` in which it is `found`. Also their mean
# `rates`. A group that few fits have is left out.
group_components <- function(fits) {
  pooled <- do.call(rbind, lapply(fits, function(fit) t(fit$loadings)))
  owners <- rep(seq_along(fits), vapply(fits, function(fit) ncol(fit$loadings), integer(1)))
  tree <- stats::hclust(component_distances(pooled, owners), "average")
  groups <- stats::cutree(tree, 1 + sum(tree$height > consensus_tuning$widest))
  holders <- rowSums(count_pairs(groups, owners) > 0)
  common <- holders >= min(max(holders), consensus_tuning$least_held * length(fits))
  loadings <- t(group_means(pooled, groups)[common, , drop = FALSE])
  weights <- rowsum(unlist(lapply(fits, `[[`, "weights")), groups)[common] / length(fits)
  rates <- lapply(fits, `[[`, "rates")
  list(
    loadings = unname(loadings),
    weights = weights,
    found = found_in(loadings, fits),
    rates = if (!is.null(rates[[1]])) Reduce(`+`, rates) / length(fits)
  )
}

# One minus the cosine. But two components that are not each other's best match in their `owners`
# are too far apart to join, so that look-alikes which one fit tells apart stay apart.
component_distances <- function(pooled, owners) {
  cosines <- cosines_with(pooled, pooled, NULL)
  is_best <- array(FALSE, dim(cosines))
  for (own in split(seq_along(owners), owners)) {
    is_best[cbind(seq_along(owners), own[max.col(cosines[, own, drop = FALSE], "first")])] <- TRUE
  }
  least <- consensus_tuning$unmatched * !(is_best & t(is_best))
  stats::as.dist(pmax(1 - cosines, least))
}

# The `kept` groups' means, with every row's scores refitted to them. If they are the whole of a
# good fit, they are refined too. Otherwise they would then drift, to take in what was dropped.
consensus_fit <- function(groups, kept, is_whole, analysis, run) {
  data <- analysis$data
  means <- groups$loadings[, kept, drop = FALSE]
  fit <- list(parameters = list(loadings = means))
  fit$parameters$rates <- groups$rates
  refined <- if (is_whole) fit_factors(list(fit), data, analysis$model, run)[[1]]
  if (is.null(refined) || has_failed(refined)) {
    fit$parameters$scores <- project_rows(fit, data$x, rate_codes(data), data, analysis$model, run)
    fit <- complete_nmf(list(fit), data, analysis$model, run)[[1]]
  } else {
    fit <- refined
  }
  # The components are now in order of size.
  own <- clue::solve_LSAP(1 - cosines_with(t(fit$parameters$loadings), t(means), NULL))
  c(fit, list(k = length(kept), support = rowMeans(groups$found)[kept[own]]))
}

# Puts the consensus in a candidate's `place`. It stands for the runs that it came from, and has
# their mean `misfit`, since what does not recur is forgiven.
with_candidate <- function(scored, place, fit, misfit) {
  kept <- split(
    scored$discrepancies,
    factor(scored$discrepancies$candidate, seq_along(scored$fits))
  )
  fits <- Map(function(fit, own) c(fit, list(scored = as.list(own))), scored$fits, kept)
  fit$scored <- with_sizes(fit, pattern_scores(rep(misfit, fit$k), fit, scored$model), scored$model)
  with_scores(scored, replace(fits, place, list(fit)))
}
