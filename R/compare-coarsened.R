# The coarsened posterior of Miller and Dunson, as a criterion of `acdc_compare()`.

# The paper's range.
coarsened_alphas <- 10^seq(1, 5, by = 1 / 3)

# As in Miller and Dunson's analyses of flow cytometry.
coarsened_chain <- list(components = 20, sweeps = 4000, least_share = 0.02, variance_share = 1)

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

# Past a true cusp, at most this share of the plot's range of fit is left to gain. Skewed clusters
# leave about a tenth, and clusters that are still merged about half.
most_left_to_gain <- 0.2

# The point nearest to the corner of best fit and fewest clusters, along the diagonal of the plot.
cusp <- function(clusters, loglik) {
  left <- (max(loglik) - loglik) / max(diff(range(loglik)), .Machine$double.xmin)
  # Less than one cluster is noise, and must not be stretched to fill its axis.
  distance <- left + (clusters - min(clusters)) / max(diff(range(clusters)), 1)
  corner <- which.min(distance)
  # Among many plain clusters, the corner is only a bend on the way to a plateau that fits well.
  times <- stats::ave(clusters, round(clusters), FUN = length)
  plateau <- which(times >= max(3, length(clusters) %/% 2) & left <= most_left_to_gain)
  is_bend <- left[corner] > most_left_to_gain && length(plateau) > 0
  if (is_bend) plateau[which.min(distance[plateau])] else corner
}

# A prior as wide as the data suits two clusters, and blurs many into a few. So it narrows as K
# clusters must, to share the data's volume. A full covariance keeps the prior of Miller and
# Dunson's flow cytometry, for which they calibrated alpha.
prior_variance_share <- function(fit) {
  if (identical(fit$model$covariance, "full")) {
    return(1)
  }
  min(1, 2 / chosen_k(fit))^(2 / ncol(fit$data$x))
}

criterion_coarsened <- function(context) {
  data <- context$fit$data
  chain <- coarsened_chain
  chain$components <- max(chain$components, ceiling(1.5 * chosen_k(context$fit)))
  chain$variance_share <- prior_variance_share(context$fit)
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
