# What users see of a mixture of regressions: coefficients, fitted values and predictions.

# For each response, its coefficients in the data's units, as components by terms.
regression_coefficients <- function(parameters, data) {
  design <- data$designs$regression
  p <- length(design$names)
  lapply(seq_along(data$response$scale), function(response) {
    scaled <- parameters$location[, (response - 1) * p + seq_len(p), drop = FALSE]
    coefficients <- scaled %*% t(design$basis) * data$response$scale[response]
    coefficients[, 1] <- coefficients[, 1] + data$response$centre[response]
    coefficients
  })
}

# Joins a matrix for each response. Their `columns` also name the response, if there are several.
bind_responses <- function(matrices, columns, data) {
  if (length(matrices) > 1) {
    columns <- paste0(rep(data$response$names, each = length(columns)), ":", columns)
  }
  `colnames<-`(do.call(cbind, matrices), columns)
}

regression_parameters <- function(parameters, data) {
  coefficients <- regression_coefficients(parameters, data)
  sd <- sweep(error_scales(parameters, data), 2, data$response$scale, "*")
  shown <- list(
    weights = parameters$weights,
    coefficients = bind_responses(coefficients, data$designs$regression$names, data),
    sd = `colnames<-`(sd, data$response$names),
    error_df = error_df(parameters, data)
  )
  if (!is.null(parameters$gate)) {
    log_odds <- t(data$designs$weights$basis %*% (parameters$gate - parameters$gate[, 1]))
    shown$concomitant <- `colnames<-`(log_odds, data$designs$weights$names)
  }
  shown
}

predict_regression <- function(fit, source, type, data, model) {
  if (type != "response") {
    return(predict_clusters(fit, source, type, data, model))
  }
  design <- data$designs$regression
  new <- data
  if (!is.null(source$x)) {
    needed <- intersect(all.vars(stats::delete.response(design$terms)), names(data$variables))
    new <- read_variables(source$x, needed, "newdata", data$layout$na_rm)
  }
  predictors <- design_matrix(design, new$variables, orthonormal = FALSE)
  coefficients <- regression_coefficients(fit$parameters, data)
  fitted <- lapply(coefficients, function(lines) tcrossprod(predictors, lines))
  restore_rows(bind_responses(fitted, seq_len(fit$k), data), new$layout)
}

# Each row's prediction by its own line.
fitted_lines <- function(result, coefficients) {
  data <- result$data
  predictors <- design_matrix(data$designs$regression, data$variables, orthonormal = FALSE)
  own_line <- function(lines) rowSums(predictors * take_rows(lines, chosen_labels(result)))
  values <- lapply(regression_coefficients(chosen_fit(result)$parameters, data), own_line)
  `colnames<-`(do.call(cbind, values), data$response$names)
}
