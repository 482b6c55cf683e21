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
  if (!turn && is.data.frame(newdata) && can_match_names(names(newdata), layout)) {
    newdata <- stats::setNames(as.data.frame(newdata), as_utf8(names(newdata)))
    newdata <- recode_like(without_unused_columns(newdata, layout), layout$codings)
  }
  data <- read_numbers(newdata, name, sparse, turn)
  positions <- match_columns(data$x, layout, name)
  if (!identical(positions, seq_len(ncol(data$x)))) {
    data <- keep_columns(data, positions)
  }
  data <- without_missing(data, name, layout$na_rm, least_rows = 0, keeps_incomplete)
  if (ncol(data$x) < length(positions)) {
    abort_acdc("columns", paste0("`", name, "` has an empty column that the model needs."))
  }
  data
}

# Another PCA has the same column names, but other axes.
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
      paste0("The result was fitted on a PCA, and `", name, "` does not hold scores on its axes."),
      "Give `predict(pca, rows)`, with the PCA that was fitted."
    )
  }
}

# A vector is one row, unless the model has one column.
as_rows <- function(newdata, layout) {
  if (is.numeric(newdata) && is.null(dim(newdata)) && layout$n_columns > 1) t(newdata) else newdata
}

has_fitted_columns <- function(newdata, layout) {
  can_match_names(colnames(newdata), layout) &&
    !anyNA(match_names(layout$column_names[layout$columns], colnames(newdata)))
}

can_match_names <- function(names, layout) {
  !is.null(names) && !is.null(layout$column_names)
}

# Columns that the model ignores need not be valid.
without_unused_columns <- function(newdata, layout) {
  needed <- !is.na(match_names(names(newdata), layout$column_names)) |
    vapply(newdata, is.matrix, logical(1))
  if (any(needed)) stats::setNames(newdata[needed], names(newdata)[needed]) else newdata
}

match_columns <- function(numbers, layout, name) {
  if (can_match_names(colnames(numbers), layout)) {
    positions <- match_names(layout$column_names, colnames(numbers))[layout$columns]
    if (anyNA(positions)) {
      absent <- column_labels(layout$column_names, layout$columns[is.na(positions)])
      abort_acdc(
        "columns",
        paste0(
          "`",
          name,
          "` lacks ",
          count_of(length(absent), "column"),
          ": ",
          list_some(absent),
          "."
        ),
        "Columns are matched by name."
      )
    }
    return(positions)
  }
  if (ncol(numbers) == layout$n_columns) {
    return(layout$columns)
  }
  if (ncol(numbers) != length(layout$columns)) {
    abort_acdc(
      "columns",
      paste0(
        "`",
        name,
        "` must have ",
        count_of(layout$n_columns, "column"),
        ", not ",
        ncol(numbers),
        "."
      ),
      "Without names on both sides, columns are matched by position."
    )
  }
  seq_len(ncol(numbers))
}

# Like `match()`, but repeated names pair up in order, and a mutation type matches in any spelling.
match_names <- function(wanted, available) {
  comparable <- function(names) {
    names <- as_utf8(as.character(names))
    types <- if (are_mutation_types(names, 0.5)) standard_types(names) else rep(NA, length(names))
    make.unique(
      as.character(ifelse(is.na(types), ifelse(is.na(names), "", names), types)),
      sep = "\r"
    )
  }
  match(comparable(wanted), comparable(available))
}
