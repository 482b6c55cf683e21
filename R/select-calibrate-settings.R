# The settings that a calibration carries to a later call, since its rho holds only under them.

is_calibration <- function(x) {
  inherits(x, "acdc_calibration")
}

# Everything that the meaning of a result's rho depends on.
calibrated_settings <- function(fit) {
  estimator <- c("adaptive", "neighbour_count", "correct", "axes", "bins")
  request <- if (is_calibration(fit$request$rho)) with_calibration(fit$request) else fit$request
  list(
    model = paste0(
      fit$model$label,
      if (identical(fit$model$membership, "drawn")) ", drawn membership"
    ),
    discrepancy = fit$discrepancy$label,
    estimator = unclass(fit$discrepancy)[intersect(estimator, names(fit$discrepancy))],
    lambda = request$lambda,
    weighted = request$weighted,
    min_width = request$min_width,
    trust_largest = request$trust_largest,
    preset = if (uses_papers_recipe(fit)) "paper",
    stable_range = if (uses_papers_recipe(fit)) {
      fit$defaults[c("flat_only", "width_floor", "width_share")]
    }
  )
}

# The request, with its calibration replaced by that rho and any settings that it leaves open.
with_calibration <- function(request) {
  settings <- request$rho$settings
  for (name in c("lambda", "weighted", "min_width")) {
    request[name] <- list(request[[name]] %||% settings[[name]])
  }
  request$trust_largest <- request$trust_largest || isTRUE(settings$trust_largest)
  request$rho <- request$rho$rho
  request
}

# The first setting in which `a` and `b` differ, or NULL.
first_difference <- function(a, b) {
  differences <- c(
    if (a$model != b$model) "model ({a$model}; against {b$model})",
    if (a$discrepancy != b$discrepancy) "discrepancy ({a$discrepancy}; against {b$discrepancy})",
    if (!identical(a$estimator, b$estimator)) "settings of the discrepancy",
    if (!identical(a$preset, b$preset)) "`preset`",
    if (!identical(a$stable_range$flat_only, b$stable_range$flat_only)) {
      "rule for a stable range (the whole range, or its flat part)"
    }
  )
  say(differences[1])
}
