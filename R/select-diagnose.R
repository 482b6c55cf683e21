# The reasons to doubt a choice, as codes. R/text-cautions.R has their words.

# `chosen` is a `score_table()` with the parts that `choose_k()` returns.
diagnose <- function(chosen) {
  facts <- chosen$facts
  by_rule <- !isTRUE(chosen$choice$pinned)
  found <- c(
    few_rows = by_rule && facts$has_few_rows && chosen_k(chosen) == 1,
    if (was_chosen(chosen)) c(close_calls(chosen), range_faults(chosen)),
    unestimated = !all(chosen_scores(chosen)$estimated),
    biased = least_mean_misfit(chosen) < facts$least_misfit,
    rough_fit = chosen$choice$candidate %in% facts$rough
  )
  names(which(found))
}

# Whether a coarser or a finer candidate wins at a nearby rho, or at a nearby width.
close_calls <- function(chosen) {
  choice <- chosen$choice
  margin <- chosen$facts$close_call
  has_coarser <- any(chosen$discrepancies$k < chosen_k(chosen))
  if (is.null(margin)) {
    NULL
  } else if (chosen$rule$stable_only) {
    c(near_merge = has_coarser && choice$to - counted_from(chosen) < close_call * choice$min_width)
  } else {
    c(
      near_merge = has_coarser && choice$to < margin * choice$rho,
      near_split = margin * choice$from > choice$rho
    )
  }
}

# Whether the candidates may start too late, stop too soon, or pass over the best K.
range_faults <- function(chosen) {
  facts <- chosen$facts
  tried <- chosen$candidates$k
  k <- chosen_k(chosen)
  competing <- range(tried[competitors(chosen)])
  # No larger K is to be had if the larger ones failed.
  could_grow <- !facts$is_exhaustive && competing[1] < competing[2] && competing[2] == max(tried)
  is_first <- k > 1 && k == min(tried) && k < max(tried)
  c(
    starts_late = is_first && chosen$choice$rho >= facts$fewer_from,
    if (could_grow) ends_early(chosen, max(tried)),
    best_k_absent = !all(facts$best_k %in% tried) &&
      mean_misfits(chosen, chosen$choice$candidate) > facts$poor_fit
  )
}

# The codes that say that a larger K might win.
early_end_codes <- c("split_left", "pattern_left", "largest_chosen", "largest_wins_more")

ends_early <- function(chosen, largest) {
  choice <- chosen$choice
  is_chosen <- chosen_k(chosen) == largest
  if (chosen$facts$range_test == "splits") {
    return(c(split_left = is_chosen && max(chosen_scores(chosen)$discrepancy) > choice$rho))
  }
  if (chosen$facts$range_test == "patterns") {
    # A larger K could win if the least loss is above the penalty that it would pay. Without a rho,
    # the first stable interval could lie anywhere from 0 up.
    loss <- min(losses_at(chosen, chosen$rule, chosen$rule$rho %||% 0))
    has_room <- largest < chosen$facts$most_k
    return(c(pattern_left = has_room && loss > chosen$rule$lambda * (largest + 1)))
  }
  won <- chosen$intervals[chosen$intervals$k == largest, ]
  # A model that has looked beyond the candidates knows whether a larger K mends a poor fit.
  is_poor <- is.null(chosen$facts$best_k) && nothing_fits(chosen)
  signs <- c(
    largest_chosen = is_chosen,
    largest_wins_more = sum(won$to - won$from) > max(choice$to - choice$from, choice$min_width),
    poor_fit = is_poor && chosen$facts$may_need_more,
    unsuited_model = is_poor
  )
  utils::head(signs[signs], 1)
}

# Components with too few rows for an estimate do not count.
nothing_fits <- function(table) {
  table$discrepancies$discrepancy[!table$discrepancies$estimated] <- 0
  min(mean_misfits(table)) > table$facts$poor_fit
}

# Of the chosen K and the next. A biased estimate does as much harm there, since that K then loses
# its lead.
least_mean_misfit <- function(chosen) {
  near <- chosen$discrepancies[chosen$discrepancies$k %in% (chosen_k(chosen) + 0:1), ]
  min(rowsum(near$weight * near$discrepancy, near$candidate))
}
