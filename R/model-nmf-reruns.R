# Reruns of a robust NMF on random subsamples. Real counts allow many fits that are about as good,
# so one run's K and components depend on its seed. K is chosen from the runs' mean misfit, and
# R/model-nmf-consensus.R then keeps the components that recur.

search_nmf <- function(analysis, run) {
  x <- distinct_x(analysis$data)
  has_reruns <- isTRUE(analysis$model$robust) && isTRUE(analysis$model$by_pattern)
  if (!has_reruns || nmf_rerun_count(x, 1) == 0) {
    analysis$data[c("rerun_count", "rerun_misfits")] <- list(NULL)
    return(search_factorisations(analysis, run))
  }
  planned <- plan_reruns(distinct_rows(analysis$data), nmf_rerun_count(x, Inf), run)
  reruns <- list()
  pool <- function(fits) {
    largest <- fits[[length(fits)]]$k
    more <- setdiff(seq_len(nmf_rerun_count(x, largest)), seq_along(reruns))
    reruns <<- grow_reruns(c(reruns, planned[more]), largest, analysis, run)
    map_survivors(fits, lapply, with_pooled_misfit, reruns)
  }
  scored <- search_factorisations(analysis, run, pool)
  scored$data$rerun_count <- length(reruns)
  with_consensus(scored, reruns, run)
}

# Each rerun has its `rows` of the data. It gains its `fits` and their `misfits`, by K, and the
# `last` state of its search. Each row is left out of equally many, so that no seed favours it.
plan_reruns <- function(rows, count, run) {
  left_out <- length(rows) - min(round(rerun_share * length(rows)), factor_start_rows)
  rounds <- ceiling(count * left_out / length(rows))
  turns <- with_seed(run$seed, unlist(replicate(rounds, sample(rows), simplify = FALSE)))
  lapply(seq_len(count), function(i) {
    list(rows = rows_left(rows, turns, (i - 1) * left_out, left_out))
  })
}

# The `rows` less `count` of them: the next distinct ones of the `turns`, after the first `done`.
rows_left <- function(rows, turns, done, count) {
  coming <- c(turns[seq_along(turns) > done], rows)
  setdiff(rows, utils::head(unique(utils::head(coming, count + length(rows))), count))
}

# Takes every rerun on to the `largest` K. A chain holds all its scores, so it grows ten at a time.
grow_reruns <- function(reruns, largest, analysis, run) {
  for (k in unique(c(10 * seq_len(largest %/% 10), largest))) {
    if (any(vapply(reruns, function(rerun) length(rerun$misfits) < k, logical(1)))) {
      reruns <- extend_reruns(reruns, k, analysis, run)
    }
  }
  reruns
}

extend_reruns <- function(reruns, largest, analysis, run) {
  data <- analysis$data
  run$task <- "Rerunning"
  requests <- lapply(reruns, function(rerun) {
    origin <- with_groups(rerun$last, rate_codes(data, rerun$rows), data)
    list(x = rows_of(data$x, rerun$rows), origin = origin)
  })
  restarts <- analysis$model$restarts
  method <- factor_method(analysis$model, data)
  method$robustness[names(rerun_penalty)] <- rerun_penalty
  chains <- run_rust(rust_factor_reruns, requests, method, largest, restarts, run = run)
  Map(with_chain, reruns, chains, MoreArgs = list(data = data, run = run))
}

# Adds a `chain` of fits, which starts at the rerun's last. Only the largest needs its scores.
with_chain <- function(rerun, chain, data, run) {
  chain <- Filter(Negate(has_failed), if (is.null(rerun$last)) chain else chain[-1])
  if (length(chain) == 0) {
    return(rerun)
  }
  patterns <- find_patterns(rerun$rows, chain, data, run)
  rerun$misfits <- c(rerun$misfits, vapply(patterns, function(one) variance_nats(one$ratio), 1))
  tidied <- lapply(chain, tidy_factors, list(), unit = sum)
  bases <- lapply(parameters_of(tidied), function(own) own[names(own) != "scores"])
  rerun$fits <- c(rerun$fits, bases)
  rerun$last <- chain[[length(chain)]]$parameters
  rerun
}

# Each component's misfit becomes the mean of its own and those of the reruns at its K.
with_pooled_misfit <- function(fit, reruns) {
  others <- stats::na.omit(vapply(reruns, function(rerun) rerun$misfits[fit$k], numeric(1)))
  fit$scored$discrepancy <- (fit$scored$discrepancy + sum(others)) / (1 + length(others))
  fit
}
