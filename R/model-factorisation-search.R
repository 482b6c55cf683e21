# The search over K of a factorisation, where each fit is costly. A default range grows only while a
# larger K could win. Large fits stop early, and are finished only if they bear on the choice. Such
# a fit has the flag `rough`.

# `pool` may revise the fits' misfits, from other evidence.
search_factorisations <- function(analysis, run, pool = identity) {
  start <- function(...) engine_of(analysis$model)$start(analysis$data, analysis$model, ...)
  starts <- start(analysis$data$k, run)
  fits <- evaluate_starts(starts, analysis, run)
  repeat {
    scored <- with_scores(analysis, pool(fits))
    so_far <- with_choice(scored)
    more <- if (isTRUE(analysis$data$may_grow)) further_k(so_far)
    unfinished <- are_rough(starts) & need_full_fit(so_far)
    if (length(more) > 0) {
      later <- start(more, run, last = starts[[length(starts)]])
      fits <- c(fits, evaluate_starts(later, analysis, run))
      starts <- c(starts, later)
      analysis$data$k <- c(analysis$data$k, more)
    } else if (any(unfinished)) {
      in_full <- list(parameters = list(rough = FALSE))
      starts[unfinished] <- lapply(starts[unfinished], utils::modifyList, in_full)
      fits[unfinished] <- evaluate_starts(starts[unfinished], analysis, run)
    } else {
      return(scored)
    }
  }
}

# The next candidates of a default range, or none if the choice is settled.
further_k <- function(chosen) {
  largest <- max(chosen$candidates$k)
  most <- min(chosen$data$limits$by_default, most_grown)
  if (largest >= most || !largest %in% chosen$candidates$k[competitors(chosen)]) {
    return(NULL)
  }
  # The paper's discrepancy stays high on noise of the wrong shape, so a poor fit does not count.
  too_short <- any(chosen$choice$cautions %in% early_end_codes) ||
    engine_of(chosen$model)$wants_more(chosen)
  wanted <- if (too_short) largest + grown_step else chosen_k(chosen) + spare_candidates
  setdiff(seq_len(min(wanted, most)), seq_len(largest))
}

# Whether each start will get only a rough fit.
are_rough <- function(starts) {
  are_flagged(parameters_of(starts), "rough")
}

# The chosen K needs a full fit. So does the K before it, if that might then win.
need_full_fit <- function(chosen) {
  k <- chosen$candidates$k
  misfits <- replace(rep(Inf, length(k)), competitors(chosen), mean_misfits(chosen))
  k == chosen_k(chosen) | (k == chosen_k(chosen) - 1 & misfits < rough_fit_margin)
}
