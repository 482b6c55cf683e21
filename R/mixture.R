# What all mixtures fitted by EM have in common.

# A component must lower the mean misfit by 0.05 nats to pay for itself. Two equal clusters five
# standard deviations apart just clear the floor, and one half-normal cluster stays below it.
mixture_rule <- list(
  weighted = TRUE,
  lambda = 0.05,
  width_floor = 0.2,
  width_share = 0.2,
  width_ceiling = 2
)

continuous_discrepancies <- c("knn", "marginal", "projected", "sinkhorn", "mmd")

mixture_settings <- function(membership, restarts, tolerance, max_iter) {
  list(
    membership = check_choice(membership, c("probable", "drawn")),
    restarts = check_count(restarts, max = 1000),
    tolerance = check_number(tolerance),
    max_iter = check_count(max_iter)
  )
}

mixture_engine <- function(...) {
  shared <- list(
    kind = "mixture",
    types = c("class", "prob"),
    rule = function(object) mixture_rule,
    discrepancies = continuous_discrepancies,
    start = start_mixtures,
    start_rows = start_rows,
    fit = fit_mixtures,
    score = score_mixtures,
    expose = expose_mixture,
    assign = assign_rows,
    predict = predict_mixture,
    read_newdata = read_new_numbers
  )
  utils::modifyList(shared, list(...))
}

# Fewer than five rows give no estimate of a discrepancy.
limit_clusters <- function(data) {
  data$most <- count_distinct_rows(data$x, max_components)
  data$most_reason <- paste("`x` has only", count_of(data$most, "distinct row"))
  data$most_by_default <- max(1L, min(data$most, nrow(data$x) %/% 5L))
  data
}

mixture_spec <- function(data, model, ...) {
  # Of two fields with one name, Rust reads the first.
  c(list(...), data$spec, unclass(model))
}

start_rows <- function(k) {
  max(2000, 150 * max(k))
}

start_mixtures <- function(data, model, k, run) {
  spec <- mixture_spec(data, model, largest = max(k), start_rows = start_rows(k))
  starts <- run_rust(rust_mixture_starts, data$x, spec, run = run, task = "Finding starts")
  number_starts(starts[k], k)
}

fit_mixtures <- function(starts, data, model, run, ...) {
  fits <- run_rust(
    rust_mixture_refine,
    data$x,
    mixture_spec(data, model, ...),
    parameters_of(starts),
    run = run,
    task = "Fitting"
  )
  map_survivors(fits, function(fits) lapply(fits, add_mixture_df, data$spec))
}

add_mixture_df <- function(fit, spec) {
  k <- length(fit$parameters$weights)
  fit$df <- k * spec$own_df + spec$shared_df + k - 1
  fit
}

score_mixtures <- function(fits, data, model, discrepancy, run, entry = rust_mixture_score) {
  parameters <- parameters_of(fits)
  scores <- run_rust(
    entry,
    data$x,
    mixture_spec(data, model),
    parameters,
    discrepancy,
    run = run,
    task = "Scoring"
  )
  Map(function(fit, score) c(list(weight = fit$weights), score), parameters, scores)
}

read_new_numbers <- function(newdata, data) {
  new <- clean_newdata(newdata, data$layout)
  if (!is.null(data$normalisation)) {
    new$x <- normalise(new$x, data$normalisation)
  }
  new
}

# `x` is NULL for the fitted rows.
assign_rows <- function(fit, x, data, model, probabilities = FALSE) {
  spec <- mixture_spec(data, model, probabilities = probabilities)
  run_rust(
    rust_mixture_predict,
    x %||% data$x,
    spec,
    fit$parameters,
    run = fixed_run(),
    task = "Labelling"
  )
}

expose_mixture <- function(fit, data, model) {
  assigned <- engine_of(model)$assign(fit, NULL, data, model)
  list(
    classification = restore_rows(assigned$label, data$layout),
    confidence = restore_rows(assigned$confidence, data$layout),
    parameters = engine_of(model)$describe(fit$parameters, data, model)
  )
}

predict_mixture <- function(fit, newdata, type, data, model) {
  new <- if (is.null(newdata)) data else engine_of(model)$read_newdata(newdata, data)
  assigned <- engine_of(model)$assign(
    fit,
    if (!is.null(newdata)) new$x,
    data,
    model,
    probabilities = type == "prob"
  )
  if (type == "prob") {
    colnames(assigned) <- seq_len(ncol(assigned))
  }
  restore_rows(if (type == "prob") assigned else assigned$label, new$layout)
}

with_feature_names <- function(values, data) {
  colnames(values) <- feature_names(data$layout)
  values
}
