# Pools a list of samples, one table each, into one table.

is_list_of_tables <- function(x) {
  is_table <- function(one) is.matrix(one) || is.data.frame(one)
  rlang::is_bare_list(x) && length(x) > 0 && all(vapply(x, is_table, logical(1)))
}

# Repeats a `batch` that has an entry for each of the `tables`. Any other is returned as it is.
batch_by_row <- function(batch, tables) {
  sizes <- vapply(tables, nrow, integer(1))
  is_named <- is.character(batch) && all(batch %in% colnames(tables[[1]]))
  if (is_named || (rlang::is_string(batch) && length(tables) > 1) || NROW(batch) == sum(sizes)) {
    return(batch)
  }
  if (NROW(batch) != length(tables)) {
    abort_acdc(
      "batch",
      "`batch` has {NROW(batch)} value{?s} for {length(tables)} table{?s}.",
      "Give one value a table, such as `names(x)`, or the name of a column that they all have."
    )
  }
  places <- match_by_name(names(tables), names_of_rows(batch), "batch", "table")
  with_row_names(take_rows(batch, rep(places %||% seq_along(tables), sizes)), NULL)
}

# The rows of all `tables` in turn. Row names stay only if no two are the same.
pool_tables <- function(tables) {
  labels <- column_labels(names(tables), seq_along(tables))
  tables <- unname(Map(like_first_table, tables, labels, tables[1], labels[1]))
  names <- unlist(lapply(tables, names_of_rows))
  pooled <- if (all(vapply(tables, is.matrix, logical(1)))) {
    do.call(rbind, tables)
  } else {
    do.call(rbind, c(lapply(tables, as.data.frame), make.row.names = FALSE))
  }
  `rownames<-`(pooled, if (length(names) == nrow(pooled) && are_unique(names)) names)
}

# The `table` with its columns in the order of the `first`. It must have the same ones.
like_first_table <- function(table, label, first, first_label) {
  refuse <- function(problem) {
    abort_acdc(
      "columns",
      "Tables {first_label} and {label} of `x` cannot be pooled: {problem}.",
      "Give every table the same columns, with the same names and types."
    )
  }
  names <- lapply(list(first, table), function(own) as_utf8(colnames(own)))
  unshared <- setdiff(unlist(names), intersect(names[[1]], names[[2]]))
  if (length(unshared) > 0) {
    refuse(say("only one has {some(ticked(unshared))}"))
  } else if (ncol(table) != ncol(first)) {
    refuse(say("they have {ncol(first)} and {ncol(table)} columns"))
  }
  if (!identical(names[[1]], names[[2]])) {
    table <- table[, match(make.unique(names[[1]]), make.unique(names[[2]])), drop = FALSE]
  }
  are_text <- function(own) if (is.matrix(own)) is_text(own) else vapply(own, is_text, logical(1))
  differs <- rep_len(are_text(table) != are_text(first), ncol(table))
  if (any(differs)) {
    refuse(say("only one has text in {named_columns(names[[1]], which(differs))}"))
  }
  table
}
