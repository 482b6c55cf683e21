# The standard methods that give a result's labels and tables.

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
#' @section Rows outside the fitted data:
#' A row gets its likeliest cluster however far away it is, often with probability 1. So every model
#' of clusters but [model_custom()] gives an `acdc_warning_outside` for rows that are much farther
#' from the centre than any fitted row, as when `newdata` was not scaled in the same way.
#' [`augment()`][tidy.acdc] marks them. "Much farther" is 1.5 times, or up to 10 times if the fitted
#' data has heavy tails. A row in a gap between clusters is not outside.
#'
#' @param object A result of [acdc_select()].
#' @param newdata `NULL` for the fitted data, or data in any form that [acdc_select()] takes.
#'   Columns are matched by name if both sides have names, and otherwise by position.
#' @param type `NULL` or a string. For mixtures, `"class"` (the default) or `"prob"`, and for
#'   [model_regression()] also `"response"`. For factorisations, `"scores"`.
#' @param ... Must be empty.
#' @return For `"class"`, an integer for each row. Otherwise a matrix of rows by components:
#'   probabilities, each regression's fitted values, or the best scores for the components. Empty
#'   rows get `NA`.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' new <- data.frame(waiting = c(50, 67, 85), eruptions = c(2, 3, 4.5))
#' predict(fit, new)
#' round(predict(fit, new, type = "prob"), 2)
#' @export
predict.acdc <- function(object, newdata = NULL, type = NULL, ...) {
  check_no_dots(...)
  object <- as_current(object)
  engine <- engine_of(object$model)
  # Packages disagree on these words, so the usual ones are all understood.
  synonyms <- c(label = "class", labels = "class", probability = "prob", probabilities = "prob")
  if (rlang::is_string(type, names(synonyms))) {
    type <- synonyms[[type]]
  }
  type <- check_choice(type %||% engine$types, engine$types, name = "type")
  engine$predict(chosen_fit(object), newdata, type, object$data, object$model)
}

#' Tidy tables and the likelihood of a result
#'
#' @description
#' Use these to get a result as data frames, for your own tables and plots.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' tidy(fit)          # One row a cluster
#' head(augment(fit)) # The data, with each row's cluster
#' ```
#'
#' @param x,object A result of [acdc_select()].
#' @param data `NULL`, or the data frame or matrix that was fitted, to keep its other columns.
#'   Rows are matched by name if both have the same names.
#' @param newdata `NULL`, or a data frame or matrix of new rows.
#' @param ... Must be empty.
#' @return
#' * `tidy()`: a data frame with a row for each chosen component: `component`, `size`, `weight`,
#'   `discrepancy` and, where the model has them, its means, coefficients or loadings. If a given
#'   labeling names its clusters otherwise than 1 to K, the last column has each `label`.
#' * `glance()`: a data frame of one row: `k`, `rho`, the interval's `from` and `to`, `stable`,
#'   `logLik`, `df` and `nobs`.
#' * `augment()`: the data as a data frame, with `.cluster` (a factor) and `.confidence`, or for a
#'   factorisation `.score1`, `.score2` and so on. Clusters of `newdata` also get `.outside`:
#'   whether the row is far from the fitted data, as in [`predict()`][predict.acdc].
#' * `logLik()`: the chosen fit's log-likelihood, for [AIC()] and [BIC()].
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' BIC(fit)
#' @export
tidy.acdc <- function(x, ...) {
  check_no_dots(...)
  x <- as_current(x)
  table <- chosen_components(x)[c("component", "size", "weight", "discrepancy")]
  parameters <- x$parameters$means %||% x$parameters$coefficients %||% x$components
  table <- if (is.null(parameters)) table else cbind(table, parameters)
  label <- component_names(x)
  if (any(label != table$component)) cbind(table, label) else table
}

#' @rdname tidy.acdc
#' @export
glance.acdc <- function(x, ...) {
  check_no_dots(...)
  x <- as_current(x)
  likelihood <- stats::logLik(x)
  data.frame(
    k = x$k,
    rho = x$rho,
    from = x$choice$from,
    to = x$choice$to,
    stable = x$choice$stable,
    logLik = as.numeric(likelihood),
    df = attr(likelihood, "df"),
    nobs = attr(likelihood, "nobs")
  )
}

#' @rdname tidy.acdc
#' @export
augment.acdc <- function(x, data = NULL, newdata = NULL, ...) {
  check_no_dots(...)
  x <- as_current(x)
  newdata <- as_rows(newdata, x$data$layout)
  if (inherits(data, "Seurat")) {
    abort_argument("data", "a table", data, "Give its metadata, `object[[]]`.")
  }
  added <- augmented_columns(x, newdata)
  if (is.null(newdata)) {
    added <- reorder_by_name(added, x$data$layout$row_names, rownames(data))
  }
  shown <- suppressMessages(as_table(newdata %||% data %||% fitted_table(x), "data", TRUE))
  if (is_factorisation(x)) {
    shown <- suppressMessages(types_to_columns(shown, sparse = TRUE))
    # A sparse matrix would have to be made dense, so only its row names are kept.
    if (inherits(shown, "sparseMatrix")) {
      shown <- matrix(0, nrow(shown), 0, dimnames = list(rownames(shown), NULL))
    }
  }
  check_row_count(NROW(shown), nrow(added), "Pass new rows as `newdata`.")
  if (!is.data.frame(shown)) {
    shown <- as.data.frame(as.matrix(shown))
  }
  data.frame(shown[!names(shown) %in% names(added)], added, check.names = FALSE)
}

# Puts a table whose rows have `names` in the order `wanted`, if that has each of them once. Any
# other name in `wanted` gets a row of NA.
reorder_by_name <- function(table, names, wanted) {
  are_unique <- !anyDuplicated(wanted) && !anyDuplicated(names)
  if (length(names) > 0 && are_unique && all(names %in% wanted)) {
    table <- table[match(wanted, names), , drop = FALSE]
  }
  `rownames<-`(table, NULL)
}

# The columns that `augment()` adds.
augmented_columns <- function(object, newdata) {
  if (is_mixture(object)) {
    rows <- if (is.null(newdata)) object else assign_new_rows(object, newdata)
    added <- data.frame(
      .cluster = as_cluster_factor(unname(rows$classification), object),
      .confidence = unname(rows$confidence)
    )
    added$.outside <- unname(rows[["outside"]])
    return(added)
  }
  predicted <- stats::predict(object, newdata)
  if (is_factorisation(object)) {
    stats::setNames(as.data.frame(unname(predicted)), paste0(".score", seq_len(object$k)))
  } else {
    data.frame(.cluster = factor(predicted, seq_len(object$k)))
  }
}

# Each new row's `classification` and `confidence`, and whether it is `outside` the fitted data.
assign_new_rows <- function(object, newdata) {
  new <- read_new_rows(newdata, object$data, object$model)
  assigned <- assign_with_confidence(object, new$x)
  lapply(c(assigned, new["outside"]), restore_rows, new$layout)
}

# The fitted data as far as the result keeps it, with a row for each row of the input.
fitted_table <- function(object) {
  data <- object$data
  places <- match(seq_len(data$layout$n_rows), data$layout$rows)
  if (is.data.frame(data$variables)) {
    return(data$variables[places, , drop = FALSE])
  }
  if (engine_of(object$model)$kind == "custom") {
    return(if (anyNA(places)) as.data.frame(data$x)[places, , drop = FALSE] else data$x)
  }
  # Normalised or sparse values are not worth showing.
  shown <- is.matrix(data$x) && is.null(data$normalisation)
  values <- if (shown) {
    with_feature_names(scale_columns(data$x, 1 / data$scale), data)
  } else {
    matrix(0, nrow(data$x), 0)
  }
  restore_rows(values, data$layout)
}

#' @rdname tidy.acdc
#' @importFrom stats logLik
#' @export
logLik.acdc <- function(object, ...) {
  check_no_dots(...)
  object <- as_current(object)
  row <- object$steered %||% object$candidates[object$choice$candidate, ]
  structure(row$loglik, df = row$df, nobs = length(object$data$layout$rows), class = "logLik")
}

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics glance
#' @export
generics::glance

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom ggplot2 autoplot
#' @export
ggplot2::autoplot
