# Turns the user's table into a plain matrix of doubles.

# With `sparse = TRUE`, a sparse matrix stays one, as a dgCMatrix.
as_numbers <- function(x, name = "x", sparse = FALSE) {
  x <- as_table(x, name, sparse)
  if (is.atomic(x) && !is.null(x) && length(dim(x)) < 2) {
    x <- vector_as_column(x, name)
  }
  numbers <- if (inherits(x, "Matrix")) {
    matrix_package_numbers(x, name, sparse)
  } else if (is.data.frame(x)) {
    data_frame_numbers(x, name)
  } else if (!is.matrix(x) || !is.atomic(x)) {
    abort_argument(name, "a numeric matrix, data frame or vector", x, remedy_for_shape(x, name))
  } else if (is.numeric(x)) {
    plain_doubles(x)
  } else {
    columns <- as.data.frame(x, stringsAsFactors = FALSE)
    data_frame_numbers(stats::setNames(columns, colnames(x)), name)
  }
  names <- lapply(dimnames(numbers), as_utf8)
  # Setting names may copy the matrix.
  if (identical(names, as.list(dimnames(numbers)))) numbers else `dimnames<-`(numbers, names)
}

vector_as_column <- function(x, name) {
  x <- plain_columns(list(x), name)[[1]]
  if (is.numeric(x)) matrix(as.double(x), dimnames = list(names(x), NULL)) else data.frame(x = x)
}

# How to make a table of a list or an array. NULL for anything else.
remedy_for_shape <- function(x, name) {
  if (rlang::is_bare_list(x) && "nmf_matrix" %in% names(x)) {
    "It is from maftools, so give its `$nmf_matrix`."
  } else if (is_list_of_tables(x) && name != "x") {
    "Join its tables with `do.call(rbind, tables)`, or give one at a time."
  } else if (is_list_of_tables(x)) {
    c(
      "To pool samples into one set of clusters, add `batch = names(x)` or `batch = seq_along(x)`.",
      "To fit each table on its own, use `acdc_batch()`."
    )
  } else if (rlang::is_bare_list(x)) {
    "Join columns with `data.frame()`, or give several data sets to `acdc_batch()`."
  } else if (length(dim(x)) > 2) {
    "Reshape it to one observation a row. Only an image, height by width by bands, can be an array."
  }
}

# A matrix of doubles with no class. Copies only if it must.
plain_doubles <- function(x) {
  if (is.object(x)) {
    x <- matrix(as.double(x), nrow(x), ncol(x), dimnames = dimnames(x))
  }
  if (!is.double(x)) {
    storage.mode(x) <- "double"
  }
  x
}

matrix_package_numbers <- function(x, name, sparse) {
  if (sparse && inherits(x, "sparseMatrix")) {
    return(methods::as(methods::as(methods::as(x, "dMatrix"), "generalMatrix"), "CsparseMatrix"))
  }
  check_dense_copy(x, name)
  plain_doubles(as.matrix(x))
}

# Numbers ordinal items, leaves out labels, and keeps empty columns as NA for `drop_empty()`.
data_frame_numbers <- function(x, name) {
  check_separator(x, name)
  columns <- plain_columns(as.list(x), name)
  items <- is_ordinal_item(columns)
  check_not_alphabetical(columns[items])
  columns[items] <- lapply(columns[items], item_numbers)
  is_number <- vapply(columns, is.numeric, logical(1))
  is_empty <- !is_number & vapply(columns, is.atomic, logical(1))
  is_empty[is_empty] <- vapply(columns[is_empty], is_all_blank, logical(1))
  labels <- which(!is_number & !is_empty)
  check_text_columns(columns, name)
  if (nrow(x) > 0 && !any(is_number)) {
    abort_acdc("type", "`{name}` has no numeric column.", remedy_for_labels(columns[labels]))
  }
  if (any(items)) {
    numbered <- named_columns(names(x), which(items))
    inform_acdc("ordered", "Numbered the answers in {numbered}, in the order of their levels.")
  }
  if (length(labels) > 0) {
    left <- some(column_labels(names(x), labels))
    inform_acdc("left_out", "Left out {length(labels)} column{?s} of labels, not numbers: {left}.")
  }
  columns[is_empty] <- list(rep(NA_real_, nrow(x)))
  bind_columns(columns[is_number | is_empty], x)
}

# Which values are NA or only spaces. NaN is not blank, since it comes from a calculation.
is_blank <- function(column) {
  if (is.numeric(column)) {
    return(is.na(column) & !is.nan(column))
  }
  is.na(column) | grepl("^\\s*$", as.character(column), useBytes = TRUE)
}

# The first values are tried first, which settles most columns.
is_all_blank <- function(column) {
  all(is_blank(utils::head(column, 100))) && all(is_blank(column))
}

# The remedy for a table that has only these columns of labels.
remedy_for_labels <- function(columns) {
  mostly <- function(test) isTRUE(mean(vapply(columns, test, logical(1))) > 0.5)
  if (mostly(is.logical)) {
    "Its values are logical. `x + 0` makes them 0 and 1, whose factors `model_factor()` can count."
  } else if (mostly(is.factor)) {
    "It holds factors. For answers on a scale, use `ordered(answers, levels = c(...))`."
  } else {
    "If it came from a file, check the separator, the header and the encoding."
  }
}

# A data frame's row names, or NULL if they are automatic.
given_row_names <- function(table) {
  if (.row_names_info(table) > 0) rownames(table)
}

# A matrix of the numeric `columns`, with the rows of the data frame `table`.
bind_columns <- function(columns, table) {
  widths <- vapply(columns, NCOL, integer(1))
  names <- rep(names(columns), widths)
  # A column may itself be a matrix.
  inner <- rep(widths > 1, widths)
  if (!is.null(names)) {
    names[inner] <- paste0(names[inner], ".", sequence(widths)[inner])
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  dim(values) <- c(nrow(table), sum(widths))
  dimnames(values) <- list(given_row_names(table), names)
  values
}
