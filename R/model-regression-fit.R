# Fits mixtures of regressions. The `gate` is the multinomial logistic regression of their weights.

# The most coefficients of the gate, over all components.
most_gate_terms <- 500

gate_columns <- function(data) {
  data$x[, ncol(data$x) - rev(seq_along(data$designs$weights$names)) + 1, drop = FALSE]
}

# The default discrepancy compares each candidate with the best of all, its `reference`. So these
# fits are made together, before the candidates are shared out among workers.
fit_with_reference <- function(data, model, k, run) {
  affordable <- most_gate_terms %/% max(1, length(data$designs$weights$names))
  searched <- seq_len(max(k, min(reference_lines, data$limits$by_default, affordable)))
  distinct <- distinct_data(data)
  starts <- start_mixtures(distinct, model, searched, run)
  fits <- map_survivors(starts, fit_regressions, distinct, model, run)
  reference <- reference_mixture(Filter(Negate(has_failed), fits), distinct)
  Map(function(fit, k) c(fit[names(fit) != "k"], list(k = k, reference = reference)), fits[k], k)
}

# Those fits are of the distinct rows. The likelihood that users see is of all rows.
count_copies_too <- function(fits, data, model, run) {
  if (is.null(data$originals)) {
    return(fits)
  }
  lapply(fits, function(fit) {
    densities <- log_row_sums(log_joint_densities(fit$parameters, data))
    replace(fit, "loglik", sum(densities - sum(log(data$response$scale))))
  })
}

fit_regressions <- function(starts, data, model, run) {
  gate_terms <- length(data$designs$weights$names)
  if (!is.null(data$designs$weights)) {
    count <- gate_terms * max(vapply(starts, `[[`, numeric(1), "k"))
    remedy <- "Use fewer covariates, or a smaller `k`."
    check_size(count, most_gate_terms, "`concomitant`", "coefficient", remedy)
    starts <- lapply(starts, function(start) {
      # The starts have constant weights, which the covariates' own means reproduce.
      start$parameters$gate <- outer(colMeans(gate_columns(data)), log(start$parameters$weights))
      start
    })
  }
  fits <- fit_mixtures(starts, data, model, run)
  if (isTRUE(model$robust)) {
    fits <- map_survivors(fits, normal_if_likelier, data, model, run)
  }
  map_survivors(fits, lapply, function(fit) {
    fit$loglik <- fit$loglik - nrow(data$x) * sum(log(data$response$scale))
    fit$df <- fit$df + (length(fit$parameters$weights) - 1) * max(0, gate_terms - 1)
    fit
  })
}

# Refits lines that have t errors with normal ones, and keeps the likelier of each pair.
normal_if_likelier <- function(fits, data, model, run) {
  starts <- lapply(fits, function(fit) {
    fit$parameters$spread <- error_scales(fit$parameters, data)
    fit
  })
  likelier <- function(heavy, normal) if (isTRUE(normal$loglik >= heavy$loglik)) normal else heavy
  Map(likelier, fits, fit_mixtures(starts, data, model, run))
}

# `spread` has a column for each response, and one more for the degrees of freedom of t errors.
error_scales <- function(parameters, data) {
  parameters$spread[, seq_along(data$response$scale), drop = FALSE]
}

# Inf for normal errors.
error_df <- function(parameters, data) {
  c(parameters$spread[1, -seq_along(data$response$scale)], Inf)[1]
}
