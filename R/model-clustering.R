# What all models of clusters share. Unless a model says otherwise, its rows are continuous, and
# each cluster is summarised as a Gaussian.

# A clustering gives at least `discrepancies`, `start`, `fit`, `score`, `rule` and `model_text`.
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
      # (data, model, discrepancy, k, run): labelings of other rows by the same method, named by K.
      recluster = function(...) list()
    ),
    kind = "clustering",
    noun = function(data) "cluster",
    types = c("class", "prob"),
    has_geometry = TRUE,
    read = read_observations,
    prepare = prepare_continuous,
    fit_shared = function(data, model, discrepancy, run) {
      if (uses_tree(discrepancy)) with_tree(data, run, least_leaves = max(data$k, 1)) else data
    },
    search = search_clusterings,
    facts = clustering_facts,
    expose = expose_clusters,
    predict = predict_clusters,
    criteria = list(
      usual = c("bic", "aic", "elbow", "silhouette", "gap", "tracy_widom"),
      on_request = c("paper_gap", "coarsened")
    ),
    plots = list(
      clusters = plot_clusters,
      embedding = plot_embedding,
      profile = plot_profile,
      tree = plot_tree
    ),
    ...
  )
}

# Every K fits poorly if all are too small, but also if the model has the wrong shape, and then no
# larger K helps. A tree's count tells which. A default range already goes past that count.
search_clusterings <- function(analysis, run) {
  scored <- search_once(analysis, run)
  if (!isTRUE(scored$data$may_grow) && nothing_fits(score_table(scored))) {
    scored$data$tree_count <- count_in_sample(scored$data, run)
  }
  scored
}

clustering_facts <- function(analysis) {
  data <- analysis$data
  is_given_range <- !isTRUE(data$may_grow)
  list(
    close_call = close_call,
    may_need_more = is_given_range && min(Inf, data$tree_count) > max(analysis$candidates$k),
    is_exhaustive = isTRUE(analysis$fits[[1]]$exhaustive),
    has_few_rows = has_few_rows(analysis) && !(is_given_range && isTRUE(data$k == 1))
  )
}

has_few_rows <- function(analysis) {
  data <- analysis$data
  # In one column, or in whole numbers, rows can be equal without being copies.
  ties_are_data <- function() ncol(data$x) == 1 || all(data$x == round(data$x))
  fitted_row_count(analysis) < least_telling_rows ||
    (data$limits$most < least_telling_rows && !ties_are_data())
}

# Checks the columns, and normalises cells if the model asks for that.
prepare_continuous <- function(data, model, run) {
  data <- with_column_profile(data, model, run)
  too_small <- data$profile$scale < 1 / largest_magnitude
  if (any(too_small)) {
    columns <- quantity(sum(too_small), capitalised(input_columns(data, too_small)))
    abort_acdc("range", "{columns} var{?ies/y} by less than 1e-100.", "Rescale first.")
  }
  data <- check_measurements(without_derived_columns(data), !engine_of(model)$is_default)
  if (isTRUE(model$normalise) && ncol(data$x) >= least_directions) {
    data$normalisation <- fit_normalisation(data$x, data$cells, run)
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
  new_limits(most, say("`x` has only {most} distinct row{?s}"), nrow(x) %/% least_rows)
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

predict_clusters <- function(fit, source, type, data, model) {
  new <- if (is.null(source$x)) data["layout"] else read_new_rows(source, fit, data, model)
  if (type == "aligned") {
    return(restore_rows(with_feature_names(aligned_rows(new$x, data), data), new$layout))
  }
  assigned <- assign_steered(fit, new$x, data, model, type == "prob")
  if (type == "class") {
    return(restore_rows(assigned$label, new$layout))
  }
  # A mixture's probabilities are its own formula's.
  if (!engine_of(model)$fits_laws && any(new$outside)) {
    assigned <- flatten_outside(assigned, new$outside)
  }
  name_scores(assigned, new$layout)
}
