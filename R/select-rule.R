# Makes the rule from the user's `request` and the model's `defaults`.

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

# Returns what src/rust/src/select/rule.rs reads, in the discrepancy's own unit.
resolve_rule <- function(analysis, request = analysis$request, calibrated = FALSE) {
  if (is_calibration(request$rho)) {
    return(resolve_rule(analysis, with_calibration(request), calibrated = TRUE))
  }
  defaults <- analysis$defaults
  unit <- analysis$discrepancy$unit %||% unit_of_table(analysis$discrepancies)
  lambda_unit <- if (uses_papers_recipe(analysis)) 1 else unit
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
    weighted = request$weighted %||% defaults$weighted,
    trust_largest = request$trust_largest || defaults$trust_largest,
    flat_only = defaults$flat_only,
    width_floor = unit * defaults$width_floor,
    width_share = defaults$width_share,
    width_ceiling = defaults$width_ceiling
  )
}

# The unit of a discrepancy that is not zero at a perfect fit: its largest mean over the candidates.
unit_of_table <- function(table) {
  max(abs(tapply(table$weight * table$discrepancy, table$candidate, sum)), .Machine$double.eps)
}

# The candidate that would win with these changes to the rule.
winner_with <- function(analysis, changes = list()) {
  apply_rule(analysis, utils::modifyList(resolve_rule(analysis), changes))$choice$candidate
}
