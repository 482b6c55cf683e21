# Settles the model and the discrepancy. What the call leaves open comes from a calibration, then
# from the preset, and then from the defaults.

presets <- c("default", "paper")

check_preset <- function(preset, rho = NULL) {
  if (identical(preset, presets) && is_calibration(rho)) {
    return(rho$settings$preset %||% "default")
  }
  check_choice(preset, presets)
}

# Returns the `model`, `discrepancy` and `preset`.
check_method <- function(model, discrepancy, rho, preset) {
  model <- check_model(model) %||% implied_model(discrepancy, rho, preset)
  engine <- engine_of(model)
  calibrated <- if (is_calibration(rho)) rho[["discrepancy"]]
  discrepancy <- check_discrepancy(discrepancy, model) %||%
    if (isTRUE(calibrated$method %in% engine$discrepancies)) calibrated
  if (preset == "paper") {
    check_suits_paper(discrepancy$method %||% engine$discrepancies)
    model <- utils::modifyList(model, engine$paper$settings)
    discrepancy <- discrepancy %||%
      discrepancy_kl(engine$paper$method, "adaptive", debias = FALSE, max_points = Inf)
  }
  discrepancy <- discrepancy %||% measure_named(engine$discrepancies[1])$default()
  model <- engine$adapt_to_discrepancy(model, discrepancy)
  list(model = model, discrepancy = discrepancy, preset = preset)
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

# The paper has none of our default discrepancies, and so none of the models that need one.
suits_paper <- function(methods) {
  any(methods %in% named_discrepancies)
}

check_suits_paper <- function(methods) {
  if (!suits_paper(methods)) {
    abort_acdc(
      "argument",
      "`preset = \"paper\"` does not go with the default's own model or discrepancy.",
      "Leave out `model` and `discrepancy`, or else `preset`."
    )
  }
}

# A calibration holds only for the `stable_range` that it was made with, so it brings that.
paper_defaults <- function(model, rows, rho) {
  calibrated <- if (is_calibration(rho)) rho$settings$stable_range
  utils::modifyList(paper_rule(engine_of(model)$paper$recipe, rows), as.list(calibrated))
}

uses_papers_recipe <- function(result) {
  result$defaults$preset == "paper"
}

# Two other calls take a `reference`, so it is an easy slip. `given` has the names in the dots.
check_no_reference <- function(given) {
  if ("reference" %in% given) {
    abort_acdc(
      "argument",
      "`acdc_select()` has no argument `reference`.",
      "For known signatures, give `model = model_nmf(reference = )`.",
      "To label cells from others, call `RunACDC(query, reference = )` or `predict()`."
    )
  }
}
