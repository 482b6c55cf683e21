# The paper's own recipe. It fills in only what the call leaves open.

presets <- c("default", "paper")

# A calibration brings its own preset, where the call names none.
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
  model$family == "gaussian" && model$covariance == "full"
}

paper_model <- function(model) {
  if (is_flow_recipe(model) && !isTRUE(attr(model, "names_membership"))) {
    model$membership <- "drawn"
  }
  if (model$family == "factor") {
    model$noise <- model$noise %||% "component"
  }
  model
}

paper_discrepancy <- function(model) {
  engine <- engine_of(model)
  for_clusters <- if (engine$discrete) "plugin" else "knn"
  method <- if (engine$kind == "factorisation") "marginal" else for_clusters
  discrepancy_kl(method, neighbours = "adaptive", debias = FALSE, max_points = Inf)
}

# The paper has none of our default discrepancies, and so none of the models that need one.
suits_paper <- function(methods) {
  !all(methods %in% names(default_only_discrepancies))
}

check_suits_paper <- function(model, discrepancy) {
  if (!suits_paper(discrepancy$method %||% engine_of(model)$discrepancies)) {
    abort_acdc(
      "argument",
      "`preset = \"paper\"` does not go with the default's own model or discrepancy.",
      "Leave out `model` and `discrepancy`, or else `preset`."
    )
  }
}

# No divergence is negative, so an estimate well below zero shows the raw estimator's bias. In the
# next K it does as much harm as in the chosen one, since that K then loses its lead.
describe_negative_misfit <- function(object) {
  if (object$discrepancy$method != "knn" || object$discrepancy$debias) {
    return(NULL)
  }
  table <- object$discrepancies
  table <- table[table$k %in% (chosen_k(object) + 0:1), ]
  if (
    min(rowsum(table$weight * table$discrepancy, table$candidate)) < -object$defaults$width_floor
  ) {
    paste(
      "The paper's estimator is well below zero here, which can hide clusters.",
      "Give the columns one scale with `scale()`, use fewer of them, or use `discrepancy_kl()`."
    )
  }
}
