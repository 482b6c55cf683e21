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
    flat_only = if (counts_flat_part(fit)) TRUE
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

# The discrepancy of the request's calibration, if it has one that suits the model.
calibrated_discrepancy <- function(request, model) {
  discrepancy <- if (is_calibration(request$rho)) request$rho[["discrepancy"]]
  if (isTRUE(discrepancy$method %in% engine_of(model)$discrepancies)) discrepancy
}

# The first setting in which `a` and `b` differ, or NULL.
describe_difference <- function(a, b) {
  if (a$model != b$model) {
    paste0("model (", a$model, "; against ", b$model, ")")
  } else if (a$discrepancy != b$discrepancy) {
    paste0("discrepancy (", a$discrepancy, "; against ", b$discrepancy, ")")
  } else if (!identical(a$estimator, b$estimator)) {
    "settings of the discrepancy"
  } else if (!identical(a$preset, b$preset)) {
    "`preset`"
  } else if (!identical(a$flat_only, b$flat_only)) {
    "rule for a stable range (release 0.2.0 counted the whole range, not its flat part)"
  }
}

warn_other_settings <- function(object, calibration) {
  difference <- describe_difference(calibrated_settings(object), calibration$settings)
  if (!is.null(difference)) {
    warn_acdc(
      "calibration",
      paste0("This fit differs from the calibration in its ", difference, "."),
      "Its rho may not carry over. Calibrate with the same settings."
    )
  }
}
