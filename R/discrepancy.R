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
      paste0("Use one of ", list_some(quoted(suitable)), ", or leave `discrepancy` out.")
    )
  }
  discrepancy
}

# Fills in the settings that depend on the model or the data, and `unit`: the value that stands
# for one nat in the defaults of the selection rule.
resolve_discrepancy <- function(discrepancy, data, model) {
  discrepancy <- discrepancy %||%
    discrepancy_kl(data$method %||% engine_of(model)$discrepancies[1], data$neighbours)
  resolve <- switch(discrepancy$method, sinkhorn = resolve_sinkhorn, mmd = resolve_mmd, resolve_kl)
  resolve(discrepancy, data$noise_columns %||% ncol(data$x), engine_of(model)$kind)
}

# Finds the unit from a misfit of known KL divergence: two normal clusters, six standard deviations
# apart, fitted as one diagonal component.
unit_by_example <- function(discrepancy, columns) {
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
  spec <- list(
    family = "gaussian",
    covariance = "diagonal",
    membership = "probable",
    centre = offset,
    scale = rep(1, d),
    floor = rep(0, d)
  )
  standard <- list(weights = 1, location = matrix(offset, 1, d), spread = matrix(1, 1, d))
  run_rust(
    rust_mixture_score,
    sweep(noise, 2, offset, "+"),
    spec,
    list(standard),
    discrepancy,
    run = run
  )[[1]]
}
