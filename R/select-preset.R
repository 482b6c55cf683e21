# The paper's own recipe. It fills in only what the call leaves open.

presets <- c("default", "paper")

# A calibration brings its own, where the call names none.
check_preset <- function(preset, rho = NULL) {
  if (identical(preset, presets) && is_calibration(rho)) {
    return(rho$settings$preset %||% "default")
  }
  check_choice(preset, presets)
}

uses_papers_recipe <- function(object) {
  identical(object$defaults$preset, "paper")
}

# The authors treat flow cytometry apart, and it is the one case that they give a full covariance.
is_flow_recipe <- function(model) {
  identical(model$covariance, "full") && !is.null(model$membership)
}

papers_model <- function(model) {
  if (is_flow_recipe(model) && !isTRUE(attr(model, "names_membership"))) {
    model$membership <- "drawn"
  }
  engine_of(model)$as_in_paper(model)
}

papers_discrepancy <- function(model) {
  engine <- engine_of(model)
  method <- if (engine$kind == "factorisation") {
    "marginal"
  } else if (engine$discrete) {
    "plugin"
  } else {
    "knn"
  }
  discrepancy_kl(method, neighbours = "adaptive", debias = FALSE, max_points = Inf)
}

rule_of_paper <- function(data, model, rho) {
  factorises <- engine_of(model)$kind == "factorisation"
  recipe <- if (factorises) {
    "factorisation"
  } else if (is_flow_recipe(model)) {
    "flow"
  } else {
    "mixture"
  }
  rule <- paper_rule(recipe, nrow(data$x))
  if (counted_whole_ranges(rho)) paper_rule_of_format_2(rule) else rule
}

# The tree and its discrepancy are ours alone.
check_suits_paper <- function(model, discrepancy) {
  ours <- is_separation(discrepancy) || is_pattern(discrepancy) || is_likelihood(discrepancy)
  if (ours || is.null(engine_of(model)$as_in_paper)) {
    abort_acdc(
      "argument",
      "`preset = \"paper\"` does not go with the default's own model or discrepancy.",
      "Leave out `model` and `discrepancy`, or else `preset`."
    )
  }
}
