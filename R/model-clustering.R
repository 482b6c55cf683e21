# What all models of clusters share. Unless a model says otherwise, its rows are continuous, and
# each cluster is summarised as a Gaussian.

# A clustering gives at least `discrepancies`, `start`, `fit`, `score` and `rule`.
new_clustering_engine <- function(...) {
  new_engine(
    slots = list(
      # (fit, x, data, model, probabilities): each row's `label` and `confidence`, or else a matrix
      # of probabilities. `x` is NULL for the fitted rows.
      assign = assign_rows,
      # (fit, data, model): the fitted rows' labels alone.
      label = function(fit, data, model) engine_of(model)$assign(fit, NULL, data, model)$label,
      parameters = gaussian_parameters, # (parameters, data): the parameters, as users see them.
      read_newdata = read_new_numbers, # (newdata, data): `x` and `layout`, as in the fitted data.
      # (data, model, run): the tree, for the discrepancy that needs one.
      tree = function(data, model, run) grow_tree(data, run, least_leaves = max(data$k, 1)),
      # (data, model, discrepancy, k, run): labelings of other rows by the same method, named by K.
      recluster = function(...) list(),
      plot_clusters = plot_clusters # (object, columns): the "clusters" plot.
    ),
    kind = "clustering",
    types = c("class", "prob"),
    has_geometry = TRUE,
    read = read_observations,
    prepare = prepare_continuous,
    search = search_clusterings,
    expose = expose_clusters,
    predict = predict_clusters,
    ...
  )
}

search_clusterings <- function(data, model, discrepancy, run, choose) {
  if (is_separation(discrepancy)) {
    data$tree <- engine_of(model)$tree(data, model, run)
    inform_copies(data)
  }
  search_once(data, model, discrepancy, run, choose)
}

# Checks the columns, and normalises cells if the model asks for that.
prepare_continuous <- function(data, model, run) {
  data <- with_column_profile(data, model, run)
  too_small <- data$profile$scale < 1 / largest_magnitude
  if (any(too_small)) {
    problem <- paste(
      "Column",
      describe_input_columns(data, too_small),
      "varies by less than 1e-100."
    )
    abort_acdc("range", problem, "Rescale it.")
  }
  data <- check_measurements(without_derived_columns(data), model$family != "tree")
  if (isTRUE(model$normalise) && ncol(data$x) >= least_directions) {
    data$normalisation <- fit_normalisation(data$x, model, data$length_power, run)
    data[c("x", "lengths")] <- normalise_cells(data$x, data$normalisation)
    data$profile <- profile_columns(data$x, run)
  }
  as_prepared(with_gaussian_family(data, model), limits = cluster_limits(data$x))
}

# Drops constant columns, and adds the `profile` of the others.
with_column_profile <- function(data, model, run) {
  check_mixture_size(data, 1, model)
  data$profile <- profile_columns(data$x, run)
  drop_constant(data, data$profile$step == 0)
}

# Fewer than five rows give no estimate of a discrepancy.
cluster_limits <- function(x, least_rows = 5L) {
  most <- count_distinct_rows(x, max_components)
  new_limits(most, paste("`x` has only", count_of(most, "distinct row")), nrow(x) %/% least_rows)
}

# The weights that put principal components of cells in the space where types are compared. Each
# column is weighted by the share of its variance that is above the noise, and by the inverse of its
# standard deviation, so that neither the first components nor the many last ones dominate.
fit_normalisation <- function(x, model, power, run) {
  moments <- run_rust(rust_column_moments, x, run = run, task = "Reading")
  weigh <- function(variances) {
    noise <- noise_share * min(variances, model$noise_variance)
    ((1 - noise / variances) / sqrt(variances))^whitening_power
  }
  variances <- moments$sd^2 * nrow(x) / (nrow(x) - 1)
  normalisation <- list(centre = moments$mean, weights = weigh(variances), power = power)
  # Columns with no order each mix signal and noise, so their principal axes are weighted instead.
  if (isTRUE(model$unordered)) {
    axes <- eigen(stats::cov(x), symmetric = TRUE)
    used <- axes$values > least_axis_share * axes$values[1]
    vectors <- axes$vectors[, used, drop = FALSE]
    normalisation$map <- vectors %*% (weigh(axes$values[used]) * t(vectors))
  }
  normalisation
}

# Applies them. A row's length mostly reflects sequencing depth, so it is divided by a power of it.
normalise_cells <- function(x, normalisation) {
  names <- dimnames(x)
  centre <- normalisation$centre
  weights <- normalisation$weights
  if (!is.null(normalisation[["map"]])) {
    x <- x %*% normalisation$map
    centre <- drop(centre %*% normalisation$map)
    weights <- rep(1, ncol(x))
  }
  call_rust(rust_directions, x, centre, weights, normalisation$power, names)
}

read_new_numbers <- function(newdata, data) {
  new <- clean_newdata(newdata, data$layout)
  if (!is.null(data$normalisation)) {
    new[c("x", "lengths")] <- normalise_cells(new$x, data$normalisation)
  }
  new
}

# Given labelings also have `levels`, the names of their clusters, and a `label` of their own.
expose_clusters <- function(fit, data, model) {
  engine <- engine_of(model)
  assigned <- engine$assign(fit, NULL, data, model)
  exposed <- list(
    classification = restore_rows(assigned$label, data$layout),
    confidence = restore_rows(assigned$confidence, data$layout),
    parameters = engine$parameters(fit$parameters, data)
  )
  exposed$parameters$levels <- fit$parameters$levels
  exposed$labeling <- fit[["label"]]
  exposed
}

predict_clusters <- function(fit, newdata, type, data, model) {
  new <- if (is.null(newdata)) data else read_new_rows(newdata, data, model)
  assigned <- assign_steered(fit, if (!is.null(newdata)) new$x, data, model, type == "prob")
  if (type == "prob") {
    name_scores(assigned, new$layout)
  } else {
    restore_rows(assigned$label, new$layout)
  }
}
