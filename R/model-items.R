# Classical factor analysis: the signed form of `model_factor()`. Its columns are called items.

new_items_engine <- function(model, ...) {
  slots <- list(
    # A subsample of the rows needs a summary of its own.
    fit_shared = function(data, model, discrepancy, run) {
      replace(data, "items", list(data$items %||% summarise_items(data, model, run)))
    },
    start = start_analyses,
    start_rows = function(k) Inf,
    fit = fit_analyses,
    complete = complete_analyses,
    score = score_analyses,
    read_newdata = function(newdata, data) read_new_answers(newdata, data, model),
    project = function(fit, x, groups, data, model) bartlett_scores(fit, x, data),
    model_text = items_text
  )
  # Only our own discrepancy measures each factor in items.
  in_items <- if (isTRUE(model$by_pattern)) item_level_slots()
  rlang::exec(new_factorisation_engine, model, !!!slots, !!!in_items, ...)
}

items_text <- function(result) {
  data <- result$data
  what <- "a maximum-likelihood factor analysis"
  told <- factorisation_text(result$model, what, "factors could be negative")
  details <- c(
    if (has_levels(result)) {
      "A pattern in the residuals counted only beyond a variance of {signif(data$items$slight, 2)}
       standardised items, a limit set by the first two factors (less where they explained little)"
    },
    if (isTRUE(data$items$coarse)) {
      "Correlations between items with few values were made linear in the polychoric correlation"
    },
    if (!is.null(data$unanswered)) "Each correlation used the observations that had both variables"
  )
  replace(told, "text", list(c(told$text, say(details))))
}

# The pattern in the correlations is found with the fit.
score_analyses <- function(fits, data, model, discrepancy, run) {
  if (discrepancy$method != "pattern") {
    return(score_factors(fits, data, model, discrepancy, run))
  }
  lapply(fits, function(fit) with_sizes(fit, pattern_scores(fit$pattern$misfit, fit, model), model))
}

prepare_items <- function(data, kind, model, run) {
  check_analysis_size(data)
  answered <- as_answered(data)
  if (!is.null(data$unanswered)) {
    data$moments <- observed_moments(answered)
  }
  data$items <- summarise_items(data, model, run)
  data$x <- expected_answers(answered, data$moments, data$items)
  data$noise <- shared_noise(data, model$noise %||% "shared", run)
  data <- rescale_features(data, data$moments$scale)
  limits <- factor_limits(data$x, most_factors(data$x, data$moments))
  if (kind == "items") {
    # Whoever gave `k` may have expected unmixing, so what is out of reach is left out, not refused.
    limits <- factor_limits(data$x, by_default = limits$by_default)
  }
  as_prepared(data, limits = limits, signed = TRUE, centre = data$moments$centre)
}

check_analysis_size <- function(data) {
  remedy <- "Keep the most variable features, or reduce the data first."
  check_size(ncol(data$x), 2000, "Factor analysis", "feature", remedy)
  check_memory(6 * ncol(data$x)^2, "Factor analysis", remedy)
}

# Ledermann's bound. Beyond it the model has more parameters than the covariance has entries.
most_factors <- function(x, moments) {
  d <- sum(moments$scale > 0)
  as.integer(max(1, min(nrow(x) - 1, floor((2 * d + 1 - sqrt(8 * d + 1)) / 2))))
}

# A start is the maximum-likelihood fit to the correlations.
start_analyses <- function(data, model, k, run, last = NULL) {
  most <- most_factors(data$x, data$moments)
  limit <- say("these items support at most {most} signed factor{?s}")
  k <- reachable_k(k, most, limit, "Lower `k`, or use `model_factor(nonnegative = TRUE)`.")
  with_k(analyse_correlation(data$items$correlation, k, model, run), k)
}

analyse_correlation <- function(correlation, k, model, run) {
  stopping <- list(tolerance = model$tolerance / 100, max_iter = model$max_iter)
  run_rust(rust_factor_analyses, correlation, as.integer(k), stopping, run = run)
}

# Rotates each start by varimax, puts back the constant columns, and scores the rows.
fit_analyses <- function(starts, data, model, run) {
  varying <- data$moments$scale > 0
  fits <- lapply(starts, function(fit) {
    loadings <- matrix(0, length(varying), fit$k)
    loadings[varying, ] <- if (fit$k > 1) {
      stats::varimax(fit$parameters$loadings, normalize = FALSE)$loadings
    } else {
      fit$parameters$loadings
    }
    fit$uniquenesses <- replace(rep(1, length(varying)), varying, fit$parameters$uniquenesses)
    fit$parameters <- list(loadings = sweep(loadings, 2, ifelse(colSums(loadings) < 0, -1, 1), "*"))
    fit$parameters$scores <- bartlett_scores(fit, data$x, data)
    fit$loglik <- nrow(data$x) * (fit$loglik - sum(log(data$scale[varying])))
    fit$df <- sum(varying) * (fit$k + 2) - fit$k * (fit$k - 1) / 2
    fit
  })
  complete_analyses(fits, data, model, run)
}

complete_analyses <- function(fits, data, model, run) {
  fits <- lapply(fits, function(fit) {
    fit <- tidy_factors(fit, model)
    # Given scores need not be centred, and then their means explain a part of the columns'.
    explained <- drop(fit$parameters$loadings %*% colMeans(fit$parameters$scores))
    fit$parameters$centre <- if (is.null(model$given)) data$centre else data$centre - explained
    fit
  })
  with_patterns(with_noise_levels(fits, data, model, run), data, model, run)
}

bartlett_scores <- function(fit, x, data) {
  variances <- fit$uniquenesses %||% rep(1, ncol(x))
  scoring <- call_rust(rust_scoring_matrix, fit$parameters$loadings, variances)
  centre <- fit$parameters$centre %||% data$centre
  sweep(unname(as.matrix(x %*% scoring)), 2, drop(centre %*% scoring))
}
