# The steps from the user's input to `data`: a list of the usable numbers, `x`, and their `layout`.

# Reads a table whose rows must be complete or wholly empty.
clean_input <- function(x, name = "x") {
  without_missing(read_numbers(x, name, sparse = FALSE), name)
}

# Reads the input of any model of clusters.
read_observations <- function(x, model, na_rm, as_is = FALSE) {
  check_not_catalogue(x, !engine_of(model)$is_default)
  data <- with_as_is(read_numbers(x, "x", sparse = FALSE), as_is)
  check_not_pairs(data$x)
  data <- without_id_columns(data, of_counts = engine_of(model)$discrete)
  data <- without_missing(data, "x", na_rm)
  check_shape(data)
  check_not_long(x)
  check_not_transposed(data, row_ids(x))
  data <- without_total_row(data)
  inform_zero_rows(data)
  data
}

# Keeps missing values. With `turn`, a catalogue with mutation types in its rows is transposed.
read_numbers <- function(x, name, sparse, turn = FALSE) {
  table <- as_table(x, name, sparse)
  transposed <- if (turn) transpose_catalogue(table, name, sparse)
  numbers <- transposed %||% as_numbers(table, name, sparse)
  layout <- list(
    n_rows = nrow(numbers),
    row_names = rownames(numbers),
    rows = seq_len(nrow(numbers)),
    n_columns = ncol(numbers),
    column_names = colnames(numbers),
    columns = seq_len(ncol(numbers))
  )
  # These are absent unless they apply, as is `na_rm`.
  layout$turned <- if (!is.null(transposed)) TRUE
  layout$height <- if (is_image(x)) dim(x)[1]
  layout$pca_spread <- if (is_pca(x)) unname(x$sdev)
  layout$codings <- codings_of(table)
  list(x = numbers, layout = layout)
}

# `constant` flags the columns to leave out.
drop_constant <- function(data, constant) {
  if (all(constant)) {
    abort_acdc("constant", "Every row of `x` is the same, so there is nothing to tell apart.")
  }
  if (any(constant)) {
    warn_acdc("constant", "Left out the constant {input_columns(data, constant)}.")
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
