# Lines new data up with the columns that a model was fitted on.

clean_newdata <- function(
  newdata,
  layout,
  sparse = FALSE,
  name = "newdata",
  keeps_incomplete = FALSE
) {
  newdata <- as_rows(newdata, layout)
  check_same_pca(newdata, layout, name)
  newdata <- as_table(newdata, name, sparse)
  turn <- !has_fitted_columns(newdata, layout) && !is.null(find_types(newdata))
  if (!turn && is.data.frame(newdata) && !is.null(layout$column_names)) {
    newdata <- recode_like(without_unused_columns(newdata, layout), layout$codings)
  }
  data <- read_numbers(newdata, name, sparse, turn)
  positions <- match_columns(data$x, layout, name)
  if (!identical(positions, seq_len(ncol(data$x)))) {
    data <- keep_columns(data, positions)
  }
  data <- without_missing(data, name, layout$na_rm, least_rows = 0, keeps_incomplete)
  if (ncol(data$x) < length(positions)) {
    abort_acdc("columns", "`{name}` has an empty column that the model needs.")
  }
  data
}

# A vector is one row, unless the model has one column.
as_rows <- function(newdata, layout) {
  if (!is.numeric(newdata) || !is.null(dim(newdata)) || layout$n_columns == 1) {
    return(newdata)
  }
  # A labelled vector cannot be transposed, and knows its own codes for missing.
  t(stats::setNames(replace(as.double(newdata), is.na(newdata), NA), names(newdata)))
}

# Refuses the scores of another PCA, which have the same column names but other axes.
check_same_pca <- function(newdata, layout, name) {
  if (is.null(layout$pca_spread)) {
    return(invisible())
  }
  same <- if (is_pca(newdata)) {
    isTRUE(all.equal(unname(newdata$sdev), layout$pca_spread))
  } else {
    has_fitted_columns(newdata, layout)
  }
  if (!same) {
    abort_acdc(
      "columns",
      "The result was fitted on a PCA, and `{name}` does not hold scores on its axes.",
      "Give `predict(pca, rows)`, with the PCA that was fitted."
    )
  }
}

has_fitted_columns <- function(newdata, layout) {
  fitted <- layout$column_names[layout$columns]
  given <- if (length(dim(newdata)) == 2) colnames(newdata)
  !is.null(fitted) && !anyNA(match_names(fitted, given))
}

# Drops the columns that the model ignores, since they need not be valid.
without_unused_columns <- function(newdata, layout) {
  newdata <- stats::setNames(as.data.frame(newdata), as_utf8(names(newdata)))
  needed <- !is.na(match_names(names(newdata), layout$column_names)) |
    vapply(newdata, is.matrix, logical(1))
  if (any(needed)) stats::setNames(newdata[needed], names(newdata)[needed]) else newdata
}

# The position in `numbers` of each fitted column: by name if both sides have names.
match_columns <- function(numbers, layout, name) {
  check_types_named(layout$column_names, colnames(numbers), name)
  places <- match_by_name(layout$column_names, colnames(numbers), name, "column", layout$columns)
  if (!is.null(places)) {
    return(places[layout$columns])
  }
  if (!ncol(numbers) %in% c(layout$n_columns, length(layout$columns))) {
    abort_acdc(
      "columns",
      "`{name}` must have {layout$n_columns} column{?s}, not {ncol(numbers)}.",
      "Without names on both sides, columns are matched by position."
    )
  }
  if (ncol(numbers) == layout$n_columns) layout$columns else seq_len(ncol(numbers))
}

# Tools list mutation types in different orders, so these are never matched by position.
check_types_named <- function(fitted, given, name) {
  typed <- c(are_mutation_types(fitted), are_mutation_types(given))
  other <- if (typed[1]) given else fitted
  if (any(typed) && !any(is_mutation_type(utils::head(other, 2000)))) {
    unnamed <- if (typed[1]) ticked(name) else "the fitted data"
    abort_acdc(
      "columns",
      "The mutation types of {unnamed} have no names, and tools differ in their order.",
      "Name them, in the order that its source gives.",
      "For MutationalPatterns, write `rownames(signatures) <- rownames(mut_mat)`."
    )
  }
}
