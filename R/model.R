# A model is plain data: a `family`, which names its engine, a `label` and its settings.

# Settings in `...` can be spliced with `!!!`.
new_model <- function(family, label, ...) {
  structure(rlang::list2(family = family, label = as_utf8(label), ...), class = "acdc_model")
}

check_model <- function(model) {
  check_class(model, "acdc_model", "a model such as `model_gaussian()`", null = TRUE)
}

# The model of a call that names none. A named discrepancy, like the paper, compares clusters with
# fitted Gaussians, which the tree does not have.
implied_model <- function(discrepancy, rho, preset, cells = FALSE) {
  calibrated <- if (is_calibration(rho)) as_current_calibration(rho, "rho")$model
  method <- if (inherits(discrepancy, "acdc_discrepancy")) discrepancy$method
  suitable <- if (!is.null(calibrated)) engine_of(calibrated)$discrepancies
  suits_preset <- preset == "default" || suits_paper(suitable)
  if (!is.null(calibrated) && all(method %in% suitable) && suits_preset) {
    calibrated
  } else if (preset == "paper") {
    model_gaussian()
  } else if (all(method == "separation")) {
    new_tree_model(cells)
  } else if (cells) {
    model_graph()
  } else {
    model_gaussian()
  }
}

#' @export
print.acdc_model <- function(x, ...) {
  cat("<acdc model> ", x$label, "\n", sep = "")
  invisible(x)
}
