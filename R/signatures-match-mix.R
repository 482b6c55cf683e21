# Explains each component as a mixture of a few references. `?acdc_match` states the rule.

# inst/benchmarks/bench-match.R shows what the rule's parts are worth.
mix_tuning <- list(
  # More parts can imitate a flat or unknown spectrum, and are seldom the right ones.
  most_parts = 3,
  # Each further part must divide the cosine error by this, unless the component would be new
  # without it. Noise is nearly orthogonal to every reference, so a part removes little of it.
  part_worth = 2,
  # No part is added to a cosine this high, where the error is mostly that of the fit itself.
  enough = 0.99,
  # The field's usual close match. A mixture has more ways to come close by chance, so it is allowed
  # this error over `part_worth`. A close match therefore never becomes new by gaining a part.
  close = 0.9,
  # How many of the best pairs are tried with a third part. With COSMIC, trying all changes nothing.
  kept = 50
)

check_mixable <- function(fit, reference_scores) {
  if (isFALSE(fit$model$nonnegative)) {
    abort_acdc(
      "kind",
      "`mix = TRUE` needs non-negative components, but `x` has signed factors.",
      "Leave out `mix`, or fit `model_nmf()` or `model_factor(nonnegative = TRUE)`."
    )
  }
  if (!is.null(reference_scores)) {
    abort_acdc(
      "argument",
      "`reference_scores` compares one component with one reference, so it needs `mix = FALSE`.",
      "Leave out `reference_scores` or `mix`."
    )
  }
}

# The table that `acdc_match(mix = TRUE)` returns.
match_mixtures <- function(components, reference) {
  if (any(reference < 0) || all(reference == 0)) {
    flaw <- if (any(reference < 0)) "has negative values" else "is zero in every fitted feature"
    abort_acdc(
      "argument",
      "`mix = TRUE` needs references to add up, but `reference` {flaw}.",
      "Give non-negative signatures or spectra. Set any negative noise in them to 0."
    )
  }
  # Each sums to 1, so that weights are shares whatever the references' units.
  reference <- reference[rowSums(reference) > 0, , drop = FALSE]
  reference <- reference / rowSums(reference)
  norms <- sqrt(rowSums(reference^2))
  between <- tcrossprod(reference / norms)
  cosines <- cosines_with(components, reference, model = NULL)
  rows <- lapply(seq_len(nrow(components)), function(component) {
    alone <- cosines[component, ]
    best <- choose_mixture(alone, between)
    parts <- best$parts
    amounts <- solve(between[parts, parts], alone[parts]) / norms[parts]
    # A component with no feature in common with any reference has no nearest one.
    overlaps <- best$cosine > 0
    table <- data.frame(
      component = component,
      reference = if (overlaps) rownames(reference)[parts] else NA_character_,
      share = if (overlaps) unname(amounts / sum(amounts)) else NA_real_,
      cosine = best$cosine,
      cosine_error = 1 - best$cosine,
      cosine_alone = unname(alone[parts]),
      new = !is_close_match(best)
    )
    table[order(-table$share), ]
  })
  `rownames<-`(do.call(rbind, rows), NULL)
}

# Whether a mixture explains its component, so that the component is not new.
is_close_match <- function(mixture) {
  stricter <- if (length(mixture$parts) > 1) mix_tuning$part_worth else 1
  (1 - mixture$cosine) * stricter <= 1 - mix_tuning$close
}

# The best mixture in which each part lowers the error enough. `alone` holds the component's cosine
# with each reference, and `between` those among the references.
choose_mixture <- function(alone, between) {
  best <- list(parts = which.max(alone), cosine = max(alone))
  sets <- as.list(seq_along(alone))
  # A size that fails does not end the search: three equal parts can gain little from the second.
  for (size in seq_len(mix_tuning$most_parts)[-1]) {
    if (best$cosine >= mix_tuning$enough) {
      break
    }
    grown <- do.call(rbind, lapply(sets, with_one_more, alone, between))
    if (is.null(grown)) {
      break
    }
    # A set is reached at most once from each of its parts.
    grown <- grown[utils::head(order(-grown[, 1]), size * mix_tuning$kept), , drop = FALSE]
    sets <- lapply(seq_len(nrow(grown)), function(row) sort(grown[row, -1]))
    sets <- utils::head(unique(sets), mix_tuning$kept)
    larger <- list(parts = sets[[1]], cosine = min(grown[1, 1], 1))
    worth <- mix_tuning$part_worth^(size - length(best$parts))
    lowers_error <- (1 - larger$cosine) * worth < 1 - best$cosine
    if (lowers_error || (is_close_match(larger) && !is_close_match(best))) {
      best <- larger
    }
  }
  best
}

# Least squares on `parts` and each other reference in turn: a row of the cosine and the parts for
# each fit whose weights are all positive, or NULL. The non-negative fit of any other set is that of
# a smaller one, so it needs no solver.
with_one_more <- function(parts, alone, between) {
  shared <- between[parts, , drop = FALSE]
  solved <- solve(shared[, parts, drop = FALSE], cbind(alone[parts], shared))
  weights <- solved[, 1]
  projections <- solved[, -1, drop = FALSE]
  # The squared length of each reference outside the span of `parts`. A duplicate has none.
  outside <- 1 - colSums(projections * shared)
  added <- (alone - drop(weights %*% shared)) / outside
  positive <- added > 0 & colSums(weights <= projections * rep(added, each = length(parts))) == 0
  more <- which(outside > sqrt(.Machine$double.eps) & positive)
  if (length(more) > 0) {
    cosines <- sqrt(sum(weights * alone[parts]) + added[more]^2 * outside[more])
    unname(cbind(cosines, matrix(parts, length(more), length(parts), byrow = TRUE), more))
  }
}
