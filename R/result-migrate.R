# Brings what earlier releases saved into today's form. The numbers here are those of the release
# that saved it, so they never change.

# Every method reads a result through this.
as_current <- function(object, name = rlang::caller_arg(object)) {
  check_class(object, "acdc", "a result of `acdc_select()`", name = name)
  version <- check_version(object, name)
  if (version == 1) {
    object$defaults <- rule_of_format_1(object)
    object$data <- data_of_format_1(object$data, object$model)
  }
  # Before format 3, every cell was scaled to length 1.
  if (version < 3 && !is.null(object$data$normalisation)) {
    object$data$normalisation$power <- 1
    if (!is.null(object[["packed"]])) object$packed$largest <- 1
  }
  object$format_version <- format_version
  unpack(object)
}

as_current_calibration <- function(calibration, name) {
  if (check_version(calibration, name) == 1) {
    calibration$model <- model_of_format_1(calibration$settings$model)
    calibration$discrepancy <- discrepancy_of_format_1(calibration$settings)
    calibration$format_version <- format_version
  }
  calibration
}

check_version <- function(object, name) {
  if (!isTRUE(object$format_version <= format_version)) {
    abort_acdc(
      "version",
      paste0("`", name, "` was saved by a newer acdcselect, or is damaged."),
      "Update the package."
    )
  }
  object$format_version
}

# Before format 3 the paper's preset counted the whole of each range. A rho that was calibrated
# under that rule brings it along.
counted_whole_ranges <- function(rho) {
  is_calibration(rho) && identical(rho$settings$preset, "paper") && is.null(rho$settings$flat_only)
}

paper_rule_of_format_2 <- function(rule) {
  share <- if (rule$weighted) 0.2 else 0
  utils::modifyList(rule, list(width_floor = 0.2, width_share = share, flat_only = FALSE))
}

data_of_format_1 <- function(data, model) {
  spec <- data[["spec"]]
  kept <- data[intersect(names(data), names(formals(new_data)))]
  kept$limits <- new_limits(data[["most"]], data$most_reason, data$most_by_default)
  if (!is.null(spec)) {
    kept$family <- c(
      list(name = spec$family %||% "poisson", covariance = model$covariance),
      spec[intersect(names(spec), c("centre", "scale", "floor", "dimension", "predictors"))]
    )
    kept$df <- c(own = spec$own_df, shared = spec$shared_df)
    kept$lifted_floor <- spec$lifted_floor
  }
  do.call(new_data, kept, quote = TRUE)
}

rule_of_format_1 <- function(object) {
  family <- object$model$family
  if (family %in% c("nmf", "factor")) {
    return(factor_rule_of_format_1(object))
  }
  if (family == "graph" || (family == "partitions" && object$discrepancy$method == "projected")) {
    lambda <- min(1.7 / sqrt(min(nrow(object$data$x), 20000)), 0.25 / max(object$candidates$k))
    return(new_rule(lambda, width_floor = 0.05, poor_fit = 0.4))
  }
  new_rule(
    lambda = if (family == "regression") 0.04 else 0.05,
    width_floor = if (family == "regression") 0.1 else 0.2,
    width_share = 0.2,
    width_ceiling = if (family == "poisson") 6 else 2,
    poor_fit = 0.4
  )
}

factor_rule_of_format_1 <- function(object) {
  x <- object$data$x
  rows <- min(nrow(x), object$discrepancy$max_points)
  error <- sqrt(2 * (object$discrepancy$bins - 1) * ncol(x)) / (2 * rows)
  table <- object$discrepancies
  misfit <- min(tapply(table$weight * pmax(0, table$discrepancy), table$candidate, sum))
  own_noise <- object$model$family == "factor" && is.null(object$data[["noise"]])
  width <- max(2 * error, if (own_noise) 0.4 else 0.05)
  new_rule(
    lambda = max(0.2 * error, min(misfit, 3 * error)),
    width_floor = width,
    width_share = 0.2,
    width_ceiling = 3,
    poor_fit = 5 * max(width, 0.2)
  )
}

# A calibration of format 1 has only the labels of its model and discrepancy. A model that holds
# the user's own formula, functions or fits cannot be rebuilt from its label.
model_of_format_1 <- function(label) {
  says <- function(text) grepl(text, label, fixed = TRUE)
  membership <- if (says("drawn membership")) "drawn" else c("probable", "drawn")
  switch(
    if (says("given fits")) "given" else sub("(,| that sum).*", "", label),
    "Gaussian mixture" = model_gaussian(sub(".*, (\\w+) covariance.*", "\\1", label), membership),
    "Poisson mixture" = model_poisson(membership),
    "Graph communities" = model_graph(),
    "Poisson NMF" = model_nmf(if (says("multiplicative")) "multiplicative" else "coordinate"),
    "Factor analysis" = ,
    "Non-negative Gaussian factors" = model_factor(
      nonnegative = says("Non-negative"),
      sum_to_one = says("sum to one"),
      noise = if (says("own noise")) "own" else "shared"
    )
  )
}

discrepancy_of_format_1 <- function(settings) {
  says <- function(text) grepl(text, settings$discrepancy, fixed = TRUE)
  if (says("MMD")) {
    return(discrepancy_mmd())
  }
  if (says("Sinkhorn")) {
    return(discrepancy_sinkhorn(
      if (says("cosine")) "cosine" else "euclidean",
      debias = !says("raw")
    ))
  }
  method <- names(kl_labels)[startsWith(settings$discrepancy, kl_labels)]
  discrepancy <- discrepancy_kl(method, debias = !says("raw"))
  discrepancy[names(settings$estimator)] <- settings$estimator
  discrepancy
}
