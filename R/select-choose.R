# Chooses K from a table of scores and a rule. Nothing here sees the data, fits, or speaks.

# Returns the `rule` with its lambda settled, the `intervals` of rho that each candidate wins, and
# the `choice`: its `candidate`, its interval (`from`, `to`), a `rho` in it, whether it is `stable`
# at the `min_width`, whether it was `pinned` by `fixed_k`, and the codes of its `cautions`.
choose_k <- function(table, rule, fixed_k = NULL) {
  selection <- apply_rule(table, rule)
  rule$lambda <- selection$lambda
  chosen <- list(
    rule = rule[!names(rule) %in% c("lambda_floor", "lambda_budget")],
    intervals = selection$intervals,
    choice = selection$choice
  )
  if (!is.null(fixed_k)) {
    never_wins <- list(from = NA_real_, to = NA_real_, rho = NA_real_, stable = FALSE)
    never_wins$candidate <- best_candidate(c(table, chosen), fixed_k)
    chosen$choice <- c(selection$pinned[fixed_k][[1]] %||% never_wins, list(pinned = TRUE))
  }
  chosen$choice$min_width <- selection$min_width
  chosen$choice$cautions <- diagnose(c(table, chosen))
  chosen
}

# Rust's answer, with the candidates numbered as in the table.
apply_rule <- function(table, rule) {
  selection <- call_rust(rust_select, loss_terms(table, rule$weighted), rule)
  renumber <- function(part) {
    if (!is.null(part)) replace(part, "candidate", list(competitors(table)[part$candidate]))
  }
  selection$intervals <- as.data.frame(renumber(selection$intervals))
  selection$steps <- as.data.frame(renumber(selection$steps))
  selection$choice <- renumber(selection$choice)
  selection$pinned <- lapply(selection$pinned, renumber)
  selection
}

# The rest reads a table that has been `chosen` from, such as a result.

# A result's own `k` differs from this after the user's splits and merges.
chosen_k <- function(chosen) {
  chosen$candidates$k[chosen$choice$candidate]
}

chosen_scores <- function(chosen) {
  chosen$discrepancies[chosen$discrepancies$candidate == chosen$choice$candidate, ]
}

has_rivals <- function(chosen) {
  length(competitors(chosen)) > 1
}

# Whether the rule decided: K was not fixed by the user, nor the only candidate.
was_chosen <- function(chosen) {
  !isTRUE(chosen$choice$pinned) && has_rivals(chosen)
}

# A width decides only if there was no rho, or if rho had to move to a stable range.
width_mattered <- function(chosen) {
  chosen$rule$stable_only && !isTRUE(chosen$choice$rho == chosen$rule$rho)
}

# Where the part of the chosen range that counts as stable starts. It may be past the range's end.
counted_from <- function(chosen) {
  max(chosen$choice$from, if (chosen$rule$flat_only) chosen_scores(chosen)$discrepancy)
}

# Whether each range of rho is so narrow that it only reflects a near tie.
is_sliver <- function(ranges) {
  ranges$from > 0.99 * ranges$to
}

# Of the candidates with this K, the one with the widest range, or else the one that fits best.
best_candidate <- function(chosen, k) {
  won <- chosen$intervals[chosen$intervals$k == k, ]
  if (nrow(won) > 0) {
    return(won$candidate[which.max(won$to - won$from)])
  }
  rivals <- unique(chosen$discrepancies$candidate[chosen$discrepancies$k == k])
  if (length(rivals) == 1) rivals else rivals[which.min(mean_misfits(chosen, rivals))]
}

# The candidate that stands for each K.
candidates_for <- function(chosen, k) {
  one <- function(k) {
    if (k == chosen_k(chosen)) chosen$choice$candidate else best_candidate(chosen, k)
  }
  vapply(k, one, integer(1))
}
