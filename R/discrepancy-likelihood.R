# The default discrepancy of a regression: each line's KL divergence from a reference, the best
# mixture found. All candidates share that reference, so its sampling error cancels between them,
# unlike that of a nearest-neighbour estimate.

likelihood_measure <- function(method) {
  new_measure(
    text = function(result) {
      list(
        text = say(
          "the Kullback-Leibler divergence of its members from its line, estimated by their
           likelihood ratio to the mixture with the least AICc"
        ),
        departs = c(
          "misfit was estimated from likelihoods, not from nearest neighbours",
          "a line with few members, or within the scatter of another, was charged more"
        )
      )
    },
    default = function() new_discrepancy(method, "likelihood-ratio KL", TRUE, Inf),
    facts = function(analysis) {
      reference <- analysis$fits[[competitors(analysis)[1]]]$reference
      list(best_k = length(reference$parameters$weights), poor_fit = analysis$defaults$poor_fit)
    }
  )
}

# Rows by responses: the fitted values of line `j`, on the scale of `data$x`.
line_values <- function(parameters, j, data, rows = TRUE) {
  p <- data$family$predictors
  predictors <- data$x[rows, length(data$response$scale) + seq_len(p), drop = FALSE]
  predictors %*% matrix(parameters$location[j, ], p)
}

# The log of each row's sum of exponentials, without overflow.
log_row_sums <- function(logs) {
  top <- logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))]
  top + log(rowSums(exp(logs - top)))
}

# Rows by lines: the log of each line's weight times its density.
log_joint_densities <- function(parameters, data, df = error_df(parameters, data)) {
  scales <- error_scales(parameters, data)
  q <- ncol(scales)
  one_line <- function(j) {
    residuals <- data$x[, seq_len(q), drop = FALSE] - line_values(parameters, j, data)
    squares <- drop(residuals^2 %*% scales[j, ]^-2)
    standard <- if (is.finite(df)) {
      constant <- lgamma((df + q) / 2) - lgamma(df / 2) - q / 2 * log(pi * df)
      constant - (df + q) / 2 * log1p(squares / df)
    } else {
      -(q * log(2 * pi) + squares) / 2
    }
    standard - sum(log(scales[j, ]))
  }
  densities <- vapply(seq_len(nrow(scales)), one_line, numeric(nrow(data$x)))
  if (is.null(parameters$gate)) {
    return(densities + rep(log(parameters$weights), each = nrow(densities)))
  }
  odds <- gate_columns(data) %*% parameters$gate
  densities + odds - log_row_sums(odds)
}

# AICc's penalty for each row of a line with `size` rows. The divisor stays positive for a line that
# has hardly more rows than coefficients.
aicc_penalty <- function(size, data) {
  data$df[["own"]] / pmax(size - data$family$predictors - 2, 0.5)
}

# The `parameters` of the fit with the least AICc, and its mean penalty for a row, as `chance`.
reference_mixture <- function(fits, data) {
  penalty_of <- function(fit) {
    size <- tabulate(assign_rows(fit, NULL, data)$label)
    sum(size * aicc_penalty(size, data))
  }
  penalties <- vapply(fits, penalty_of, numeric(1))
  best <- which.max(vapply(fits, `[[`, numeric(1), "loglik") - penalties)
  if (length(best) == 1) {
    list(parameters = fits[[best]]$parameters, chance = penalties[[best]] / nrow(data$x))
  }
}

# Whether line `j` only holds the others' outliers or tails: it has too few rows to be judged, or
# its root mean square distance from another line, at those rows and in its own scale, is small.
is_scatter <- function(parameters, j, data, rows) {
  own <- line_values(parameters, j, data, rows)
  precision <- error_scales(parameters, data)[j, ]^-2
  gap <- function(other) mean((line_values(parameters, other, data, rows) - own)^2 %*% precision)
  gaps <- sqrt(vapply(seq_along(parameters$weights)[-j], gap, numeric(1)))
  any(length(rows) <= data$family$predictors + 2 | gaps < least_line_gap)
}

# Scores each fit on the distinct rows. A line's `size` counts the copies too.
score_likelihoods <- function(fits, data, model, discrepancy, run) {
  distinct <- distinct_data(data)
  reference <- fits[[1]]$reference
  best <- log_row_sums(log_joint_densities(reference$parameters, distinct)) - reference$chance
  lapply(fits, function(fit) {
    scores <- score_lines(fit$parameters, best, distinct, model, run)
    if (!is.null(data$originals)) {
      scores$size <- tabulate(assign_rows(fit, NULL, data)$label, length(scores$size))
    }
    scores
  })
}

# Scores one mixture's lines. `best` is each row's penalised log density under the reference.
score_lines <- function(parameters, best, data, model, run) {
  joint <- log_joint_densities(parameters, data)
  if (model$membership == "drawn") {
    # Adding Gumbel noise draws labels from the posterior. Such members fit their line exactly as
    # well as all rows fit the mixture.
    labels <- max.col(joint - with_seed(run$seed, log(stats::rexp(length(joint)))), "first")
    own <- log_row_sums(joint)
  } else {
    labels <- max.col(joint, "first")
    own <- joint[cbind(seq_along(labels), labels)]
  }
  # Scatter is judged as outliers of the other lines, so a line gains nothing by holding it.
  heavy <- log_joint_densities(parameters, data, regression_error_df)
  misfit <- function(j) {
    rows <- which(labels == j)
    fitted <- own[rows]
    if (is_scatter(parameters, j, data, rows)) {
      fitted <- pmin(fitted, log_row_sums(heavy[rows, -j, drop = FALSE]))
    }
    mean(best[rows] - fitted) + aicc_penalty(length(rows), data)
  }
  size <- tabulate(labels, ncol(joint))
  misfits <- vapply(seq_along(size), misfit, numeric(1))
  list(weight = size / sum(size), discrepancy = misfits, size = size, used = size)
}
