# A `source` is the user's table, with what else is known of it. A single-cell object gives one too,
# in R/cells-input.R, so everything after this treats the two alike.

new_source <- function(
  x, # The table.
  samples = NULL, # List: the variables of `batch`. See `as_variables()`.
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

# Any columns that `batch` names leave the table.
table_source <- function(x, batch, name = "x") {
  if (is_list_of_tables(x) && !is.null(batch)) {
    batch <- batch_by_row(batch, x)
    x <- pool_tables(x)
  }
  if (names_columns(batch, colnames(x), NROW(x))) {
    x <- as_table(x, name)
    names <- check_sample_columns(batch, colnames(x), ticked(name))
    x <- if (is.data.frame(x)) as.data.frame(x) else x
    batch <- list2DF(columns_named(x, names))
    x <- x[, -match(names, colnames(x)), drop = FALSE]
  }
  ids <- id_columns(x)
  metadata <- if (is.data.frame(x)) Filter(Negate(is.double), as.list(x))
  samples <- if (!is.null(batch)) lapply(as_variables(batch), in_order_of_ids, ids, "batch")
  new_source(x, samples, ids, metadata)
}
