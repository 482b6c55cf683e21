# A discrepancy is plain data: the name of a `method`, with its settings. What the method does is in
# its `measure`, as what a model does is in its engine.

new_discrepancy <- function(method, label, debias, max_points, ...) {
  structure(
    list(
      method = method,
      label = label,
      debias = check_flag(debias),
      max_points = check_count(max_points, min = 20, max = Inf, null = TRUE),
      ...
    ),
    class = "acdc_discrepancy"
  )
}

#' @export
print.acdc_discrepancy <- function(x, ...) {
  cat("<acdc discrepancy> ", x$label, "\n", sep = "")
  invisible(x)
}

# The methods that compare continuous values with a normal law, the default first.
continuous_discrepancies <- c("knn", "marginal", "projected", "sinkhorn", "mmd")

# Those that users can name. Each of the others is just some model's default.
named_discrepancies <- c(continuous_discrepancies, "plugin")

# The method "name" has the function `name_measure(method)`.
measure_named <- function(method) {
  find_part(paste0(method, "_measure"))(method)
}

measure_of <- function(discrepancy) {
  measure_named(discrepancy$method)
}

new_measure <- function(
  text, # (result): how misfit was measured, as `text`, and how that `departs` from the paper.
  default = NULL, # (): the discrepancy, if it is a model's default.
  # Adds the settings that depend on the data. One is the `unit`: the value that stands for one nat
  # of a whole row, or NULL if only the fits can tell.
  adapt_to_data = function(discrepancy, columns, kind) replace(discrepancy, "unit", 1),
  facts = function(analysis) list(), # Changes to those of `score_table()`.
  # If it suits factorisations. (rows, fits, data, model, discrepancy, run): scores on those rows.
  score_factors = NULL,
  factor_rule = NULL, # (data, discrepancy): the defaults of the rule.
  uses_tree = FALSE, # Whether it needs the tree of clusters.
  # Each cell is divided by a `power` of its length, taken with the columns `whitened` or weighted.
  cell_length = list(whitened = FALSE, power = 1)
) {
  as.list(environment())
}

check_discrepancy <- function(discrepancy, model) {
  expected <- "a discrepancy such as `discrepancy_kl()`"
  check_class(discrepancy, "acdc_discrepancy", expected, null = TRUE)
  suitable <- engine_of(model)$discrepancies
  if (!all(discrepancy$method %in% suitable)) {
    others <- quoted(intersect(suitable, named_discrepancies))
    abort_acdc(
      "argument",
      "The {quoted(discrepancy$method)} discrepancy does not suit this model: {model$label}.",
      "Leave `discrepancy` out.",
      if (length(others) > 0) say("Or use {listed(others, ' or ')}.")
    )
  }
  discrepancy
}

# Finds the unit from a misfit of known KL divergence: two normal clusters, six standard deviations
# apart, fitted as one diagonal component.
unit_by_example <- function(discrepancy, columns) {
  rows <- min(discrepancy$max_points, 500)
  # The clusters differ in few columns. That is the hardest case, since it makes little correlation.
  apart <- ceiling(columns / 8)
  step <- 3 / sqrt(apart) * (seq_len(columns) <= apart)
  # An offset from the origin, orthogonal to the gap, lets a cosine cost see the same gap.
  offset <- 20 * (step == 0)
  example <- function(seed) {
    pair <- with_seed(seed, matrix(stats::rnorm(rows * columns), rows)) +
      outer(rep_len(c(1, -1), rows), step)
    standardised <- scale(pair, FALSE, sqrt(1 + step^2))
    score_noise(standardised, discrepancy, new_run(seed), offset)$discrepancy
  }
  nats <- apart / 2 * log(1 + 9 / apart) - log(2)
  max(mean(vapply(1:4, example, numeric(1))), .Machine$double.eps) / nats
}

# Scores a matrix that should be standard normal, after moving both by `offset` in each column.
score_noise <- function(noise, discrepancy, run, offset = numeric(ncol(noise))) {
  d <- ncol(noise)
  family <- gaussian_family("diagonal", offset, scale = rep(1, d), floor = rep(0, d))
  standard <- list(weights = 1, location = matrix(offset, 1, d), spread = matrix(1, 1, d))
  moved <- sweep(noise, 2, offset, "+")
  run_rust(rust_mixture_score, moved, family, list(standard), discrepancy, FALSE, run = run)[[1]]
}

# The `text` of a measure that compares a component with its law, by the distance that `what` names.
against_fitted_law <- function(result, what, how = NULL, departs = NULL) {
  compared <- if (has_spatial_clusters(result)) "members" else "residuals"
  list(
    text = join_clauses(say("{what} of its {compared} from the fitted model"), how, by = ", "),
    departs = c(departs, if (result$discrepancy$debias) bias_departure)
  )
}

bias_departure <- "the estimator's finite-sample bias was removed"
