# The search over K of a factorisation, where each fit is costly. A default range grows only while a
# larger K could win. Large fits stop early, and are finished only if they bear on the choice. Such
# a fit has the flag `rough`.

search_factorisations <- function(data, model, discrepancy, run, choose) {
  start <- engine_of(model)$start
  evaluate <- function(starts) evaluate_starts(starts, data, model, discrepancy, run)
  starts <- start(data, model, data$k, run)
  fits <- evaluate(starts)
  repeat {
    provisional <- suppressWarnings(choose(fits, data), classes = "acdc_warning")
    more <- if (isTRUE(data$may_grow)) further_k(provisional)
    unfinished <- are_rough(starts) & need_full_fit(provisional)
    if (length(more) > 0) {
      later <- start(data, model, more, run, last = starts[[length(starts)]])
      fits <- c(fits, evaluate(later))
      starts <- c(starts, later)
      data$k <- c(data$k, more)
    } else if (any(unfinished)) {
      in_full <- list(parameters = list(rough = FALSE))
      starts[unfinished] <- lapply(starts[unfinished], utils::modifyList, in_full)
      fits[unfinished] <- evaluate(starts[unfinished])
    } else {
      return(choose(fits, data))
    }
  }
}

# The next candidates of a default range, or none if the choice is settled.
further_k <- function(object) {
  largest <- max(object$candidates$k)
  most <- min(object$data$limits$by_default, most_grown)
  if (largest >= most || !largest %in% object$candidates$k[competitors(object)]) {
    return(NULL)
  }
  # The paper's discrepancy stays high on noise of the wrong shape, so a poor fit does not count.
  too_short <- any(narrow_range_reason(object) != poor_fit_reason, may_hide_facets(object))
  wanted <- if (too_short) largest + grown_step else chosen_k(object) + spare_candidates
  setdiff(seq_len(min(wanted, most)), seq_len(largest))
}

# Whether each start will get only a rough fit.
are_rough <- function(starts) {
  vapply(starts, function(start) isTRUE(start$parameters$rough), logical(1))
}

# The chosen K needs a full fit. So does the K before it, if that might then win.
need_full_fit <- function(object) {
  k <- object$candidates$k
  misfits <- replace(rep(Inf, length(k)), competitors(object), mean_misfits(object))
  k == object$k | (k == object$k - 1 & misfits < rough_fit_margin)
}

# A caution if `update()` has moved to a rough fit, or NULL.
describe_rough_fit <- function(object) {
  if (isTRUE(chosen_fit(object)$rough)) {
    remedy <- sprintf("Give `k = %d` to `acdc_select()` for a full one.", object$k)
    paste("This fit is rough, since another K was chosen at first.", remedy)
  }
}
