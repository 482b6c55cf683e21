# A result as data frames, through the verbs of broom.

# nolint start: object_name_linter. broom fixes these names.

#' Tidy tables of a result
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
#' The default model and [model_nmf()] make their own reruns. For any other, for a `reference`, and
#' with too few rows, `support`, `k_low` and `k_high` are `NA`: take them from `tidy()` and
#' `glance()` of [acdc_stability()]. A K that you fixed has no range, and its `stable` is `NA`.
#'
#' @param x A result of [acdc_select()].
#' @param data `NULL`, or the table or list of tables that was fitted, to keep its other columns.
#'   Rows are matched by name if both have names, and otherwise by their values, so it may have been
#'   sorted since. With neither, it must be in the fitted order.
#' @param conf.int,conf.level `FALSE`, and a number that is not used. They are broom's arguments for
#'   intervals, which would be too narrow here, since the same rows chose the components.
#' @param newdata,batch `NULL`, or new rows and their samples, as for [`predict()`][predict.acdc].
#'   An object gives its metadata, with the new columns.
#' @param ... Must be empty.
#' @return
#' * `tidy()`: a data frame with a row for each chosen component: `component`, `size`, `weight`,
#'   `discrepancy`, `support` (the chance that a rerun finds it) and, where the model has them, its
#'   means, coefficients or loadings. If a given labeling or `reference` names them otherwise than 1
#'   to K, the last column has each `label`. A feature that has one of these names gets a suffix, as
#'   in `weight.1`.
#' * `glance()`: a data frame of one row: `k`; `k_low` and `k_high`, its range in nine reruns of
#'   ten; `rho`, and its interval's `from` and `to`; `stable`, `logLik`, `df` and `nobs`. With
#'   reruns, `stable` says that the range holds one K, and without them that the interval is wide.
#'   After a split or merge, no `rho` gives the clusters, so all from `k_low` to `stable` are `NA`.
#' * `augment()`: the data as a data frame, with any columns of `batch` (a vector is called
#'   `batch`), and `.cluster` (a factor) and `.confidence`, or for a
#'   factorisation `.score1`, `.score2` and so on. With a `reference` those are named, as
#'   `.score_SBS1`, and each row has its `.cosine`. Clusters of `newdata` also get `.outside`:
#'   whether the row belongs to no fitted cluster, as [acdc_new_rows] defines it. Its confidence is
#'   then 0. A column that already has one of these names is kept, as `.cluster_before`.
#' @seealso [`fitted()`][fitted.acdc] for fitted values, residuals and the likelihood.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' tidy(fit)
#' glance(fit)
#' head(augment(fit))
#' @export
tidy.acdc <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_no_dots()
  check_number(conf.level, max = 1)
  if (check_flag(conf.int)) {
    abort_acdc(
      "argument",
      "There are no intervals, since the same rows also chose the components.",
      "Use `acdc_stability()` to see which components recur."
    )
  }
  x <- as_current(x)
  table <- chosen_components(x)[c("component", "size", "weight", "discrepancy")]
  table$support <- result_support(x)
  label <- component_names(x)
  labels <- if (any(label != table$component)) list(label = label)
  values <- component_values(x)
  if (!is.null(values)) {
    own <- c(names(table), names(labels))
    table <- cbind(
      table,
      `colnames<-`(values, make.unique(c(own, colnames(values)))[-seq_along(own)])
    )
  }
  do.call(cbind, c(list(table), labels))
}

# nolint end

#' @rdname tidy.acdc
#' @export
glance.acdc <- function(x, ...) {
  check_no_dots()
  x <- as_current(x)
  likelihood <- stats::logLik(x)
  choice <- x$choice[c("rho", "from", "to", "stable")]
  range <- k_range(x$k, rerun_choices(x))
  if (!is.null(x$data$tree$reruns) || !is.null(x[["doubt"]])) {
    choice$stable <- range[["k_low"]] == range[["k_high"]]
  }
  data.frame(
    k = x$k,
    as.list(range),
    if (is.null(x$steered)) choice else lapply(choice, `[`, NA_integer_),
    logLik = as.numeric(likelihood),
    df = attr(likelihood, "df"),
    nobs = attr(likelihood, "nobs")
  )
}

#' @rdname tidy.acdc
#' @export
augment.acdc <- function(x, data = NULL, newdata = NULL, ..., batch = NULL) {
  check_no_dots()
  x <- as_current(x)
  source <- new_rows_source(newdata, batch, x)
  newdata <- shown_newdata(newdata, source, x)
  data <- as_one_table(data)
  added <- augmented_columns(x, source)
  shown <- newdata %||% data %||% engine_of(x$model)$given_table(x$data)
  shown <- suppressMessages(as_table(shown, "data", TRUE))
  if (is_factorisation(x)) {
    shown <- suppressMessages(types_to_columns(shown, sparse = TRUE))
  }
  if (is.null(newdata) && !is.null(data)) {
    added <- take_rows(added, match(seq_len(NROW(shown)), rows_in_table(x, shown)))
  }
  # A sparse matrix would have to be made dense, so only its row names are kept.
  if (is_factorisation(x) && inherits(shown, "sparseMatrix")) {
    shown <- matrix(0, nrow(shown), 0, dimnames = list(rownames(shown), NULL))
  }
  check_row_count(NROW(shown), nrow(added), "Pass new rows as `newdata`.")
  if (!is.data.frame(shown)) {
    shown <- as.data.frame(as.matrix(shown))
  }
  if (is.null(newdata) && is.null(data)) {
    shown <- with_sample_columns(shown, x$data)
  } else if (!is.null(batch)) {
    shown <- with_new_sample_columns(shown, source$samples)
  }
  for (j in which(names(shown) %in% names(added))) {
    names(shown)[j] <- backup_name(names(shown)[j], names(shown))
  }
  data.frame(shown, `rownames<-`(added, NULL), check.names = FALSE)
}

# The table that new rows' columns are added to. For an object, that is its metadata.
shown_newdata <- function(newdata, source, result) {
  if (reads_as_cells(newdata, result)) {
    cells <- source$x
    columns <- list2DF(Filter(is_plain_column, as.list(source$metadata)), nrow(cells))
    return(with_row_names(columns, rownames(cells)))
  }
  is_pooled <- is_list_of_tables(newdata) && !is.null(source$samples)
  if (is_pooled) pool_tables(newdata) else as_rows(newdata, result$data$layout)
}

as_one_table <- function(data) {
  if (inherits(data, "Seurat")) {
    abort_argument("data", "a table", data, "Give its metadata, `object[[]]`.")
  }
  if (is_list_of_tables(data)) pool_tables(data) else data
}

# Puts back the batch variables, which are not among the fitted columns.
with_sample_columns <- function(table, data) {
  variables <- lapply(sample_variables(data), function(own) unname(restore_rows(own, data$layout)))
  for (name in names(variables)) {
    table[[unused_name(name, names(table), ".")]] <- variables[[name]]
  }
  table
}

# The same for new rows, unless the table has that variable already.
with_new_sample_columns <- function(table, variables) {
  layout <- list(n_rows = nrow(table), row_names = given_row_names(table))
  names(variables) <- names(variables) %||% "batch"
  for (name in names(variables)) {
    values <- unname(in_row_order(variables[[name]], layout, "batch"))
    if (!identical(as.character(table[[name]]), as.character(values))) {
      table[[unused_name(name, names(table), ".")]] <- values
    }
  }
  table
}

# A name under which to keep what a column held, and that is not `taken`.
backup_name <- function(name, taken) {
  unused_name(paste0(name, "_before"), taken, "_")
}

# The columns that `augment()` adds.
augmented_columns <- function(object, source) {
  if (is_clustering(object)) {
    rows <- object
    if (!is.null(source$x)) {
      new <- read_new_rows(source, chosen_fit(object), object$data, object$model)
      rows <- lapply(assign_new_rows(object, new), restore_rows, new$layout)
    }
    added <- data.frame(
      .cluster = as_cluster_factor(unname(rows$classification), object),
      .confidence = unname(rows$confidence)
    )
    added$.outside <- unname(rows[["outside"]])
    return(added)
  }
  if (!is_factorisation(object)) {
    return(data.frame(.cluster = factor(stats::predict(object, source$x), seq_len(object$k))))
  }
  rows <- object
  if (!is.null(source$x)) {
    rows <- score_new_rows(chosen_fit(object), source, object$data, object$model)
  }
  scores <- rows$scores
  prefix <- if (is.null(object$parameters$levels)) ".score" else ".score_"
  added <- stats::setNames(as.data.frame(unname(scores)), paste0(prefix, colnames(scores)))
  added$.cosine <- unname(rows[["cosine"]])
  added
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
