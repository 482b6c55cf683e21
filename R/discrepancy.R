# A discrepancy is plain data: the name of a `method`, with its settings.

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

# The methods that have no constructor, since each is just some model's default. With their labels.
default_only_discrepancies <- c(
  separation = "strongest split inside",
  pattern = "strongest pattern left in the noise",
  likelihood = "likelihood-ratio KL"
)

# The methods that compare continuous values with a normal law, the default first.
continuous_discrepancies <- c("knn", "marginal", "projected", "sinkhorn", "mmd")

default_discrepancy <- function(method) {
  if (!method %in% names(default_only_discrepancies)) {
    return(discrepancy_kl(method))
  }
  max_points <- if (method == "pattern") pattern_rows else Inf
  new_discrepancy(method, default_only_discrepancies[[method]], debias = TRUE, max_points)
}

check_discrepancy <- function(discrepancy, model) {
  expected <- "a discrepancy such as `discrepancy_kl()`"
  check_class(discrepancy, "acdc_discrepancy", expected, null = TRUE)
  suitable <- engine_of(model)$discrepancies
  if (!all(discrepancy$method %in% suitable)) {
    method <- quoted(discrepancy$method)
    named <- setdiff(suitable, names(default_only_discrepancies))
    others <- if (length(named) > 0) paste(", or use one of", list_some(quoted(named)))
    abort_acdc(
      "argument",
      paste0("The ", method, " discrepancy does not suit this model: ", model$label, "."),
      paste0("Leave `discrepancy` out", others, ".")
    )
  }
  discrepancy
}

# The given or default discrepancy, with the settings that depend on the data. One of them is the
# `unit`: the value that stands for one nat of a whole row, or NULL if only the fits can tell.
resolve_discrepancy <- function(discrepancy, data, model, run) {
  engine <- engine_of(model)
  discrepancy <- discrepancy %||% default_discrepancy(engine$discrepancies[1])
  columns <- engine$noise_columns(data, model, run)
  switch(
    discrepancy$method,
    likelihood = ,
    pattern = replace(discrepancy, "unit", 1),
    separation = settle_separation(discrepancy),
    sinkhorn = settle_sinkhorn(discrepancy, columns),
    mmd = settle_mmd(discrepancy, columns),
    settle_kl(discrepancy, columns, engine$kind)
  )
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

# The unit of a discrepancy that is not zero at a perfect fit: its largest mean over the candidates.
unit_of_table <- function(table) {
  max(abs(tapply(table$weight * table$discrepancy, table$candidate, sum)), .Machine$double.eps)
}

# Scores a matrix that should be standard normal, after moving both by `offset` in each column.
score_noise <- function(noise, discrepancy, run, offset = numeric(ncol(noise))) {
  d <- ncol(noise)
  family <- gaussian_family("diagonal", offset, scale = rep(1, d), floor = rep(0, d))
  standard <- list(weights = 1, location = matrix(offset, 1, d), spread = matrix(1, 1, d))

  moved <- sweep(noise, 2, offset, "+")
  run_rust(
    rust_mixture_score,
    moved,
    family,
    list(standard),
    discrepancy,
    drawn = FALSE,
    run = run
  )[[1]]
}
