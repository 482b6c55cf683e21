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

# An engine's `doubt_text`.
nmf_doubt_text <- function(result) {
  doubt <- result[["doubt"]]
  if (is.null(doubt)) {
    return(NULL)
  }
  of_k <- chosen_fit(result)$consensus$of_k
  range <- k_range(result$k, doubt$choices)
  weak <- as.character(which(doubt$support < consensus_tuning$weak))
  least <- percent(min(doubt$support))
  story <- c(
    if (isTRUE(diff(range) > 0)) "K = {result$k} ({describe_k_range(range)} in reruns).",
    if (isTRUE(of_k > result$k)) {
      "A single fit needs {of_k}, but only those that recur are kept."
    },
    if (length(weak) == 0) {
      "Each is found in {if (least == '100%') 'all' else paste('at least', least, 'of')}
       {doubt$reruns} reruns."
    } else {
      "{quantity(length(weak))}Component{?s} {some(weak)} {quantity(length(weak))}{?is/are} found in
       under half of {doubt$reruns} reruns, so do not rely on {quantity(length(weak))}{?it/them}."
    }
  )
  methods <- c(
    "We repeated the fits on {doubt$reruns} random subsamples of the observations, and averaged the
     misfit of each K over all runs",
    if (!is.null(of_k)) {
      "The runs needed {of_k} component{?s}. We grouped their components by cosine similarity, kept
       the means of the {result$k} group{?s} that the subsamples most often matched at a cosine of
       {trusted_from[['cosine']]} (as many as one matched on average), and refitted each
       observation's scores to those"
    },
    if (!anyNA(range)) "Nine in ten resamples of the runs gave K = {describe_k_range(range)}"
  )
  list(story = say(story), methods = say(methods))
}
