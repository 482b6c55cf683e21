# Catalogues of mutations, which the field's tools write with the types down the rows.

types_to_columns <- function(x, name = "x", sparse = FALSE) {
  if (is.null(find_types(x))) x else drop_other_columns(read_numbers(x, name, sparse, TRUE))$x
}

# The numbers with the types in the columns, or NULL if the rows of `x` are not mutation types.
turn_catalogue <- function(x, name, sparse) {
  found <- find_types(x)
  if (is.null(found)) {
    return(NULL)
  }
  if (is.data.frame(x)) {
    x <- as.data.frame(x)
    x <- x[!seq_along(x) %in% found$columns & !is_padding(x)]
  }
  # A few repeats are the strands of a catalogue.
  if (repeats_of(found$types) > if (ncol(x) > 4) 4.5 else 1.5) {
    check_text_columns(x, name)
    abort_long(name)
  }
  numbers <- as_numbers(x, name, sparse)
  rownames(numbers) <- found$types
  extra <- is_bookkeeping(numbers, rep(TRUE, ncol(numbers)))
  turned <- Matrix::t(numbers[, !extra, drop = FALSE])
  check_one_row_a_type(turned, name)
  inform_acdc(
    "transposed",
    paste0("`", name, "` has mutation types in its rows, so it was transposed.")
  )
  tell_bookkeeping(colnames(numbers), which(extra))
  turned
}

# Each row's type, and the `columns` that give it; or NULL.
find_types <- function(x) {
  if (length(dim(x)) != 2 || ncol(x) == 0 || is_lines_of_text(x)) {
    return(NULL)
  }
  columns <- if (is.data.frame(x)) as.list(x) else list()
  text <- which(
    vapply(columns, is_text, logical(1), USE.NAMES = FALSE) & lengths(columns) == nrow(x)
  )
  spell <- function(which, rows = Inf) {
    parts <- lapply(columns[which], function(column) {
      trimws(as_utf8(as.character(utils::head(column, rows))))
    })
    do.call(paste, c(unname(parts), sep = ":"))
  }
  fullness <- function(which) {
    types <- spell(which, 2000)
    known <- if (length(which) == 1) {
      are_mutation_types(types)
    } else {
      mean(!is.na(standard_types(types)) | grepl("^[ACGT]>[ACGT](:[ACGTUNB]+)+$", types)) > 0.9
    }
    if (isTRUE(known)) length(unique(types)) else 0
  }
  options <- c(as.list(text), joint_columns(columns, text))
  fullest <- vapply(options, fullness, numeric(1))
  if (any(fullest > 0)) {
    best <- options[[which.max(fullest)]]
    list(types = spell(best), columns = best)
  } else if (are_mutation_types(rownames(x))) {
    list(types = rownames(x), columns = NULL)
  }
}

# Some tools spread a type over columns: the change and its context, or the bases before and after.
joint_columns <- function(columns, text) {
  if (!length(text) %in% 2:5) {
    return(list())
  }
  is_change <- function(column) grepl(">", as.character(column[1]), fixed = TRUE, useBytes = TRUE)
  is_after <- grepl("^(var|alt)", names(columns)[text], ignore.case = TRUE, useBytes = TRUE)
  text <- text[order(!vapply(columns[text], is_change, logical(1)), is_after)]
  unique(c(utils::combn(text, 2, simplify = FALSE), list(text)))
}

# Columns with no name and no value, which a separator at the end of each line leaves.
is_padding <- function(x) {
  is_unnamed(names(x)) & vapply(x, function(column) all(is_blank(column)), logical(1))
}

# What R's readers call a column without a header.
is_unnamed <- function(names) {
  grepl("^(X(\\.[0-9]+)?|V[0-9]+|\\.\\.\\.[0-9]+|Unnamed.*)?$", names, useBytes = TRUE)
}

repeats_of <- function(types) {
  types <- types[!is_blank(types)]
  length(types) / length(unique(types))
}

abort_long <- function(name) {
  abort_acdc(
    "shape",
    paste0("`", name, "` is a long table: each mutation type is in many rows."),
    c(how_to_widen, "Then count its signatures with `model = model_nmf()`.")
  )
}

how_to_widen <- "Widen it to one row a sample, as in `xtabs(count ~ sample + type, x)`."

# Any other row would be fitted as one more type. Totals pass, for `drop_other_columns()` to remove.
check_one_row_a_type <- function(turned, name) {
  stray <- Matrix::colSums(is.na(turned)) < nrow(turned) & !is_mutation_type(colnames(turned))
  stray <- stray & !is_bookkeeping(turned, stray)
  if (any(stray)) {
    abort_acdc(
      "type",
      paste0(
        "`",
        name,
        "` has mutation types in its rows, but also ",
        list_some(quoted(colnames(turned)[stray])),
        "."
      ),
      "Remove rows of subtotals, headings or facts about the samples."
    )
  }
}

# Which of the `doubtful` columns are row numbers, ids or totals.
is_bookkeeping <- function(x, doubtful) {
  x <- rows_of(x, which(Matrix::rowSums(is.na(x)) < ncol(x)))
  names <- colnames(x) %||% rep(NA, ncol(x))
  totals <- "^((grand.)?totals?|sum|mean|average)([._ ](mutations|counts?))?$"
  named <- has_id_name(names) | names %in% c("", "X", "...1")
  named[named] <- vapply(which(named), function(j) !anyDuplicated(x[, j]), logical(1))
  named <- named | grepl(totals, names, ignore.case = TRUE)
  extra <- doubtful & (named | numbers_rows(x))
  if (!all(extra)) {
    extra[!extra] <- doubtful[!extra] & sums_the_others(Matrix::t(x[, !extra, drop = FALSE]))
  }
  extra & !all(extra)
}

tell_bookkeeping <- function(names, positions, line = "column") {
  tell_columns(names, positions, "left_out", "Left out %s of row numbers, ids or totals", line)
}

# For a catalogue with the types in its columns.
drop_other_columns <- function(data) {
  names <- colnames(data$x)
  typed <- if (length(names) <= 10000 || isTRUE(data$layout$turned)) is_mutation_type(names)
  if (sum(typed) < 6 || mean(typed) < 0.7 || all(typed)) {
    return(data)
  }
  # Empty columns are left out later, with their own message.
  typed <- typed | Matrix::colSums(is.na(data$x)) == nrow(data$x)
  extra <- is_bookkeeping(data$x, !typed)
  tell_bookkeeping(data$layout$column_names, data$layout$columns[extra], users_word(data, "column"))
  if (any(!typed & !extra)) {
    warn_acdc(
      "catalogue",
      paste0("Not a mutation type, but fitted as one: ", name_columns(data, !typed & !extra), "."),
      "Remove ids, totals and other facts about the samples."
    )
  }
  keep_columns(data, !extra)
}
