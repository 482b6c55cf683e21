# Decides which rows and columns of a numeric matrix can be used.

# Returns `x`, the usable part, with `layout`, which says where that part came from.
clean_input <- function(x, name = "x") {
  without_missing(read_numbers(x, name, sparse = FALSE), name)
}

# With `turn`, a catalogue of mutations is transposed if it needs to be.
read_numbers <- function(x, name, sparse, turn = FALSE) {
  table <- as_table(x, name, sparse)
  turned <- if (turn) turn_catalogue(table, name, sparse)
  numbers <- turned %||% as_numbers(table, name, sparse)
  layout <- list(
    n_rows = nrow(numbers),
    row_names = rownames(numbers),
    rows = seq_len(nrow(numbers)),
    n_columns = ncol(numbers),
    column_names = colnames(numbers),
    columns = seq_len(ncol(numbers))
  )
  # These are absent unless they apply, as is `na_rm`.
  layout$turned <- if (!is.null(turned)) TRUE
  layout$height <- if (is_image(x)) dim(x)[1]
  layout$pca_spread <- if (is_pca(x)) unname(x$sdev)
  layout$codings <- codings_of(table)
  list(x = numbers, layout = layout)
}

# What every model of clusters reads.
read_observations <- function(x, model, na_rm) {
  check_not_catalogue(x, model_is_named = model$family != "tree")
  data <- read_numbers(x, "x", sparse = FALSE)
  check_not_pairs(data$x)
  data <- without_missing(data, "x", na_rm)
  check_shape(data)
  warn_long_table(x)
  warn_orientation(data, row_ids(x))
  data
}

keep_columns <- function(data, keep) {
  data$x <- data$x[, keep, drop = FALSE]
  data$layout$columns <- data$layout$columns[keep]
  data
}

keep_rows <- function(data, keep) {
  data$x <- data$x[keep, , drop = FALSE]
  data$layout$rows <- data$layout$rows[keep]
  data
}

# Messages speak of the table that the user gave, even if it was then transposed.
users_word <- function(data, line) {
  if (isTRUE(data$layout$turned)) setdiff(c("row", "column"), line) else line
}

name_columns <- function(data, which) {
  list_some(column_labels(data$layout$column_names, data$layout$columns[which]))
}

# Such as "Column `a` has" or "Columns `a`, `b` have".
columns_doing <- function(data, which, one, several) {
  single <- length(data$layout$columns[which]) == 1
  paste(
    if (single) "Column" else "Columns",
    name_columns(data, which),
    if (single) one else several
  )
}

name_rows <- function(data, which) {
  rows <- data$layout$rows[which]
  list_some(if (isTRUE(data$layout$turned)) column_labels(data$layout$row_names, rows) else rows)
}

# Such as "rows 7 (`s7`), 9 (`s9`)". `which` holds positions.
tell_rows <- function(data, which) {
  rows <- data$layout$rows[which]
  names <- data$layout$row_names[rows]
  listed <- if (is.null(names) || isTRUE(data$layout$turned)) {
    name_rows(data, which)
  } else {
    list_some(paste0(rows, " (`", names, "`)"))
  }
  paste0(users_word(data, "row"), if (length(rows) > 1) "s", " ", listed)
}

stored_values <- function(x) {
  if (is.matrix(x)) x else x@x
}

# The row and column of each stored value that is `bad`.
places_of <- function(x, bad) {
  found <- which(bad)
  list(
    found = found,
    row = if (is.matrix(x)) (found - 1) %% nrow(x) + 1 else x@i[found] + 1,
    column = if (is.matrix(x)) (found - 1) %/% nrow(x) + 1 else findInterval(found - 1, x@p)
  )
}

# Says where the first `bad` value is in the user's input.
locate <- function(data, bad) {
  places <- places_of(data$x, bad)
  turned <- isTRUE(data$layout$turned)
  first <- lapply(places, `[`, which.min(if (turned) places$column else places$row))
  paste0(
    "The first is ",
    format(stored_values(data$x)[first$found], digits = 15),
    ", in row ",
    if (turned) data$layout$columns[first$column] else name_rows(data, first$row),
    ", column ",
    if (turned) name_rows(data, first$row) else name_columns(data, first$column),
    if (turned) paste0(" (type ", name_columns(data, first$column), ")"),
    "."
  )
}

abort_values <- function(cause, data, bad, name, kind, remedy) {
  abort_acdc(
    cause,
    paste0("`", name, "` has ", count_of(sum(bad), kind), ". ", locate(data, bad)),
    remedy
  )
}

drop_constant <- function(data, constant) {
  if (all(constant)) {
    abort_acdc("constant", "Every row of `x` is the same, so there is nothing to tell apart.")
  }
  if (any(constant)) {
    warn_acdc(
      "constant",
      paste0(
        "Left out ",
        count_of(sum(constant), "constant column"),
        ": ",
        name_columns(data, constant),
        "."
      )
    )
    data <- keep_columns(data, !constant)
  }
  data
}

# Stops counting at `enough`, which the first few rows usually reach.
count_distinct_rows <- function(x, enough) {
  distinct <- function(x) sum(first_equal_rows(x) == seq_len(nrow(x)))
  found <- distinct(rows_of(x, seq_len(min(nrow(x), 2 * enough))))
  as.integer(min(if (found < enough) distinct(x) else found, enough))
}
