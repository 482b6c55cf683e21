# A `source` is the user's table, with what else is known of it. A single-cell object gives one too,
# in R/cells-input.R, so everything after this treats the two alike.

new_source <- function(
  x, # The table.
  samples = NULL, # Each row's sample, from `batch`.
  sample_column = NULL, # String: the column that held those.
  ids = NULL, # List: columns that may name the rows.
  metadata = NULL, # List: columns that the clusters should not merely follow.
  corrected = NULL, # Strings: an object's corrected reductions that were not used.
  reduction = NULL, # List: the `noise_variance` of a reduction, and whether it is `unordered`.
  fields = NULL # List: further fields for the result.
) {
  structure(as.list(environment()), class = "acdc_source")
}

as_source <- function(x, batch, na_rm, as_is) {
  source <- if (inherits(x, "acdc_source")) x else table_source(x, batch)
  replace(source, c("na_rm", "as_is"), list(na_rm, as_is))
}

# If `batch` names a column, that leaves the table.
table_source <- function(x, batch) {
  name <- if (rlang::is_string(batch)) batch
  if (!is.null(name)) {
    x <- as_table(x)
    column <- find_sample_column(name, colnames(x), "`x`")
    batch <- if (is.data.frame(x)) x[[column]] else x[, column]
    x <- if (is.data.frame(x)) as.data.frame(x)[-column] else x[, -column, drop = FALSE]
  }
  ids <- id_columns(x)
  metadata <- if (is.data.frame(x)) Filter(Negate(is.double), as.list(x))
  new_source(x, in_order_of_ids(batch, ids, "batch"), name, ids, metadata)
}
