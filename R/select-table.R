# Turns the scored fits into the table from which K is chosen, and hands it over.

with_scores <- function(analysis, fits) {
  analysis$candidates <- candidate_table(fits)
  if (all(analysis$candidates$status == "failed")) {
    reasons <- unique(analysis$candidates$reason)
    abort_acdc("fit", "No value of `k` could be fitted: {some(reasons, 3)}.")
  }
  analysis$discrepancies <- discrepancy_table(fits)
  analysis$fits <- lapply(fits, function(fit) {
    fit$score_unfinished <- if (!all(fit$scored$converged)) TRUE
    fit[names(fit) != "scored"]
  })
  analysis
}

# A candidate's status and the reason for it, as two strings.
fit_status <- function(fit) {
  if (has_failed(fit)) {
    c("failed", fit$reason)
  } else if (any(fit$scored$size == 0)) {
    c("empty component", say("{sum(fit$scored$size == 0)} component{?s} with no rows"))
  } else if (!all(fit$scored$converged)) {
    c("not converged", "Sinkhorn's iteration ran out of steps")
  } else if (isFALSE(fit$converged)) {
    c("not converged", say("still improving after {fit$iterations} iteration{?s}"))
  } else {
    c("ok", NA)
  }
}

# One row for each candidate.
candidate_table <- function(fits) {
  number <- function(field) vapply(fits, function(fit) as.double(fit[[field]] %||% NA), numeric(1))
  status <- vapply(fits, fit_status, character(2))
  table <- data.frame(
    k = as.integer(number("k")),
    candidate = seq_along(fits),
    status = status[1, ],
    reason = status[2, ],
    loglik = number("loglik"),
    df = number("df"),
    row.names = NULL
  )
  table$label <- unlist(lapply(fits, `[[`, "label"))
  table
}

# One row for each component of each candidate that was scored.
discrepancy_table <- function(fits) {
  scored <- lapply(fits, `[[`, "scored")
  column <- function(field) unlist(lapply(scored, `[[`, field), use.names = FALSE)
  k <- vapply(scored, function(one) length(one$weight), integer(1), USE.NAMES = FALSE)
  values <- column("discrepancy")
  estimated <- is.finite(values)
  candidate <- rep(seq_along(fits), k)
  # A component with no estimate must not look perfect, so it gets the worst known discrepancy of
  # its own candidate or the first. Using the others would let a loser change their losses.
  for (own in unique(candidate[!estimated])) {
    known <- values[estimated & candidate %in% c(own, candidate[1])]
    values[!estimated & candidate == own] <- if (any(known > 0)) max(known) else 1
  }
  data.frame(
    k = rep(k, k),
    component = sequence(k),
    weight = column("weight"),
    discrepancy = values,
    size = column("size"),
    used = column("used"),
    estimated = estimated,
    candidate = candidate
  )
}

# Adds the choice to a scored analysis.
with_choice <- function(analysis, fixed_k = NULL) {
  chosen <- choose_k(score_table(analysis), resolve_rule(analysis), fixed_k)
  replace(analysis, names(chosen), chosen)
}

# All that `choose_k()` sees: the two tables, and a few `facts` by which it judges its choice. The
# discrepancy and the model each change those that they know.
score_table <- function(analysis) {
  facts <- list(
    # The sign that `k` stops too soon: "intervals", "splits" or "patterns". See `ends_early()`.
    range_test = "intervals",
    most_k = analysis$data$limits$most, # The largest K that the data allows.
    is_exhaustive = FALSE, # Whether the model has no larger K to offer.
    poor_fit = Inf, # A mean misfit that is poor, if the discrepancy has a known scale.
    may_need_more = TRUE, # Whether a poor fit can be for want of a larger K.
    fewer_from = -Inf, # The rho from which fewer components than any candidate has would do.
    best_k = NULL, # The K that fits best, if the model has looked beyond the candidates.
    has_few_rows = FALSE, # Whether the rows are too few to show a second cluster.
    least_misfit = -Inf, # A mean misfit below which the estimator must be biased.
    close_call = NULL, # The factor of rho within which another winner makes the choice close.
    rough = NULL # The candidates whose fits were stopped early.
  )
  for (part in list(measure_of(analysis$discrepancy), engine_of(analysis$model))) {
    facts <- utils::modifyList(facts, part$facts(analysis), keep.null = TRUE)
  }
  c(analysis[c("candidates", "discrepancies")], list(facts = facts))
}

# The candidates that can win. One with an empty component is really a smaller K, so it competes
# only if no other can.
competitors <- function(table) {
  status <- table$candidates$status
  sound <- which(!status %in% c("failed", "empty component"))
  if (length(sound) > 0) sound else which(status != "failed")
}

# For each candidate, its components' weights and discrepancies.
loss_terms <- function(table, weighted, candidates = competitors(table)) {
  terms <- table$discrepancies
  if (!weighted) {
    terms$weight <- 1
  }
  unname(split(terms[c("weight", "discrepancy")], terms$candidate)[as.character(candidates)])
}

# For each candidate, the weighted mean of its components' misfits.
mean_misfits <- function(table, candidates = competitors(table)) {
  call_rust(rust_mean_misfits, loss_terms(table, TRUE, candidates))
}

# Each competitor's loss at each rho.
losses_at <- function(table, rule, rho) {
  call_rust(rust_losses, loss_terms(table, rule$weighted), rule, as.double(rho))
}
