# Chooses K from a result's table of discrepancies.

# The settings of the rule that the user gave, with NULL for the others.
check_request <- function(rho, min_width, lambda, weighted, trust_largest) {
  list(
    rho = if (is_calibration(rho)) {
      as_current_calibration(rho, "rho")
    } else {
      check_number(rho, null = TRUE)
    },
    min_width = check_number(min_width, null = TRUE),
    lambda = check_number(lambda, null = TRUE),
    weighted = check_flag(weighted, null = TRUE),
    trust_largest = check_flag(trust_largest)
  )
}

# The full rule: the `request`, and otherwise the result's defaults in its discrepancy's unit.
resolve_rule <- function(object, request, calibrated = is_calibration(request$rho)) {
  force(calibrated)
  if (is_calibration(request$rho)) {
    request <- with_calibration(request)
  }
  defaults <- object$defaults
  unit <- object$discrepancy$unit %||% unit_of_table(object$discrepancies)
  lambda_unit <- if (uses_papers_recipe(object)) 1 else unit
  own_lambda <- function(value) if (is.null(request$lambda) && !is.null(value)) lambda_unit * value
  rho <- request$rho %||% if (is.null(request$min_width)) defaults$tolerance
  list(
    rho = rho,
    stable_only = is.null(rho) ||
      !is.null(request$min_width) ||
      (calibrated && is.null(defaults$tolerance)),
    min_width = request$min_width,
    lambda = request$lambda %||% own_lambda(defaults$lambda),
    lambda_floor = own_lambda(defaults$lambda_floor),
    lambda_budget = own_lambda(defaults$lambda_budget),
    weighted = request$weighted %||% defaults$weighted %||% TRUE,
    trust_largest = request$trust_largest || defaults$trust_largest,
    flat_only = isTRUE(defaults$flat_only),
    width_floor = unit * defaults$width_floor,
    width_share = defaults$width_share,
    width_ceiling = defaults$width_ceiling
  )
}

# The candidates that can win. One with an empty component is really a smaller K, so it competes
# only if no other can.
competitors <- function(object) {
  status <- object$candidates$status
  sound <- which(!status %in% c("failed", "empty component"))
  if (length(sound) > 0) sound else which(status != "failed")
}

# For each candidate, its components' weights and discrepancies.
loss_terms <- function(object, weighted = object$rule$weighted, candidates = competitors(object)) {
  table <- object$discrepancies
  if (!weighted) {
    table$weight <- 1
  }
  unname(split(table[c("weight", "discrepancy")], table$candidate)[as.character(candidates)])
}

# For each candidate, the weighted mean of its components' misfits.
mean_misfits <- function(object, candidates = competitors(object)) {
  call_rust(rust_mean_misfits, loss_terms(object, TRUE, candidates))
}

# The rule's intervals and choice, with the candidates numbered as in the result.
apply_rule <- function(object, rule) {
  selection <- call_rust(rust_select, loss_terms(object, rule$weighted), rule)
  renumber <- function(part) {
    if (!is.null(part)) replace(part, "candidate", list(competitors(object)[part$candidate]))
  }
  selection$intervals <- as.data.frame(renumber(selection$intervals))
  selection$steps <- as.data.frame(renumber(selection$steps))
  selection$choice <- renumber(selection$choice)
  selection$pinned <- lapply(selection$pinned, renumber)
  selection
}

# The result, with its choice and public fields. `pinned` is a K that the user has fixed.
choose_k <- function(object, request, pinned = NULL) {
  object$request <- request
  object$steered <- NULL
  if (is_calibration(request$rho)) {
    warn_other_settings(object, request$rho)
  }
  rule <- resolve_rule(object, request)
  selection <- apply_rule(object, rule)
  rule$lambda <- selection$lambda
  object$rule <- rule[!names(rule) %in% c("lambda_floor", "lambda_budget")]
  object$intervals <- selection$intervals
  choice <- if (is.null(pinned)) selection$choice else pinned_choice(object, pinned, selection)
  object$choice <- c(choice, selection["min_width"])
  object$k <- chosen_k(object)
  object$rho <- object$choice$rho
  exposed <- expose_candidate(object, object$choice$candidate)
  object[names(exposed)] <- exposed
  if (is.null(pinned)) {
    warn_few_rows(object)
    warn_narrow_range(object)
    warn_better_lines(object)
  }
  object
}

has_rivals <- function(object) {
  length(competitors(object)) > 1
}

# Whether the rule decided: K was not fixed by the user, nor the only candidate.
was_chosen <- function(object) {
  !isTRUE(object$choice$pinned) && has_rivals(object)
}

# Whether another candidate would win with these settings of the rule.
changes_choice <- function(object, ...) {
  rule <- utils::modifyList(resolve_rule(object, object$request), list(...))
  apply_rule(object, rule)$choice$candidate != object$choice$candidate
}

# A width decides only if there was no rho, or if rho had to move to a stable range.
width_mattered <- function(object) {
  object$rule$stable_only && !isTRUE(object$rho == object$rule$rho)
}

# Whether a range counts as stable only from where the loss is flat, as under the paper's preset.
counts_flat_part <- function(object) {
  isTRUE(object$defaults$flat_only)
}

# Where the part of the chosen range that counts as stable starts. It may be past the range's end.
counted_from <- function(object) {
  table <- object$discrepancies
  misfits <- table$discrepancy[table$candidate == object$choice$candidate]
  max(object$choice$from, if (counts_flat_part(object)) misfits)
}

# Whether each range of rho is so narrow that it only reflects a near tie.
is_sliver <- function(ranges) {
  ranges$from > 0.99 * ranges$to
}

# Of the candidates with this K, the one with the widest range, or else the one that fits best.
best_candidate <- function(object, k) {
  won <- object$intervals[object$intervals$k == k, ]
  if (nrow(won) > 0) {
    return(won$candidate[which.max(won$to - won$from)])
  }
  rivals <- unique(object$discrepancies$candidate[object$discrepancies$k == k])
  if (length(rivals) == 1) rivals else rivals[which.min(mean_misfits(object, rivals))]
}

# The candidate that stands for each K.
candidates_for <- function(object, k) {
  one <- function(k) {
    if (k == chosen_k(object)) object$choice$candidate else best_candidate(object, k)
  }
  vapply(k, one, integer(1))
}

# The choice of a fixed K. It has no range of rho if it never wins.
pinned_choice <- function(object, k, selection) {
  never <- list(
    candidate = best_candidate(object, k),
    from = NA_real_,
    to = NA_real_,
    rho = NA_real_,
    stable = FALSE
  )
  c(selection$pinned[k][[1]] %||% never, list(pinned = TRUE))
}
