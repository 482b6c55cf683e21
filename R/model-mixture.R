# What all models of clusters have in common, and the steps of those that are fitted by EM.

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
    discrepancies = continuous_discrepancies,
    read = read_observations,
    start = start_mixtures,
    fit = fit_mixtures,
    score = score_mixtures,
    rule = function(data, discrepancy) mixture_rule,
    expose = expose_mixture,
    predict = predict_mixture,
    read_newdata = read_new_numbers,
    assign = assign_rows,
    label = function(fit, data, model) engine_of(model)$assign(fit, NULL, data, model)$label,
    has_geometry = TRUE,
    recluster = recluster_mixtures,
    plot_clusters = plot_clusters,
    start_rows = start_rows
  )
  do.call(new_engine, utils::modifyList(shared, list(...), keep.null = TRUE))
}

# Fewer than five rows give no estimate of a discrepancy.
cluster_limits <- function(x, least_rows = 5L) {
  most <- count_distinct_rows(x, max_components)
  new_limits(most, paste("`x` has only", count_of(most, "distinct row")), nrow(x) %/% least_rows)
}

rust_family <- function(data, floor = NULL) {
  if (is.null(floor)) data$family else replace(data$family, "floor", list(floor))
}

start_mixtures <- function(data, model, k, run) {
  spec <- list(largest = max(k), start_rows = start_rows(k), restarts = model$restarts)
  starts <- run_rust(
    rust_mixture_starts,
    data$x,
    data$family,
    spec,
    run = run,
    task = "Finding starts"
  )
  number_starts(starts[k], k)
}

fit_mixtures <- function(starts, data, model, run, max_iter = model$max_iter, lift = FALSE) {
  fits <- run_rust(
    rust_mixture_refine,
    data$x,
    data$family,
    list(
      tolerance = model$tolerance,
      max_iter = max_iter,
      lifted_floor = if (lift) data$lifted_floor
    ),
    parameters_of(starts),
    run = run,
    task = "Fitting"
  )
  map_survivors(fits, function(fits) {
    lapply(fits, function(fit) c(fit, list(df = mixture_df(length(fit$parameters$weights), data))))
  })
}

recluster_mixtures <- function(data, model, discrepancy, k, run) {
  label_starts(start_mixtures(data, model, k, run), data, model, run)
}

# The labels of each start's fit, named by its K.
label_starts <- function(starts, data, model, run) {
  engine <- engine_of(model)
  fits <- map_survivors(starts, function(starts) engine$fit(starts, data, model, run))
  names(fits) <- vapply(starts, `[[`, numeric(1), "k")
  lapply(Filter(Negate(has_failed), fits), engine$label, data, model)
}

mixture_df <- function(k, data) {
  k * data$df[["own"]] + data$df[["shared"]] + k - 1
}

# The mixture that each labeling describes. Labels count from 1, without gaps.
describe_labelings <- function(labelings, data, run, floor = data$lifted_floor) {
  fits <- run_rust(rust_partition_fit, data$x, rust_family(data, floor), labelings, run = run)
  number_starts(fits, vapply(labelings, max, integer(1)))
}

score_mixtures <- function(fits, data, model, discrepancy, run) {
  if (is_separation(discrepancy)) {
    label <- engine_of(model)$label
    return(lapply(fits, function(fit) {
      k <- fit[["k"]] %||% length(fit$parameters$weights)
      score_separation(label(fit, data, model), k, data, discrepancy)
    }))
  }
  spec <- list(membership = model$membership, discrepancy = discrepancy)
  parameters <- parameters_of(fits)
  with_weights(
    run_rust(
      rust_mixture_score,
      data$x,
      data$family,
      spec,
      parameters,
      run = run,
      task = "Scoring"
    ),
    parameters
  )
}

# For fits whose parameters hold each row's label.
score_labelings <- function(fits, data, model, discrepancy, run) {
  parameters <- parameters_of(fits)
  if (is_separation(discrepancy)) {
    return(lapply(parameters, function(fit) {
      score_separation(fit$labels, length(fit$weights), data, discrepancy)
    }))
  }
  with_weights(
    run_rust(
      rust_partition_score,
      data$x,
      data$family,
      parameters,
      discrepancy,
      run = run,
      task = "Scoring"
    ),
    parameters
  )
}

with_weights <- function(scores, parameters) {
  Map(function(score, fit) c(list(weight = fit$weights), score), scores, parameters)
}

read_new_numbers <- function(newdata, data) {
  new <- clean_newdata(newdata, data$layout)
  if (!is.null(data$normalisation)) {
    new[c("x", "lengths")] <- normalise(new$x, data$normalisation)
  }
  new
}

# `x` is NULL for the fitted rows.
assign_rows <- function(fit, x, data, model, probabilities = FALSE) {
  run_rust(
    rust_mixture_predict,
    x %||% data$x,
    data$family,
    list(probabilities = probabilities),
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
    parameters = engine_of(model)$describe(fit$parameters, data)
  )
}

predict_mixture <- function(fit, newdata, type, data, model) {
  new <- if (is.null(newdata)) data else read_new_rows(newdata, data, model)
  assigned <- assign_steered(fit, if (!is.null(newdata)) new$x, data, model, type == "prob")
  if (type == "prob") {
    colnames(assigned) <- seq_len(ncol(assigned))
  }
  restore_rows(if (type == "prob") assigned else assigned$label, new$layout)
}

with_feature_names <- function(values, data) {
  colnames(values) <- feature_names(data$layout)
  values
}
