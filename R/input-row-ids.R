# Columns of ids that stand in for row names.

# The columns that could name the rows of a table that has no row names, such as a tibble.
id_columns <- function(x) {
  is_id <- function(column) {
    may_be <- is_text(column) ||
      (is.numeric(column) && are_whole(utils::head(column, 100), -Inf, Inf))
    may_be && is.null(dim(column)) && !anyDuplicated(column)
  }
  if (is.data.frame(x) && is.null(given_row_names(x))) Filter(is_id, as.list(x))
}

# Puts named `values` in the order of the first of those `ids` that has their names.
in_order_of_ids <- function(values, ids, name) {
  given <- if (is.atomic(values) || is.data.frame(values)) names_of_rows(values)
  if (is.null(given) || name_no_rows(given)) {
    return(values)
  }
  own <- Find(function(column) mean(as.character(column) %in% given) > 0.5, ids)
  if (is.null(own)) {
    return(values)
  }
  with_row_names(in_order_of(as.character(own), values, name), NULL)
}

# A result does not keep those ids. It keeps two hashes of each column, as it `was` and `sorted`,
# which show whether a later table has them in another order.
hash_ids <- function(ids) {
  hash <- function(column) {
    text <- as_utf8(as.character(column))
    c(was = rlang::hash(text), sorted = rlang::hash(sort(text, method = "radix")))
  }
  ids <- Filter(is_text, ids)
  if (length(ids) > 0) do.call(rbind, lapply(unname(ids), hash))
}

# The values of the columns of text that tell nearly every row apart.
row_ids <- function(x) {
  is_id <- function(column) {
    first <- utils::head(column, 2000)
    is_text(column) && length(unique(first)) > 0.9 * length(first)
  }
  if (is.data.frame(x)) unlist(lapply(Filter(is_id, as.list(x)), as.character), use.names = FALSE)
}
