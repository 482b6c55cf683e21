# What all matrix factorisations share. Inside, a fit's `scores` are rows by K and its `loadings`
# are features by K.

# A factorisation gives at least `prepare`, `complete`, `parameters`, `read_newdata` and
# `model_text`.
new_factorisation_engine <- function(model, ...) {
  engine <- new_engine(
    slots = list(
      complete = NULL, # (fits, data, model, run): the fits, with their likelihood and noise level.
      parameters = NULL, # (parameters, data): the parameters, as users see them.
      read_newdata = NULL, # (newdata, data): `x` and `layout`, as in the fitted data.
      project = project_rows, # (fit, x, groups, data, model): the scores of new rows.
      judge_new = function(parameters, x, groups, layout) NULL, # Their cosines, if it gives any.
      wants_more = function(chosen) FALSE # Whether a default range must grow for its own reasons.
    ),
    kind = "factorisation",
    noun = function(data) "factor",
    repeats = subsampled_repeats("cosine"),
    discrepancies = c("pattern", "marginal", "plugin"),
    types = "scores",
    read = read_factor_input,
    default_k = up_to_ten,
    search = search_factorisations,
    start = start_factors, # To extend the range, the search also passes the `last` start.
    start_rows = function(k) factor_start_rows,
    fit = fit_factors,
    score = score_factors,
    rule = function(data, discrepancy) measure_of(discrepancy)$factor_rule(data, discrepancy),
    expose = expose_factors,
    predict = predict_factors,
    paper = paper_recipe("factorisation", "marginal"),
    facts = function(analysis) {
      list(
        poor_fit = analysis$defaults$poor_fit,
        rough = which(are_flagged(analysis$fits, "rough"))
      )
    },
    observed = function(data) as.matrix(unscaled_values(data)),
    fitted = fitted_factors,
    criteria = list(
      usual = c("bic", "parallel", "paper_bic"),
      on_request = c("paper_parallel", "map")
    ),
    likelihoods = finished_likelihoods,
    plots = list(
      signatures = plot_signatures,
      loadings = plot_loadings,
      scores = plot_scores,
      spectra = plot_spectra,
      abundance = plot_abundance
    ),
    ...
  )
  if (is.null(model$given)) engine else for_given_fits(engine)
}

# Given fits are not said to be `what`, since how they were made is unknown.
factorisation_text <- function(model, what, departs = NULL) {
  what <- if (is.null(model$given)) what else "a factorisation made by another method"
  list(text = say("The model was {what}"), departs = departs)
}

factor_settings <- function(fits, skip_unused, restarts, tolerance, max_iter) {
  list(
    given = as_given_fits(fits),
    skip_unused = check_flag(skip_unused),
    restarts = check_count(restarts, min = 0, max = 1000),
    tolerance = check_number(tolerance),
    max_iter = check_count(max_iter)
  )
}

# `least` is the fewest rows that the model can use.
read_factor_input <- function(x, model, na_rm, as_is = FALSE, least = 2) {
  x <- with_tumours_named(x)
  data <- drop_other_columns(with_as_is(read_numbers(x, "x", sparse = TRUE, turn = TRUE), as_is))
  of_counts <- model$method != "squares"
  check_not_pairs(data$x, needs_observations = !of_counts)
  # Ids go first, since they would hide that the other columns are answers.
  data <- without_id_columns(data, of_counts)
  data <- without_missing(with_unanswered(data, model, na_rm), "x", na_rm)
  check_shape(data, least)
  check_not_long(x)
  warn_orientation(data, row_ids(x), may_be_catalogue = of_counts)
  if (!any(stored_values(data$x) != 0)) {
    abort_acdc("constant", "Every value of `x` is zero, so there is nothing to factorise.")
  }
  data <- without_total_column(without_total_row(data))
  inform_zero_rows(data)
  data
}

# With more factors than half the rank, they would reproduce the noise.
factor_limits <- function(x, most = min(dim(x)), by_default = min(dim(x)) %/% 2L) {
  new_limits(most, say("a {nrow(x)} by {ncol(x)} matrix supports at most {most}"), by_default)
}

# How Rust is to fit the factors.
factor_method <- function(model, data, dispersion = NULL) {
  list(
    method = model$method,
    sum_to_one = model$sum_to_one,
    robustness = if (isTRUE(model$robust)) c(data$weighing, list(dispersion = dispersion))
  )
}

check_factor_size <- function(data, k, run) {
  # Every fit is kept, on both sides of the bridge to Rust, and each thread works on a few copies.
  sparse_copies <- if (is.matrix(data$x)) 0 else 3 * length(data$x@x)
  check_memory(
    sum(dim(data$x)) * (2 * sum(k) + 5 * min(run$threads, length(k)) * max(k)) + sparse_copies,
    "This factorisation",
    "Try fewer values of `k`, fewer features, or a sample of the rows."
  )
}

# Starts grow from one K to the next. The last keeps the state of that `search`, to go on from.
start_factors <- function(data, model, k, run, last = NULL) {
  check_factor_size(data, if (is.null(last)) k else seq_len(max(k)), run)
  rows <- sample_distinct_rows(data, factor_start_rows, run)
  found <- run_rust(
    rust_factor_starts,
    rows_of(data$x, rows),
    factor_method(model, data),
    as.integer(k),
    model$restarts,
    with_groups(last$search, rate_codes(data, rows), data),
    run = run
  )
  found$starts[[length(k)]]$search <- found$last
  with_k(found$starts, k)
}

refine_factors <- function(starts, rows, data, model, run) {
  method <- factor_method(model, data)
  stopping <- model[c("tolerance", "max_iter")]
  starts <- grouped_parameters(starts, data, rows)
  run_rust(rust_factor_refine, rows_of(data$x, rows), method, starts, stopping, run = run)
}

# Fits the distinct rows, and gives each copy the scores of its original.
fit_factors <- function(starts, data, model, run) {
  fits <- refine_factors(starts, distinct_rows(data), data, model, run)
  rough <- are_rough(starts)
  fits[rough] <- lapply(fits[rough], c, rough = TRUE)
  if (!is.null(data$originals)) {
    fits <- map_survivors(fits, with_score_rows, match(data$originals, distinct_rows(data)))
  }
  map_survivors(fits, engine_of(model)$complete, data, model, run)
}

# The fits, with only these rows of their scores. As many rows as there are must be all, in order.
with_score_rows <- function(fits, rows) {
  lapply(fits, function(fit) {
    if (length(rows) != nrow(fit$parameters$scores)) {
      fit$parameters$scores <- take_rows(fit$parameters$scores, rows)
    }
    fit
  })
}

# Adds the components' `weights`, and sorts them by those unless the fit was given. With `unit`, a
# function of one component's loadings, it also moves their scale into the scores.
tidy_factors <- function(fit, model, unit = NULL) {
  scores <- fit$parameters$scores
  loadings <- fit$parameters$loadings
  sizes <- colSums(abs(scores)) * colSums(abs(loadings))
  order <- if (is.null(model$given)) order(-sizes) else seq_along(sizes)
  if (!is.null(unit)) {
    scale <- apply(loadings, 2, unit)
    scores <- scores * rep(scale, each = nrow(scores))
    loadings <- loadings / rep(ifelse(scale > 0, scale, 1), each = nrow(loadings))
  }
  rates <- fit$parameters[["rates"]]
  fit$parameters <- list(
    scores = scores[, order, drop = FALSE],
    loadings = loadings[, order, drop = FALSE],
    weights = sizes[order] / max(sum(sizes), .Machine$double.xmin)
  )
  fit$parameters$rates <- rates
  fit
}

fitted_scores <- function(fit, data) {
  scores <- fit$parameters$scores * counts_per_score(fit$parameters, rate_codes(data))
  name_scores(scores * (data$multiples %||% 1), data$layout, component_names(fit))
}

# A matrix of the rows in use by components, as users see it: with every input row, and names.
name_scores <- function(scores, layout, names = seq_len(ncol(scores))) {
  colnames(scores) <- names
  restore_rows(scores, layout)
}

expose_factors <- function(fit, data, model) {
  components <- with_feature_names(t(fit$parameters$loadings * (data$scale %||% 1)), data)
  rownames(components) <- component_names(fit)
  list(
    components = components,
    loadings = t(components), # `stats::loadings()` is no generic, and reads this field.
    scores = fitted_scores(fit, data),
    parameters = engine_of(model)$parameters(fit$parameters, data),
    labeling = fit$label
  )
}

project_rows <- function(fit, x, groups, data, model, run = fixed_run()) {
  method <- factor_method(model, data, fit$parameters$dispersion)
  run_rust(rust_factor_project, x, method, with_groups(fit$parameters, groups, data), run = run)
}

predict_factors <- function(fit, source, type, data, model) {
  if (is.null(source$x)) {
    fitted_scores(fit, data)
  } else {
    score_new_rows(fit, source, data, model)$scores
  }
}

# The new rows' `scores`, and any `cosine`.
score_new_rows <- function(fit, source, data, model) {
  engine <- engine_of(model)
  new <- engine$read_newdata(source$x, data)
  groups <- new_rate_codes(source, new$layout, data)
  scores <- if (nrow(new$x) > 0) engine$project(fit, new$x, groups, data, model)
  fit$parameters$scores <- scores %||% matrix(0, 0, fit$k)
  scores <- fit$parameters$scores * counts_per_score(fit$parameters, groups)
  list(
    scores = name_scores(scores, new$layout, component_names(fit)),
    cosine = engine$judge_new(fit$parameters, new$x, groups, new$layout)
  )
}

fitted_factors <- function(result, components) {
  data <- result$data
  check_memory(3 * prod(dim(data$x)), "A dense copy of the data", "Use `$scores` of some rows.")
  parameters <- chosen_fit(result)$parameters
  parameters$loadings <- t(components)
  scores <- result$scores[data$layout$rows, , drop = FALSE]
  parameters$scores <- scores / counts_per_score(parameters, rate_codes(data))
  values <- fitted_counts(parameters, rate_codes(data))
  sweep(values, 2, result$parameters$centre %||% 0, "+")
}
