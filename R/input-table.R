# Turns whatever holds the user's numbers into a plain matrix of doubles.

# With `sparse = TRUE`, a sparse matrix stays one, as a dgCMatrix.
as_numbers <- function(x, name = "x", sparse = FALSE) {
  if (inherits(x, "Matrix")) {
    return(matrix_package_numbers(x, name, sparse))
  }
  if (is.atomic(x) && !is.null(x) && length(dim(x)) < 2) {
    x <- vector_as_column(x)
  }
  if (is.data.frame(x)) {
    return(data_frame_numbers(x, name))
  }
  if (!is.matrix(x) || !is.atomic(x)) {
    abort_argument(name, "a numeric matrix, data frame or vector", x)
  }
  if (is.numeric(x)) plain_doubles(x) else text_matrix_numbers(x, name)
}

vector_as_column <- function(x) {
  if (is.numeric(x)) matrix(as.double(x), dimnames = list(names(x), NULL)) else data.frame(x = x)
}

# Copies only if it must.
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
  check_memory(
    2 * prod(dim(x)),
    paste0("A dense copy of `", name, "`"),
    "Reduce it to principal components first, or use `model_nmf()`, which keeps it sparse."
  )
  plain_doubles(as.matrix(x))
}

text_matrix_numbers <- function(x, name) {
  columns <- as.data.frame(x, stringsAsFactors = FALSE)
  names(columns) <- colnames(x)
  data_frame_numbers(columns, name)
}

is_blank <- function(column) {
  if (is.numeric(column)) {
    return(is.na(column) & !is.nan(column))
  }
  is.na(column) | grepl("^\\s*$", as.character(column), useBytes = TRUE)
}

data_frame_numbers <- function(x, name) {
  columns <- as.list(x)
  is_number <- vapply(columns, is.numeric, logical(1))
  is_empty <- !is_number & vapply(columns, function(column) all(is_blank(column)), logical(1))
  labels <- which(!is_number & !is_empty)
  for (j in labels) {
    check_not_numbers(columns[[j]], column_labels(names(x), j), name)
  }
  if (nrow(x) > 0 && !any(is_number)) {
    abort_acdc(
      "type",
      paste0("`", name, "` has no numeric column."),
      "If it came from a file, check the separator, the header and the encoding."
    )
  }
  if (length(labels) > 0) {
    inform_acdc(
      "left_out",
      paste0(
        "Left out ",
        count_of(length(labels), "column"),
        " of labels, not numbers: ",
        list_some(column_labels(names(x), labels)),
        "."
      )
    )
  }
  columns[is_empty] <- list(rep(NA_real_, nrow(x)))
  bind_columns(columns[is_number | is_empty], nrow(x), if (.row_names_info(x) > 0) rownames(x))
}

bind_columns <- function(columns, n_rows, row_names) {
  widths <- vapply(columns, NCOL, integer(1))
  names <- rep(names(columns), widths)
  # A column may itself be a matrix.
  inner <- rep(widths > 1, widths)
  if (!is.null(names)) {
    names[inner] <- paste0(names[inner], ".", sequence(widths)[inner])
  }
  values <- as.double(unlist(lapply(columns, as.double), use.names = FALSE))
  dim(values) <- c(n_rows, sum(widths))
  dimnames(values) <- list(row_names, names)
  values
}

# Words that spreadsheets and instruments write in place of a number.
missing_words <- "^(n\\.?/?a\\.?|n\\.?d\\.?|nan|null|none|missing|[-?.]+|#.*)$"

# Stops if a column of text is really one of numbers, which must be neither dropped nor guessed.
check_not_numbers <- function(column, label, name) {
  if (!is.character(column) && !is.factor(column)) {
    return(invisible())
  }
  text <- as.character(column[!is_blank(column)])
  matches <- function(pattern) grepl(pattern, text, ignore.case = TRUE, useBytes = TRUE)
  number_like <- matches(
    "^[^[:alnum:]]*[0-9]([0-9]|[^[:alnum:]_/:-])*(e[-+]?[0-9]+)?[^[:alnum:]]*$"
  )
  if (!any(number_like) || sum(number_like) < sum(!matches(missing_words)) / 2) {
    return(invisible())
  }
  abort_acdc(
    "text",
    paste0("Column ", label, " of `", name, "` holds numbers stored as text."),
    c(text_cause(text, number_like), "If it is an id or a label, remove it.")
  )
}

text_cause <- function(text, number_like) {
  example <- function(which) paste0("It has values such as ", quoted(text[which][1]))
  commas <- number_like & grepl(",", text, fixed = TRUE, useBytes = TRUE)
  decorated <- number_like &
    !grepl("^\\s*[-+]?[0-9.]+([eE][-+]?[0-9]+)?\\s*$", text, useBytes = TRUE)
  if (any(commas)) {
    paste0(
      example(commas),
      ": a decimal comma (read the file with `dec = \",\"`) ",
      "or a thousands separator (remove it)."
    )
  } else if (any(!number_like)) {
    paste0(
      example(!number_like),
      ", probably a missing value (give it to `na.strings` when you ",
      "read the file), a heading or a total."
    )
  } else if (any(decorated)) {
    paste0(example(decorated), ": remove the symbols, then use `as.numeric()`.")
  } else {
    paste0(
      example(1),
      ", probably from quotes, spaces or a factor: use `as.numeric(as.character())`."
    )
  }
}
