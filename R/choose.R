# Chooses K from a result's table of discrepancies.

check_request <- function(rho, min_width, lambda, weighted, trust_largest) {
  list(
    rho = if (is_calibration(rho)) check_version(rho, "rho") else check_number(rho, null = TRUE),
    min_width = check_number(min_width, null = TRUE),
    lambda = check_number(lambda, null = TRUE),
    weighted = check_flag(weighted, null = TRUE),
    trust_largest = check_flag(trust_largest)
  )
}

resolve_rule <- function(object, request) {
  defaults <- engine_of(object$model)$rule(object)
  calibration <- if (is_calibration(request$rho)) request$rho
  # A rho means the same only under the loss that it was calibrated with.
  request$lambda <- request$lambda %||% calibration$settings$lambda
  request$weighted <- request$weighted %||% calibration$settings$weighted
  unit <- object$discrepancy$unit %||% unit_of_table(object$discrepancies)
  list(
    rho = calibration$rho %||% request$rho,
    stable_only = !is.numeric(request$rho) || !is.null(request$min_width),
    min_width = request$min_width,
    lambda = request$lambda %||% (unit * defaults$lambda),
    weighted = request$weighted %||% defaults$weighted,
    trust_largest = request$trust_largest,
    width_floor = unit * defaults$width_floor,
    width_share = defaults$width_share,
    width_ceiling = defaults$width_ceiling
  )
}

# A K with an empty component is really a smaller K, so it competes only if nothing else can.
competitors <- function(object) {
  status <- object$candidates$status
  sound <- which(!status %in% c("failed", "empty component"))
  if (length(sound) > 0) sound else which(status != "failed")
}

loss_terms <- function(object, weighted = object$rule$weighted) {
  table <- object$discrepancies
  if (!weighted) {
    table$weight <- 1
  }
  unname(split(table[c("weight", "discrepancy")], table$candidate)[as.character(competitors(
    object
  ))])
}

choose_k <- function(object, request, pinned = NULL) {
  object$request <- request
  if (is_calibration(request$rho)) {
    warn_other_settings(object, request$rho)
  }
  object$rule <- resolve_rule(object, request)
  terms <- loss_terms(object)
  object$intervals <- as.data.frame(rust_value(rust_intervals(terms, object$rule)))
  object$intervals$candidate <- competitors(object)[object$intervals$candidate]
  choice <- rust_value(rust_choose(terms, object$rule))
  choice$candidate <- competitors(object)[choice$candidate]
  object$choice <- if (is.null(pinned)) choice else pinned_choice(object, pinned, choice$min_width)
  object$k <- object$candidates$k[object$choice$candidate]
  object$rho <- object$choice$rho
  exposed <- expose_candidate(object, object$choice$candidate)
  object[names(exposed)] <- exposed
  if (is.null(pinned)) {
    warn_narrow_range(object)
  }
  object
}

# Of the candidates with this K, the one that wins most, or else the one that fits best.
best_candidate <- function(object, k) {
  won <- object$intervals[object$intervals$k == k, ]
  if (nrow(won) > 0) {
    return(won$candidate[which.max(won$to - won$from)])
  }
  table <- object$discrepancies[object$discrepancies$k == k, ]
  misfit <- tapply(table$weight * table$discrepancy, table$candidate, sum)
  as.integer(names(which.min(misfit)))
}

pinned_choice <- function(object, k, min_width) {
  candidate <- best_candidate(object, k)
  won <- object$intervals[object$intervals$candidate == candidate, ]
  widest <- won[which.max(won$to - won$from), ][1, ]
  width <- if (is.finite(widest$to)) widest$to - widest$from else min_width
  list(
    candidate = candidate,
    from = widest$from,
    to = widest$to,
    rho = widest$from + width / 2,
    min_width = min_width,
    stable = isTRUE(width >= min_width),
    pinned = TRUE
  )
}

#' Choose again without refitting
#'
#' Applies another rule to the fits and discrepancies that a result already holds. Settings that
#' you leave out keep their values, and `NULL` restores a default.
#'
#' @param object A result of [acdc_select()].
#' @inheritParams acdc_select
#' @param k `NULL`, or one whole number that was fitted: take this K, whatever the rule says.
#'   `rho` in the result is then `NA` if this K never wins.
#' @return An object of class `acdc`.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' update(fit, rho = 3)$k
#' table(update(fit, k = 3)$classification)
#' @export
update.acdc <- function(object, rho, min_width, lambda, k = NULL, ..., weighted, trust_largest) {
  check_no_dots(...)
  object <- as_current(object)
  request <- object$request
  given <- intersect(names(match.call()), names(request))
  request[given] <- mget(given, environment())
  k <- check_count(k, null = TRUE)
  if (!is.null(k) && !k %in% object$discrepancies$k) {
    abort_argument(
      "k",
      paste("one of the fitted values,", describe_range(object$discrepancies$k)),
      k
    )
  }
  if (!is.null(k) && "rho" %in% given && !is.null(rho)) {
    abort_acdc("argument", "`k` and `rho` each decide the choice.", "Give only one of them.")
  }
  choose_k(object, do.call(check_request, request), pinned = k)
}
