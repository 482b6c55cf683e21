# The coarsened posterior of Miller and Dunson, as a criterion of `acdc_compare()`.

# The paper's range.
coarsened_alphas <- 10^seq(1, 5, by = 1 / 3)

# As in Miller and Dunson's analyses of flow cytometry.
coarsened_chain <- list(components = 20, sweeps = 4000, least_share = 0.02)

check_alpha <- function(alpha, criteria) {
  if (is.null(alpha)) {
    return(coarsened_alphas)
  }
  if (!is.numeric(alpha) || length(alpha) == 0 || anyNA(alpha) || any(alpha <= 0)) {
    abort_argument("alpha", "positive numbers", alpha)
  }
  if (!"coarsened" %in% criteria) {
    abort_acdc(
      "argument",
      "`alpha` belongs to the coarsened posterior, which was not asked for.",
      "Give `criteria = \"coarsened\"`, or leave `alpha` out."
    )
  }
  sort(unique(as.double(alpha)))
}

# For each alpha: the `loglik` and `clusters` of each draw, their commonest `k`, and the
# `parameters` of the likeliest draw that has it.
draw_coarsened <- function(x, family, alpha, run, chain = coarsened_chain) {
  spec <- c(chain, list(alpha = alpha))
  run_rust(rust_coarsened_draws, x, family, spec, run = run, task = "Sampling the posterior")
}

# The point nearest to the corner of best fit and fewest clusters, along the diagonal of the plot.
# Less than one cluster is noise, and must not be stretched to fill its axis.
cusp <- function(clusters, loglik) {
  fit <- (loglik - min(loglik)) / max(diff(range(loglik)), .Machine$double.xmin)
  which.max(fit - (clusters - min(clusters)) / max(diff(range(clusters)), 1))
}

criterion_coarsened <- function(context) {
  data <- context$fit$data
  chain <- coarsened_chain
  chain$components <- max(chain$components, ceiling(1.5 * chosen_k(context$fit)))
  x <- sample_of(data$x, context$max_points, context$run)
  draws <- draw_coarsened(
    x,
    rust_family(data, data$lifted_floor),
    context$alpha,
    context$run,
    chain
  )
  expected <- function(field) vapply(draws, function(draw) mean(draw[[field]]), numeric(1))
  path <- data.frame(
    alpha = context$alpha,
    k = vapply(draws, `[[`, integer(1), "k"),
    mean_k = expected("clusters"),
    loglik = expected("loglik")
  )
  best <- cusp(path$mean_k, path$loglik)
  labels <- assign_rows(draws[[best]], NULL, data, context$fit$model)$label
  list(
    k = path$k[best],
    at = path$mean_k,
    value = path$loglik,
    details = list(
      alpha = path$alpha[best],
      path = path,
      classification = restore_rows(match(labels, order(-tabulate(labels))), data$layout)
    )
  )
}
