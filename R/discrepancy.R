# A discrepancy is plain data that names a method in src/rust/src/discrepancy, with its settings.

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

check_discrepancy <- function(discrepancy, model) {
  check_class(
    discrepancy,
    "acdc_discrepancy",
    "a discrepancy such as `discrepancy_kl()`",
    null = TRUE
  )
  suitable <- engine_of(model)$discrepancies
  named <- setdiff(suitable, c("separation", "pattern", "likelihood"))
  if (!is.null(discrepancy) && !discrepancy$method %in% suitable) {
    abort_acdc(
      "argument",
      paste0(
        "The ",
        quoted(discrepancy$method),
        " discrepancy does not suit this model: ",
        model$label,
        "."
      ),
      paste0(
        "Leave `discrepancy` out",
        if (length(named) > 0) paste(", or use one of", list_some(quoted(named))),
        "."
      )
    )
  }
  discrepancy
}

# What each method declares. `settle` fills in the settings that depend on the data. `unit` is the
# value that stands for one nat of the whole row, or NULL if only the fits can tell.
discrepancy_method <- function(method) {
  one_nat <- function(discrepancy, columns, kind) 1
  switch(
    method,
    separation = list(settle = settle_separation, unit = one_nat),
    likelihood = ,
    pattern = list(settle = function(discrepancy, ...) discrepancy, unit = one_nat),
    knn = ,
    projected = list(settle = settle_kl, unit = one_nat),
    marginal = ,
    plugin = list(settle = settle_kl, unit = unit_of_columns),
    sinkhorn = list(settle = settle_sinkhorn, unit = unit_of_sinkhorn),
    mmd = list(settle = settle_mmd, unit = unit_by_example)
  )
}

default_of <- function(method) {
  switch(
    method,
    separation = new_separation(),
    pattern = new_pattern(),
    likelihood = new_likelihood(),
    discrepancy_kl(method)
  )
}

resolve_discrepancy <- function(discrepancy, data, model, run) {
  engine <- engine_of(model)
  discrepancy <- discrepancy %||% engine$default_discrepancy(data)
  method <- discrepancy_method(discrepancy$method)
  columns <- engine$noise_columns(data, model, run)
  discrepancy <- method$settle(discrepancy, columns, engine$kind, data)
  discrepancy$unit <- method$unit(discrepancy, columns, engine$kind)
  discrepancy
}

# Finds the unit from a misfit of known KL divergence: two normal clusters, six standard deviations
# apart, fitted as one diagonal component.
unit_by_example <- function(discrepancy, columns, kind) {
  rows <- min(discrepancy$max_points, 500)
  # A gap within few columns is the hardest to see, since it makes little correlation.
  apart <- ceiling(columns / 8)
  step <- 3 / sqrt(apart) * (seq_len(columns) <= apart)
  # Away from the origin, and across the line of sight, so that a cosine sees the same gap.
  offset <- 20 * (step == 0)
  example <- function(seed) {
    pair <- with_seed(seed, matrix(stats::rnorm(rows * columns), rows)) +
      outer(rep_len(c(1, -1), rows), step)
    score_noise(
      scale(pair, FALSE, sqrt(1 + step^2)),
      discrepancy,
      new_run(seed),
      offset = offset
    )$discrepancy
  }
  nats <- apart / 2 * log(1 + 9 / apart) - log(2)
  max(mean(vapply(1:4, example, numeric(1))), .Machine$double.eps) / nats
}

# For a discrepancy that is not zero at a perfect fit, only the fits themselves give a scale.
unit_of_table <- function(table) {
  max(abs(tapply(table$weight * table$discrepancy, table$candidate, sum)), .Machine$double.eps)
}

# Scores a matrix that should be standard normal, after moving both by `offset` in each column.
score_noise <- function(noise, discrepancy, run, offset = numeric(ncol(noise))) {
  d <- ncol(noise)
  family <- list(
    name = "gaussian",
    covariance = "diagonal",
    centre = offset,
    scale = rep(1, d),
    floor = rep(0, d)
  )
  standard <- list(weights = 1, location = matrix(offset, 1, d), spread = matrix(1, 1, d))
  run_rust(
    rust_mixture_score,
    sweep(noise, 2, offset, "+"),
    family,
    list(membership = "probable", discrepancy = discrepancy),
    list(standard),
    run = run
  )[[1]]
}
