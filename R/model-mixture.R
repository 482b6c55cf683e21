# Finite mixtures: fitted by EM, or from each row's label.

# A Gaussian mixture needs only its `model_text`. Any other also gives:
# - `prepare`, which refuses values outside the support, and returns `as_prepared()` with `limits`,
#   `df` and `family`: a list of the `name` and fields that bindings/mixture.rs reads.
# - `read_newdata`, to refuse the same values in `predict()`.
# - `parameters`, from Rust's `weights`, `location` and `spread`, which have a row a component.
#   With `means` and `variances`, plots draw normal curves, or Poisson ones if it is `discrete`.
new_mixture_engine <- function(...) {
  new_clustering_engine(
    discrepancies = continuous_discrepancies,
    default_k = k_from_tree,
    start = start_within_memory,
    fit = fit_mixtures,
    score = score_mixtures,
    rule = function(data, discrepancy) mixture_rule,
    recluster = recluster_mixtures,
    start_rows = mixture_start_rows,
    ...
  )
}

mixture_text <- function(what) {
  list(text = say("The model was {what}, fitted by expectation-maximisation"))
}

mixture_settings <- function(membership, restarts, tolerance, max_iter) {
  list(
    membership = check_choice(membership, c("probable", "drawn")),
    restarts = check_count(restarts, max = 1000),
    tolerance = check_number(tolerance),
    max_iter = check_count(max_iter)
  )
}

# The components' family, with any other variance `floor` in place of its own.
rust_family <- function(data, floor = NULL) {
  if (is.null(floor)) data$family else replace(data$family, "floor", list(floor))
}

# The free parameters of `k` components and their weights.
mixture_df <- function(k, data) {
  k * data$df[["own"]] + data$df[["shared"]] + k - 1
}

check_mixture_size <- function(data, k, model) {
  d <- ncol(data$x)
  remedy <- "Reduce the data to principal components, or use `model_gaussian(\"diagonal\")`."
  job <- paste("A", model$label)
  if (is_correlated(model)) {
    check_size(d, 1000, job, "column", remedy)
  }
  check_size(d, 50000, job, "column", "Reduce the data to principal components.")
  # Every K up to the largest has a start and a fit, each on both sides of the bridge to Rust.
  per_component <- if (is_correlated(model)) d^2 else 2 * d
  check_memory(
    (3 * max(k) + 30) * max(k) * per_component + nrow(data$x) * (2 * d + 12),
    job,
    c(remedy, "Or try fewer values of `k`, or a sample of the rows.")
  )
}

start_within_memory <- function(data, model, k, run) {
  check_mixture_size(data, k, model)
  start_mixtures(data, model, k, run)
}

start_mixtures <- function(data, model, k, run) {
  search <- list(start_rows = mixture_start_rows(k), restarts = model$restarts)
  starts <- run_rust(rust_mixture_starts, data$x, data$family, max(k), search, run = run)
  with_k(starts[k], k)
}

# Runs EM from each start. A `lifted_floor` replaces the family's, unless a component collapses.
fit_mixtures <- function(starts, data, model, run, max_iter = model$max_iter, lifted_floor = NULL) {
  stopping <- list(tolerance = model$tolerance, max_iter = max_iter)
  fits <- run_rust(
    rust_mixture_refine,
    data$x,
    data$family,
    parameters_of(starts),
    stopping,
    lifted_floor,
    run = run
  )
  with_df <- function(fit) c(fit, list(df = mixture_df(length(fit$parameters$weights), data)))
  map_survivors(fits, lapply, with_df)
}

recluster_mixtures <- function(data, model, discrepancy, k, run) {
  labels_from_starts(start_mixtures(data, model, k, run), data, model, run)
}

# The labels of each start's fit, named by its K.
labels_from_starts <- function(starts, data, model, run) {
  engine <- engine_of(model)
  fits <- map_survivors(starts, engine$fit, data, model, run)
  names(fits) <- vapply(starts, `[[`, numeric(1), "k")
  lapply(Filter(Negate(has_failed), fits), engine$label, data, model)
}

# Fits a mixture to each labeling, with a component for each label. Labels are 1, 2 and so on.
fit_labelings <- function(labelings, data, run, floor = data$lifted_floor) {
  fits <- run_rust(rust_partition_fit, data$x, rust_family(data, floor), labelings, run = run)
  with_k(fits, vapply(labelings, max, integer(1)))
}

# The same for one labeling of `k` clusters. In a subset some may have no rows, and so get NA.
fit_clusters <- function(labels, k, data) {
  held <- sort(unique(labels))
  fit <- fit_labelings(list(match(labels, held)), data, fixed_run())[[1]]
  fit$parameters <- lapply(fit$parameters, take_rows, match(seq_len(k), held))
  fit$parameters$weights[is.na(fit$parameters$weights)] <- 0
  fit
}

# Scores each component on the rows that `parameters$labels` gives it, or else its posterior.
score_mixtures <- function(fits, data, model, discrepancy, run) {
  parameters <- parameters_of(fits)
  drawn <- identical(model$membership, "drawn")
  scores <- run_rust(
    rust_mixture_score,
    data$x,
    data$family,
    parameters,
    discrepancy,
    drawn,
    run = run
  )
  Map(function(score, fit) c(list(weight = fit$weights), score), scores, parameters)
}

# The same for fits that have `labels`, which the tree can also score.
score_labelings <- function(fits, data, model, discrepancy, run) {
  if (!uses_tree(discrepancy)) {
    return(score_mixtures(fits, data, model, discrepancy, run))
  }
  lapply(parameters_of(fits), function(fit) {
    score_separation(count_by_leaf(data$tree, fit$labels, length(fit$weights)), data, discrepancy)
  })
}

# Assigns rows by their posterior. `x` is NULL for the fitted rows.
assign_rows <- function(fit, x, data, model, probabilities = FALSE) {
  run_rust(rust_mixture_predict, x %||% data$x, data$family, fit$parameters, probabilities)
}
