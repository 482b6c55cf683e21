# The `as_is` argument, by which the user overrules what would be left out or refused as suspect.

# Records it in the layout, unless it is FALSE.
with_as_is <- function(data, as_is) {
  absent <- if (is.character(as_is)) setdiff(as_utf8(as_is), data$layout$column_names)
  if (length(absent) > 0) {
    abort_argument("as_is", "TRUE, FALSE or the names of numeric columns of `x`", absent)
  }
  data$layout$as_is <- if (!isFALSE(as_is)) as_utf8(as_is)
  data
}

check_as_is <- function(as_is) {
  valid <- rlang::is_bool(as_is) || (is.character(as_is) && !anyNA(as_is))
  check_valid(as_is, valid, "TRUE, FALSE or the names of columns", null = FALSE, "as_is")
}

is_all_as_is <- function(data) {
  isTRUE(data$layout$as_is)
}

# Whether the user vouched for each column of `data$x`.
columns_as_is <- function(data) {
  named <- if (is.character(data$layout$as_is)) data$layout$as_is
  is_all_as_is(data) | feature_names(data$layout) %in% named
}

# The argument that vouches for these columns, as the user would type it.
as_is_code <- function(data, columns) {
  names <- data$layout$column_names[data$layout$columns[columns]]
  is_one <- length(names) == 1 && !is_blank(names)
  paste0("`as_is = ", if (is_one) encodeString(names, quote = "\"") else "TRUE", "`")
}

# Leaves out the `suspect` columns, unless that is all of them. `kind` says what they hold.
leave_out_columns <- function(data, suspect, kind) {
  suspect <- suspect & !columns_as_is(data)
  if (!any(suspect) || all(suspect)) {
    return(data)
  }
  inform_acdc(
    "left_out",
    "Left out {input_count(data, 'column', sum(suspect))} {kind}:
     {some(input_column_labels(data, suspect))}.
     To fit {?it/them} anyway, give {as_is_code(data, suspect)}."
  )
  keep_columns(data, !suspect)
}
