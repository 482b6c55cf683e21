# What all matrix factorisations have in common. Inside, a fit's `scores` are rows by K and its
# `loadings` are features by K.

factorisation_engine <- function(...) {
  shared <- list(
    kind = "factorisation",
    types = "scores",
    discrepancies = c("marginal", "plugin"),
    rule = factorisation_rule,
    start = start_factors,
    start_rows = function(k) factor_start_rows,
    fit = fit_factors,
    score = score_factors,
    expose = expose_factors,
    predict = predict_factors,
    project = project_rows
  )
  utils::modifyList(shared, list(...))
}

factor_start_rows <- 2000

factor_settings <- function(fits, skip_unused, restarts, tolerance, max_iter) {
  list(
    given = as_given_fits(fits),
    skip_unused = check_flag(skip_unused),
    restarts = check_count(restarts, min = 0, max = 1000),
    tolerance = check_number(tolerance),
    max_iter = check_count(max_iter)
  )
}

# A sum of histogram estimates has a known standard error, and nothing finer can be told apart.
# Nor is a component worth having if it removes less misfit than the best fit still shows.
factorisation_rule <- function(object, least_width = 0.05) {
  rows <- min(nrow(object$data$x), object$discrepancy$max_points)
  error <- sqrt(2 * (object$discrepancy$bins - 1) * ncol(object$data$x)) / (2 * rows)
  table <- object$discrepancies
  least_misfit <- min(tapply(table$weight * pmax(0, table$discrepancy), table$candidate, sum))
  list(
    weighted = TRUE,
    lambda = max(0.2 * error, min(least_misfit, 3 * error)),
    width_floor = max(2 * error, least_width),
    width_share = 0.2,
    width_ceiling = 3
  )
}

read_factor_input <- function(x) {
  data <- clean_input(types_to_columns(x, sparse = TRUE), sparse = TRUE)
  check_shape(data)
  warn_total_row(data)
  if (!any(stored_values(data$x) != 0)) {
    abort_acdc("constant", "Every value of `x` is zero, so there is nothing to factorise.")
  }
  data
}

limit_factors <- function(data, most = min(dim(data$x))) {
  data$most <- most
  data$most_reason <- paste("a", nrow(data$x), "by", ncol(data$x), "matrix supports at most", most)
  # With more, the factors would reproduce the noise.
  data$most_by_default <- max(1L, min(most, min(dim(data$x)) %/% 2L))
  data
}

check_factor_size <- function(data, k, run) {
  # Every fit is kept, on both sides of the bridge to Rust, and each thread works on a few copies.
  sparse_copies <- if (is.matrix(data$x)) 0 else 2 * length(data$x@x)
  check_memory(
    sum(dim(data$x)) * (2 * sum(k) + 5 * min(run$threads, length(k)) * max(k)) + sparse_copies,
    "This factorisation",
    "Try fewer values of `k`, fewer features, or a sample of the rows."
  )
}

start_factors <- function(data, model, k, run) {
  if (!is.null(model$given)) {
    return(start_given(data, model, k))
  }
  check_factor_size(data, k, run)
  x <- rows_of(data$x, sample_rows(nrow(data$x), factor_start_rows, run$seed))
  starts <- run_rust(
    rust_factor_starts,
    x,
    c(list(largest = max(k)), model),
    run = run,
    task = "Finding starts"
  )
  number_starts(starts[k], k)
}

refine_factors <- function(starts, x, model, run) {
  run_rust(rust_factor_refine, x, model, parameters_of(starts), run = run, task = "Fitting")
}

fit_factors <- function(starts, data, model, run) {
  fits <- if (is.null(model$given)) refine_factors(starts, data$x, model, run) else starts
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

score_factors <- function(fits, data, model, discrepancy, run) {
  rows <- sample_rows(nrow(data$x), discrepancy$max_points, run$seed)
  parameters <- parameters_of(fits)
  sampled <- lapply(parameters, function(fit) {
    replace(fit, "scores", list(rows_of(fit$scores, rows)))
  })
  # Few rows get more draws, which average out the noise of drawing.
  spec <- c(
    list(draws = min(50, ceiling(1200 / length(rows))), skip_unused = model$skip_unused),
    discrepancy
  )
  scores <- run_rust(
    rust_factor_score,
    rows_of(data$x, rows),
    spec,
    sampled,
    run = run,
    task = "Scoring"
  )
  Map(
    function(fit, score) {
      score$size <- as.integer(
        if (model$skip_unused) colSums(fit$scores != 0) else rep(nrow(fit$scores), ncol(fit$scores))
      )
      c(list(weight = fit$weights), score)
    },
    parameters,
    scores
  )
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
    scores = name_scores(fit$parameters$scores, data$layout),
    parameters = engine_of(model)$describe(fit$parameters, data),
    labeling = fit$label
  )
}

project_rows <- function(fit, x, data, model) {
  run_rust(
    rust_factor_project,
    x,
    model,
    fit$parameters$loadings,
    run = fixed_run(),
    task = "Scoring rows"
  )
}

predict_factors <- function(fit, newdata, type, data, model) {
  if (is.null(newdata)) {
    return(name_scores(fit$parameters$scores, data$layout))
  }
  engine <- engine_of(model)
  new <- engine$read_newdata(types_to_columns(newdata, "newdata", sparse = TRUE), data)
  scores <- if (nrow(new$x) > 0) engine$project(fit, new$x, data, model) else matrix(0, 0, fit$k)
  name_scores(scores, new$layout)
}
