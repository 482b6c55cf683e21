# What all matrix factorisations have in common. Inside, a fit's `scores` are rows by K and its
# `loadings` are features by K.

factorisation_engine <- function(model, ...) {
  shared <- list(
    kind = "factorisation",
    types = "scores",
    discrepancies = c("pattern", "marginal", "plugin"),
    read = read_factor_input,
    range = if (is.null(model$given)) up_to_ten else own_range,
    rule = rule_for_factors,
    start = start_factors,
    grows = is.null(model$given),
    start_rows = function(k) factor_start_rows,
    fit = fit_factors,
    score = score_factors,
    expose = expose_factors,
    predict = predict_factors,
    project = project_rows
  )
  do.call(new_engine, utils::modifyList(shared, list(...)))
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

rule_for_factors <- function(data, discrepancy) {
  if (is_pattern(discrepancy)) {
    return(pattern_rule(isTRUE(data$signed)))
  }
  rows <- min(nrow(data$x), discrepancy$max_points)
  factorisation_rule(sqrt(2 * (discrepancy$bins - 1) * ncol(data$x)) / (2 * rows))
}

read_factor_input <- function(x, model, na_rm) {
  data <- drop_other_columns(read_numbers(x, "x", sparse = TRUE, turn = TRUE))
  check_not_pairs(data$x, needs_observations = model$method == "squares")
  data$kind <- incomplete_kind(data, model)
  data <- if (is.null(data$kind)) {
    without_missing(data, "x", na_rm)
  } else {
    with_unanswered(data, na_rm)
  }
  check_shape(data)
  warn_long_table(x)
  warn_orientation(data, row_ids(x), may_be_catalogue = model$method != "squares")
  if (!any(stored_values(data$x) != 0)) {
    abort_acdc("constant", "Every value of `x` is zero, so there is nothing to factorise.")
  }
  warn_spreadsheet_slips(data, columns_too = TRUE)
  data
}

factor_limits <- function(x, most = min(dim(x))) {
  reason <- paste("a", nrow(x), "by", ncol(x), "matrix supports at most", most)
  # With more by default, the factors would reproduce the noise.
  new_limits(most, reason, min(dim(x)) %/% 2L)
}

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

# The `last` start keeps where the `search` had got to, so that another can go on from there.
start_factors <- function(data, model, k, run, last = NULL) {
  if (!is.null(model$given)) {
    return(start_given(data, model, k))
  }
  check_factor_size(data, if (is.null(last)) k else seq_len(max(k)), run)
  spec <- list(k = k, restarts = model$restarts, last = last$search)
  found <- run_rust(
    rust_factor_starts,
    sample_of(distinct_x(data), factor_start_rows, run),
    c(factor_method(model, data), spec),
    run = run,
    task = "Finding starts"
  )
  found$starts[[length(k)]]$search <- found$last
  number_starts(found$starts, k)
}

# Costly fits stop early, which is not good enough for the chosen K. Nor is it for the K before,
# if that has so little misfit left that a full fit might win.
too_hasty <- function(starts, result) {
  k <- result$candidates$k
  misfits <- replace(rep(Inf, length(k)), competitors(result), mean_misfits(result))
  is_near <- k == result$k - 1 & misfits < near_miss
  (k == result$k | is_near) & are_hasty(starts)
}

are_hasty <- function(starts) {
  vapply(starts, function(start) isTRUE(start$parameters$hasty), logical(1))
}

tell_haste <- function(object) {
  if (isTRUE(chosen_fit(object)$hasty)) {
    paste0(
      "This fit is rough, since another K was chosen at first. Give `k = ",
      object$k,
      "` to `acdc_select()` for a full one."
    )
  }
}

refine_factors <- function(starts, x, data, model, run) {
  spec <- c(factor_method(model, data), model[c("tolerance", "max_iter")])
  run_rust(rust_factor_refine, x, spec, parameters_of(starts), run = run, task = "Fitting")
}

fit_factors <- function(starts, data, model, run) {
  fits <- starts
  if (is.null(model$given)) {
    fits <- refine_factors(starts, distinct_x(data), data, model, run)
    hasty <- are_hasty(starts)
    fits[hasty] <- lapply(fits[hasty], c, hasty = TRUE)
    fits <- map_survivors(fits, function(fits) with_copied_scores(fits, data))
  }
  map_survivors(fits, function(fits) engine_of(model)$complete(fits, data, model, run))
}

# Orders the components from the largest down. With `unit`, a function of one component's
# loadings, it also moves their scale into the scores.
tidy_factors <- function(parameters, unit = NULL, sort = TRUE) {
  scores <- parameters$scores
  loadings <- parameters$loadings
  sizes <- colSums(abs(scores)) * colSums(abs(loadings))
  order <- if (sort) order(-sizes) else seq_along(sizes)
  scale <- if (is.null(unit)) rep(1, length(sizes)) else apply(loadings, 2, unit)
  list(
    scores = (scores * rep(scale, each = nrow(scores)))[, order, drop = FALSE],
    loadings = (loadings / rep(ifelse(scale > 0, scale, 1), each = nrow(loadings)))[,
      order,
      drop = FALSE
    ],
    weights = sizes[order] / max(sum(sizes), .Machine$double.xmin)
  )
}

fitted_scores <- function(fit, data) {
  name_scores(fit$parameters$scores * (data$multiples %||% 1), data$layout)
}

name_scores <- function(scores, layout) {
  colnames(scores) <- seq_len(ncol(scores))
  restore_rows(scores, layout)
}

expose_factors <- function(fit, data, model) {
  components <- with_feature_names(t(fit$parameters$loadings * (data$scale %||% 1)), data)
  rownames(components) <- seq_len(nrow(components))
  list(
    components = components,
    scores = fitted_scores(fit, data),
    parameters = engine_of(model)$describe(fit$parameters, data),
    labeling = fit$label
  )
}

project_rows <- function(fit, x, data, model) {
  run_rust(
    rust_factor_project,
    x,
    factor_method(model, data, fit$parameters$dispersion),
    fit$parameters$loadings,
    run = fixed_run(),
    task = "Scoring rows"
  )
}

predict_factors <- function(fit, newdata, type, data, model) {
  if (is.null(newdata)) {
    return(fitted_scores(fit, data))
  }
  engine <- engine_of(model)
  new <- engine$read_newdata(newdata, data)
  scores <- if (nrow(new$x) > 0) engine$project(fit, new$x, data, model) else matrix(0, 0, fit$k)
  name_scores(scores, new$layout)
}
