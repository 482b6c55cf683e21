# The coarsened posterior of Miller and Dunson, as a criterion of `acdc_compare()`.

# The paper's values of alpha.
coarsened_alphas <- 10^seq(1, 5, by = 1 / 3)

# The families that the sampler has priors for.
coarsened_families <- c("gaussian", "poisson")

# The sampler's settings, as in Miller and Dunson's analyses of flow cytometry.
coarsened_chain <- list(components = 20, sweeps = 4000, least_share = 0.02, variance_share = 1)

check_alpha <- function(alpha, criteria) {
  if (is.null(alpha)) {
    return(coarsened_alphas)
  }
  if (!is.numeric(alpha) || length(alpha) == 0 || anyNA(alpha) || any(alpha <= 0)) {
    abort_argument("alpha", "positive numbers", alpha)
  }
  if (!"coarsened" %in% criteria) {
    remedy <- "Give `criteria = \"coarsened\"`, or leave `alpha` out."
    abort_acdc("argument", "`alpha` is only for the coarsened posterior.", remedy)
  }
  sort(unique(as.double(alpha)))
}

# For each alpha: the `loglik` and `clusters` of each draw, their commonest `k`, and the
# `parameters` of the likeliest draw that has it.
draw_coarsened <- function(x, family, alpha, run, chain) {
  run_rust(rust_coarsened_draws, x, family, chain, as.double(alpha), run = run)
}

# At a true cusp, the log-likelihood is within this share of its range from the best. Skewed
# clusters leave about a tenth, and clusters that are still merged about half.
most_left_to_gain <- 0.2

# The index of the point that is nearest to the best fit with the fewest clusters, when both axes
# are scaled from 0 to 1.
cusp <- function(clusters, loglik) {
  left <- (max(loglik) - loglik) / max(diff(range(loglik)), .Machine$double.xmin)
  # A range of less than one cluster is noise, so it is not scaled up.
  distance <- left + (clusters - min(clusters)) / max(diff(range(clusters)), 1)
  corner <- which.min(distance)
  # With many distinct clusters that point can still fit poorly. Then prefer a K that fits well and
  # holds for about half of the values of alpha.
  times <- stats::ave(clusters, round(clusters), FUN = length)
  plateau <- which(times >= max(3, length(clusters) %/% 2) & left <= most_left_to_gain)
  prefers_plateau <- left[corner] > most_left_to_gain && length(plateau) > 0
  if (prefers_plateau) plateau[which.min(distance[plateau])] else corner
}

# A component's prior variance, as a share of the data's. The whole suits two clusters but merges
# many, so it shrinks as the variance of K clusters in the same volume would. A full covariance
# keeps the prior for which Miller and Dunson calibrated alpha.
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
  family <- rust_family(data, data$lifted_floor)
  draws <- draw_coarsened(x, family, context$alpha, context$run, chain)
  expected <- function(field) vapply(draws, function(draw) mean(draw[[field]]), numeric(1))
  path <- data.frame(
    alpha = context$alpha,
    k = vapply(draws, `[[`, integer(1), "k"),
    mean_k = expected("clusters"),
    loglik = expected("loglik")
  )
  best <- cusp(path$mean_k, path$loglik)
  labels <- assign_rows(draws[[best]], NULL, data, context$fit$model)$label
  by_size <- restore_rows(match(labels, order(-tabulate(labels))), data$layout)
  details <- list(alpha = path$alpha[best], path = path, classification = by_size)
  list(k = path$k[best], at = path$mean_k, value = path$loglik, details = details)
}
