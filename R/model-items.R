# Classical factor analysis: the signed form of `model_factor()`, and its source of a noise level.
# The data's columns are already scaled.

analysis_steps <- function(model) {
  steps <- list(complete = complete_analyses, project = project_signed, start_rows = function(k) {
    Inf
  })
  if (is.null(model$given)) {
    steps[c("start", "fit")] <- list(start_analyses, fit_analyses)
  }
  steps
}

check_analysis_size <- function(data, run) {
  remedy <- "Keep the most variable features, or reduce the data first."
  check_size(ncol(data$x), 2000, "Factor analysis", "feature", remedy)
  check_memory(6 * ncol(data$x)^2, "Factor analysis", remedy)
}

# Beyond Ledermann's bound the model has more parameters than the covariance has entries.
most_factors <- function(data) {
  d <- sum(data$moments$scale > 0)
  as.integer(max(1, min(nrow(data$x) - 1, floor((2 * d + 1 - sqrt(8 * d + 1)) / 2))))
}

prepare_items <- function(data, model, run) {
  if (!is.null(data$unanswered)) {
    data$moments <- observed_moments(as_answered(data))
  }
  data$items <- describe_items(data, model, run)
  if (!is.null(data$unanswered)) {
    data$x <- expected_answers(as_answered(data), data$moments, data$items)
  }
  data
}

start_analyses <- function(data, model, k, run, last = NULL) {
  remedy <- "use `model_factor(nonnegative = TRUE)`"
  k <- reachable_k(k, most_factors(data), "these items support", "signed factor", other = remedy)
  number_starts(analyse_correlation(items_of(data, model, run)$correlation, k, model, run), k)
}

analyse_correlation <- function(correlation, k, model, run) {
  spec <- list(k = k, tolerance = model$tolerance / 100, max_iter = model$max_iter)
  run_rust(rust_factor_analyses, correlation, spec, run = run, task = "Fitting")
}

complete_analyses <- function(fits, data, model, run) {
  with_patterns(complete_factor(fits, data, model, run), data, model, run)
}

project_signed <- function(fit, x, data, model) {
  variances <- fit$uniquenesses %||% rep(1, ncol(x))
  scoring <- rust_value(rust_scoring_matrix(fit$parameters$loadings, variances))
  sweep(
    unname(as.matrix(x %*% scoring)),
    2,
    drop((fit$parameters$centre %||% data$centre) %*% scoring)
  )
}

fit_analyses <- function(starts, data, model, run) {
  varying <- data$moments$scale > 0
  fits <- lapply(starts, function(fit) {
    d <- sum(varying)
    loadings <- matrix(0, length(varying), fit$k)
    loadings[varying, ] <- if (fit$k > 1) {
      stats::varimax(fit$parameters$loadings, normalize = FALSE)$loadings
    } else {
      fit$parameters$loadings
    }
    fit$uniquenesses <- replace(rep(1, length(varying)), varying, fit$parameters$uniquenesses)
    fit$parameters <- list(loadings = sweep(loadings, 2, ifelse(colSums(loadings) < 0, -1, 1), "*"))
    fit$parameters$scores <- project_signed(fit, data$x, data, model)
    fit$loglik <- nrow(data$x) * (fit$loglik - sum(log(data$scale[varying])))
    fit$df <- d * (fit$k + 2) - fit$k * (fit$k - 1) / 2
    fit
  })
  complete_analyses(fits, data, model, run)
}

# Each feature's noise variance, from the first factor analysis that leaves uncorrelated residuals.
# If none does, it is NULL, unless `wanted` is "shared".
shared_noise <- function(data, wanted, run) {
  testable <- ncol(data$x) <= 500 && any(data$moments$scale > 0)
  if ((wanted %||% if (testable) "shared" else "own") != "shared") {
    return(NULL)
  }
  check_analysis_size(data, run)
  x <- sample_of(data$x, factor_start_rows, run)
  moments <- run_rust(rust_column_moments, x, run = run)
  correlation <- correlation_of(x, list(centre = moments$mean, scale = moments$sd), run)
  most <- min(
    most_factors(list(x = x, moments = list(scale = moments$sd))),
    most_noise_factors[[wanted %||% "unasked"]]
  )
  spec <- list(most = most, rows = nrow(x), excess = white_excess)
  found <- run_rust(rust_noise_shares, correlation, spec, run = run, task = "Fitting")
  if (is.null(found) || !any(found$white, !is.null(wanted))) {
    return(NULL)
  }
  replace(rep(1, ncol(x)), moments$sd > 0, found$shares * moments$sd[moments$sd > 0]^2)
}

residual_level <- function(loadings, noise, weighted) {
  if (is.null(noise)) Inf else rust_value(rust_residual_level(loadings, noise, weighted))
}
