# Reads the variables of a regression's formulas from the user's table.

# Returns `data` with the columns that are `used` as `variables`, checked as any other input is.
read_variables <- function(x, used, name, na_rm = NULL, as_is = FALSE) {
  x <- formula_columns(x, used, name)
  x[] <- lapply(plain_columns(as.list(x), name), as_utf8)
  check_text_columns(Filter(may_be_misread, as.list(x)), name)
  x <- without_ids(x, c(used, if (isTRUE(as_is)) names(Filter(is.numeric, x)) else as_is))
  # Labels stand in as zeros, so that one check finds what is missing in any column.
  proxy <- lapply(x, function(column) {
    if (is.numeric(column)) rowSums(as.matrix(column)) else ifelse(is_blank(column), NA_real_, 0)
  })
  data <- read_numbers(bind_columns(proxy, x), name, sparse = FALSE)
  data <- without_missing(data, name, na_rm, least_rows = if (name == "x") 2 else 0)
  c(data, list(variables = x[data$layout$rows, , drop = FALSE]))
}

# A data frame of the columns that are `used`. A dot stands for all that are not empty.
formula_columns <- function(x, used, name) {
  x <- as_table(x, name)
  if (inherits(x, "Matrix")) {
    x <- as_numbers(x, name)
  }
  check_valid(x, is.data.frame(x) || is.matrix(x), "a data frame", null = FALSE, name)
  x <- as.data.frame(x)
  names(x) <- make.unique(as_utf8(names(x)))
  absent <- setdiff(used, c(names(x), ".", "pi"))
  if (length(absent) > 0) {
    abort_acdc("columns", "`{name}` has no column for {some(ticked(absent))}, in the formula.")
  }
  x[if ("." %in% used) !vapply(x, is_all_blank, logical(1)) else names(x) %in% used]
}

# Leaves out ids that are not `named` in the formula, since a dot would give each id a term.
without_ids <- function(x, named) {
  is_id <- function(column) {
    filled <- column[!is_blank(column)]
    if (is.numeric(column)) counts_off(filled) else length(column) > 2 && !anyDuplicated(filled)
  }
  ids <- !names(x) %in% named & vapply(x, is_id, logical(1))
  if (any(ids)) {
    inform_acdc("left_out", "Left out ids, not predictors: {some(ticked(names(x)[ids]))}.")
  }
  x[!ids]
}

# Whether a predictor could be numbers stored as text. A factor is trusted, unless it has many
# levels and some are decimals.
may_be_misread <- function(column) {
  has_decimals <- any(grepl("[0-9][.,][0-9]", levels(column), useBytes = TRUE))
  is.character(column) || (is.factor(column) && has_decimals && nlevels(column) > few_levels)
}
