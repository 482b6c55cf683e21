# Fits and scores mixtures of regressions.

# The most coefficients of the weights, over all components.
most_gate_terms <- 500

gate_columns <- function(data) {
  data$x[, ncol(data$x) - rev(seq_along(data$designs$weights$names)) + 1, drop = FALSE]
}

# The default discrepancy compares each candidate with the best, so all are fitted here.
start_regressions <- function(data, model, k, run) {
  if (!isTRUE(model$robust)) {
    return(start_mixtures(data, model, k, run))
  }
  affordable <- most_gate_terms %/% max(1, length(data$designs$weights$names))
  searched <- seq_len(max(k, min(reference_lines, data$limits$by_default, affordable)))
  distinct <- distinct_data(data)
  fits <- map_survivors(start_mixtures(distinct, model, searched, run), function(starts) {
    fit_regressions(starts, distinct, model, run)
  })
  reference <- best_mixture(Filter(Negate(has_failed), fits), distinct)
  if (!is.null(data$originals)) {
    fits <- map_survivors(fits, function(fits) lapply(fits, with_likelihood_of_all, data))
  }
  Map(function(fit, k) c(fit[names(fit) != "k"], list(k = k, reference = reference)), fits[k], k)
}

with_likelihood_of_all <- function(fit, data) {
  densities <- log_row_sums(log_joint_densities(fit$parameters, data))
  replace(fit, "loglik", sum(densities - sum(log(data$response$scale))))
}

fit_regressions <- function(starts, data, model, run) {
  if (!is.null(starts[[1]]$reference)) {
    return(starts)
  }
  weights <- data$designs$weights
  with_gate <- function(start) {
    # The starts have constant weights, which the covariates' own means reproduce.
    start$parameters$gate <- outer(colMeans(gate_columns(data)), log(start$parameters$weights))
    start
  }
  if (!is.null(weights)) {
    check_size(
      length(weights$names) * max(vapply(starts, `[[`, numeric(1), "k")),
      most_gate_terms,
      "`concomitant`",
      "coefficient",
      "Use fewer covariates, or a smaller `k`."
    )
    starts <- lapply(starts, with_gate)
  }
  map_survivors(fit_mixtures(starts, data, model, run), function(fits) {
    if (isTRUE(model$robust)) {
      fits <- normal_if_likelier(fits, data, model, run)
    }
    lapply(fits, function(fit) {
      fit$loglik <- fit$loglik - nrow(data$x) * sum(log(data$response$scale))
      fit$df <- fit$df + (length(fit$parameters$weights) - 1) * max(0, length(weights$names) - 1)
      fit
    })
  })
}

# Refits lines that have t errors with normal ones, and keeps the likelier of each pair.
normal_if_likelier <- function(fits, data, model, run) {
  starts <- lapply(fits, function(fit) {
    fit$parameters$spread <- error_scales(fit$parameters, data)
    fit
  })
  Map(
    function(heavy, normal) if (isTRUE(normal$loglik >= heavy$loglik)) normal else heavy,
    fits,
    fit_mixtures(starts, data, model, run)
  )
}

# `spread` has a column for each response, and one more for the degrees of freedom of t errors.
error_scales <- function(parameters, data) {
  parameters$spread[, seq_along(data$response$scale), drop = FALSE]
}

error_df <- function(parameters, data) {
  c(parameters$spread[1, -seq_along(data$response$scale)], Inf)[1]
}

score_regressions <- function(fits, data, model, discrepancy, run) {
  if (is_likelihood(discrepancy)) {
    scores <- score_likelihoods(fits, distinct_data(data), model, run)
    if (is.null(data$originals)) scores else Map(with_sizes_of_all, scores, fits, list(data))
  } else {
    score_mixtures(fits, data, model, discrepancy, run)
  }
}

with_sizes_of_all <- function(score, fit, data) {
  replace(score, "size", list(tabulate(assign_rows(fit, NULL, data)$label, length(score$size))))
}

tell_errors <- function(parameters) {
  if (isTRUE(is.finite(parameters[["error_df"]]))) {
    paste("Student's t on", parameters$error_df, "degrees of freedom, so `sd` is their scale")
  }
}
