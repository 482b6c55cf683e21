# What the reruns of an NMF say of its result: the range of K, and each component's support.

# Reruns by draws: each one's weight in a draw. A draw is half of the reruns, with replacement, and
# so varies as much as the difference between two seeds does.
draws_of <- function(count, run) {
  size <- max(1, count %/% 2)
  with_seed(run$seed, stats::rmultinom(consensus_tuning$draws, size, rep(1, count)) / size)
}

# Candidates by draws: their mean misfit at each of these `k`.
misfits_of_draws <- function(reruns, draws, k) {
  misfits <- lapply(reruns, function(rerun) rerun$misfits[pmin(k, length(rerun$misfits))])
  do.call(cbind, misfits) %*% draws
}

# The number of `reruns`, the `support`, and unless K was fixed, each draw's K as `choices`.
nmf_doubt <- function(result) {
  fit <- chosen_fit(result)
  if (is.null(fit[["support"]])) {
    return(NULL)
  }
  choices <- if (was_chosen(result)) apply(result$data$rerun_misfits, 2, choose_in_draw, result)
  if (!is.null(choices) && !is.null(fit$consensus)) {
    choices <- pmax(1, pmin(choices, fit$consensus$recurring))
  }
  list(reruns = result$data$rerun_count, choices = choices, support = fit$support)
}

choose_in_draw <- function(misfits, result) {
  k <- result$candidates$k
  terms <- function(k, misfit) {
    list(weight = rep(if (result$rule$weighted) 1 / k else 1, k), discrepancy = rep(misfit, k))
  }
  k[call_rust(rust_select, Map(terms, k, misfits), result$rule)$choice$candidate]
}
