# Catalogues of mutations, which the field's tools write with the types down the rows.

# A catalogue's numbers with the types in the columns. Any other table is returned as it is.
types_to_columns <- function(x, name = "x", sparse = FALSE) {
  if (is.null(find_types(x))) x else drop_other_columns(read_numbers(x, name, sparse, TRUE))$x
}

# The numbers with the types in the columns, or NULL if the rows of `x` are not mutation types.
transpose_catalogue <- function(x, name, sparse) {
  found <- find_types(x)
  if (is.null(found)) {
    return(NULL)
  }
  if (is.data.frame(x)) {
    x <- as.data.frame(x)
    x <- x[!seq_along(x) %in% found$columns & !is_padding(x)]
  }
  # A wide catalogue may list each type up to four times, once for each strand.
  if (rows_per_type(found$types) > if (ncol(x) > 4) 4.5 else 1.5) {
    check_text_columns(if (is.list(x)) x, name)
    abort_long_catalogue(name)
  }
  numbers <- as_numbers(x, name, sparse)
  rownames(numbers) <- found$types
  extra <- is_bookkeeping(numbers, rep(TRUE, ncol(numbers)))
  transposed <- Matrix::t(numbers[, !extra, drop = FALSE])
  check_only_types(transposed, name)
  inform_acdc("transposed", "`{name}` has mutation types in its rows, so it was transposed.")
  if (any(extra)) {
    left <- some(column_labels(colnames(numbers), which(extra)))
    inform_acdc("left_out", "Left out {sum(extra)} column{?s} of ids or totals: {left}.")
  }
  transposed
}

# Each row's mutation type as `types`, and the `columns` that give it; or NULL. Where several
# columns would do, those with the most distinct types are taken. Row names are tried last.
find_types <- function(x) {
  if (length(dim(x)) != 2 || ncol(x) == 0 || is_lines_of_text(x)) {
    return(NULL)
  }
  columns <- if (is.data.frame(x)) as.list(x) else list()
  text <- which(unname(vapply(columns, is_text, logical(1)) & lengths(columns) == nrow(x)))
  join <- function(which, rows = Inf) {
    clean <- function(column) trimws(as_utf8(as.character(utils::head(column, rows))))
    do.call(paste, c(unname(lapply(columns[which], clean)), sep = ":"))
  }
  count_types <- function(which) {
    types <- join(which, 2000)
    known <- if (length(which) == 1) {
      are_mutation_types(types)
    } else {
      joint <- "^[ACGT]>[ACGT](:[ACGTUNB]+)+$|^[ACGT]{2}:[ACGT]{2}$"
      mean(!is.na(standard_types(types)) | grepl(joint, types)) > 0.9
    }
    if (isTRUE(known)) length(unique(types)) else 0
  }
  options <- c(as.list(text), if (length(text) %in% 2:5) joint_columns(columns, text))
  counts <- vapply(options, count_types, numeric(1))
  if (any(counts > 0)) {
    best <- options[[which.max(counts)]]
    list(types = join(best), columns = best)
  } else if (are_mutation_types(rownames(x))) {
    list(types = rownames(x), columns = NULL)
  }
}

# The sets of `text` columns that may spell a type together, each in its reading order. Some tools
# write the change and its context apart, or the bases before and after.
joint_columns <- function(columns, text) {
  is_change <- function(column) grepl(">", as.character(column[1]), fixed = TRUE, useBytes = TRUE)
  is_after <- grepl("^(var|alt)", names(columns)[text], ignore.case = TRUE, useBytes = TRUE)
  text <- text[order(!vapply(columns[text], is_change, logical(1)), is_after)]
  unique(c(utils::combn(text, 2, simplify = FALSE), list(text)))
}

# Which columns have no value, and a name that a reader made up. Trailing separators leave these.
is_padding <- function(x) {
  made_up <- "^(X(\\.[0-9]+)?|V[0-9]+|\\.\\.\\.[0-9]+|Unnamed.*)?$"
  grepl(made_up, names(x), useBytes = TRUE) & vapply(x, is_all_blank, logical(1))
}

rows_per_type <- function(types) {
  types <- types[!is_blank(types)]
  length(types) / length(unique(types))
}

abort_long_catalogue <- function(name) {
  abort_acdc(
    "shape",
    "`{name}` is a long table: each mutation type is in many rows.",
    c(long_table_remedy, "Then count its signatures with `model = model_nmf()`.")
  )
}

# Refuses rows that would be fitted as more types. Totals pass, for `drop_other_columns()` to drop.
check_only_types <- function(transposed, name) {
  names <- colnames(transposed)
  other <- Matrix::colSums(is.na(transposed)) < nrow(transposed) & !is_mutation_type(names)
  other <- other & !is_bookkeeping(transposed, other)
  if (any(other)) {
    abort_acdc(
      "type",
      "`{name}` has mutation types in its rows, but also {some(quoted(names[other]))}.",
      "Remove rows of subtotals, headings or facts about the samples."
    )
  }
}

# If most columns are mutation types, leaves out the others: ids, totals and other facts.
drop_other_columns <- function(data) {
  names <- colnames(data$x)
  typed <- if (length(names) <= 10000 || isTRUE(data$layout$turned)) is_mutation_type(names)
  if (sum(typed) < 6 || mean(typed) < 0.7) {
    return(data)
  }
  # Empty columns are left out later, with their own message.
  other <- !typed & Matrix::colSums(is.na(data$x)) < nrow(data$x)
  leave_out_columns(data, other, "of ids, totals or other facts, not mutation types")
}

# Which of the `doubtful` columns of a catalogue are ids or totals. Never all of them.
is_bookkeeping <- function(x, doubtful) {
  x <- rows_of(x, which(Matrix::rowSums(is.na(x)) < ncol(x)))
  found <- doubtful & (are_ids(x, of_counts = TRUE) | has_name_like(x, total_pattern))
  if (!all(found)) {
    found[!found] <- doubtful[!found] & is_total_row(Matrix::t(x[, !found, drop = FALSE]))
  }
  found & !all(found)
}

# Refuses to cluster the rows of a catalogue, which are the types. A model that the user named, or
# values that are not counts, may be meant for that, so they only draw a warning.
check_not_catalogue <- function(x, model_is_named) {
  types <- find_types(x)$types
  if (is.null(types)) {
    return(invisible())
  }
  # A list of mutations, to be clustered by their allele fractions, also repeats its types.
  if (rows_per_type(types) > 1) {
    names_samples <- function(column) {
      length(unique(column)) < nrow(x) / 2 && !anyDuplicated(paste(types, column))
    }
    if (is.data.frame(x) && any(vapply(x, names_samples, logical(1)))) {
      abort_long_catalogue("x")
    }
    return(invisible())
  }
  numbers <- if (is.data.frame(x)) unlist(Filter(is.numeric, lapply(x, plain_column))) else x
  counts <- !is.numeric(numbers) || all(numbers == round(numbers), na.rm = TRUE)
  signal <- if (model_is_named || !counts) warn_acdc else abort_acdc
  signal(
    "catalogue",
    "`x` has mutation types in its rows, so the types themselves would be clustered.",
    "To count signatures, give `model = model_nmf()`. To cluster samples, put them in the rows."
  )
}

# Tumours in the rows take their names from a column of ids, as those in the columns have theirs.
with_tumours_named <- function(x) {
  is_cohort <- is.data.frame(x) && are_mutation_types(names(Filter(is.numeric, as.list(x))))
  ids <- if (is_cohort) Find(function(id) is_text(id) && !any(is_blank(id)), id_columns(x))
  if (is.null(ids)) x else with_row_names(as.data.frame(x), as_utf8(as.character(ids)))
}
