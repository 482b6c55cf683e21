# The methods of the stats package: labels, fitted values and the likelihood.

#' Label new data
#'
#' @description
#' Use this to give new rows the clusters that you found, or their amounts of each signature or
#' factor.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' predict(fit, data.frame(eruptions = 4.5, waiting = 85))
#' ```
#'
#' @section Rows outside the fitted clusters:
#' A row gets its likeliest cluster however far away it is. So every model of clusters but
#' [model_custom()] gives an `acdc_warning_outside` for rows that belong to none: those of a type
#' that the fit lacks, or on another scale. It says how many clusters they form, and
#' [`augment()`][tidy.acdc] marks them. Under the default model their probabilities are nearly even.
#' [acdc_new_rows] gives the test, and its limits.
#'
#' @param object A result of [acdc_select()].
#' @param newdata `NULL` for the fitted data, or a table, matrix or vector of new rows. Columns are
#'   matched by name if both sides have names, and otherwise by position. If an object was fitted,
#'   it may be one too, and gives the same features or dimensions. All PCAs have the same column
#'   names, so a reduction is read only if the object also holds a fitted cell, with unchanged
#'   coordinates. For any other cells, use `RunACDC(query, reference = cells)`.
#' @param batch `NULL`, or each new row's sample, in any form that [acdc_select()] takes. One that
#'   was not fitted is aligned with the fit, or for [model_nmf()] refused. `NULL` takes the columns
#'   that held the fitted samples, if `newdata` has them. With `batch`, `newdata` may be a list of
#'   tables. If it has only the fitted columns, one string names the sample of all its rows.
#' @param type `NULL` or a string. For mixtures, `"class"` (the default) or `"prob"`, and for
#'   [model_regression()] also `"response"`. For clusters that take `batch`, also `"aligned"`. For
#'   factorisations, `"scores"`.
#' @param ... Must be empty.
#' @return For `"class"`, an integer for each row. For `"aligned"`, a matrix of the rows with their
#'   samples' differences removed: see [acdc_samples]. Otherwise a matrix of rows by components:
#'   probabilities, each regression's fitted values, or the best scores for the components. Empty
#'   rows get `NA`.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' new <- data.frame(waiting = c(50, 67, 85), eruptions = c(2, 3, 4.5))
#' predict(fit, new)
#' round(predict(fit, new, type = "prob"), 2)
#' @export
predict.acdc <- function(object, newdata = NULL, type = NULL, ..., batch = NULL) {
  check_no_dots()
  object <- as_current(object)
  engine <- engine_of(object$model)
  type <- check_choice(type %||% engine$types, engine$types, name = "type")
  source <- new_rows_source(newdata, batch, object)
  engine$predict(chosen_fit(object), source, type, object$data, object$model)
}

#' Fitted values, coefficients and the likelihood
#'
#' @description
#' Use these to check how well a result describes its data, as you would for [lm()].
#'
#' ```r
#' fit <- acdc_select(attitude, model = model_factor())
#' head(residuals(fit))
#' loadings(fit)
#' ```
#'
#' A row's fitted value is its cluster's mean, its own regression's prediction, or its scores times
#' the components. A custom model has none. Cells are clustered after a normalisation (see
#' [acdc_tree]), and their means and residuals are on that scale.
#'
#' @param object A result of [acdc_select()].
#' @param ... Must be empty.
#' @return
#' * `fitted()` and `residuals()`: a dense matrix of the input's rows by the fitted columns, or by a
#'   regression's responses. Rows that were left out, and the residuals of missing answers, are
#'   `NA`.
#' * `coef()`: a matrix of components by their means, coefficients or loadings. For a factorisation,
#'   [loadings()] gives the same as features by components.
#' * `logLik()`: the chosen fit's log-likelihood, for [AIC()] and [BIC()]. That of the default is of
#'   its clusters, each as a Gaussian with a diagonal covariance.
#' * `nobs()`: the number of rows that were fitted.
#' @examples
#' fit <- acdc_select(faithful, model = model_gaussian("full"), seed = 1)
#' coef(fit)
#' head(residuals(fit))
#' BIC(fit)
#' @importFrom stats fitted
#' @export
fitted.acdc <- function(object, ...) {
  check_no_dots()
  object <- as_current(object)
  restore_rows(fitted_values(object), object$data$layout)
}

#' @rdname fitted.acdc
#' @importFrom stats residuals
#' @export
residuals.acdc <- function(object, ...) {
  check_no_dots()
  object <- as_current(object)
  fitted <- fitted_values(object)
  observed <- engine_of(object$model)$observed(object$data)
  restore_rows(`colnames<-`(observed - fitted, colnames(fitted)), object$data$layout)
}

# The fitted values of the rows in use.
fitted_values <- function(object) {
  coefficients <- stats::coef(object)
  engine_of(object$model)$fitted(object, coefficients)
}

#' @rdname fitted.acdc
#' @importFrom stats coef
#' @export
coef.acdc <- function(object, ...) {
  check_no_dots()
  object <- as_current(object)
  values <- component_values(object)
  if (is.null(values)) {
    requirement <- "Coefficients and fitted values need a built-in model"
    abort_unsuited_model(object, requirement, "Your own fit is in `$parameters$fit`.")
  }
  `rownames<-`(values, component_names(object))
}

#' @rdname fitted.acdc
#' @importFrom stats logLik
#' @export
logLik.acdc <- function(object, ...) {
  check_no_dots()
  object <- as_current(object)
  row <- object$steered %||% object$candidates[object$choice$candidate, ]
  nobs <- row[["nobs"]] %||% fitted_row_count(object)
  structure(row$loglik, df = row$df, nobs = nobs, class = "logLik")
}

#' @rdname fitted.acdc
#' @importFrom stats nobs
#' @export
nobs.acdc <- function(object, ...) {
  attr(stats::logLik(object), "nobs")
}
