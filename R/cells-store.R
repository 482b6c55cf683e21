# Keeps results in an object, and reads them back. The object's `store` is a list of:
# * `entries`: for each result, what `split_result()` leaves, and the `reduction` that has its
#   state, and the metadata columns of its `samples`. Clusters are named by their column, and
#   factors as their reduction is.
# * `latest`: the name of the last result, and `written`: the metadata columns that we made.
# * `aligned`: the name of the reduction that has the aligned cells.
# * `labelled`: see R/cells-labelled.R.

programs_name <- "acdc"

read_store <- function(object, adapter) {
  as_current_store(adapter$get_store(object), object, adapter)
}

# The names of the stored results that have clusters.
stored_clusterings <- function(store) {
  names(Filter(function(entry) is_clustering(entry$result), store$entries))
}

# Stores a result as the latest. `rows` has its row for each cell, or NA. `sample_columns` names
# the metadata that has its samples.
put_result <- function(object, adapter, name, result, rows, sample_columns = NULL) {
  cells <- which(!is.na(rows))
  result <- take_result_rows(result, rows[cells])
  store <- read_store(object, adapter)
  taken <- unlist(lapply(store$entries, `[[`, "reduction"), use.names = FALSE)
  reduction <- store$entries[[name]][["reduction"]] %||% unused_name("acdc.cells", taken, "")
  # A reduction is dense, so sparse values are read from the assay again where they can be.
  if (!is.matrix(result$data$x)) {
    result <- without_assay_values(result, object, adapter, cells[result$data$layout$rows])
  }
  result$data <- without_sample_names(result$data)
  result <- with_rates_named(result)
  result$cluster_names <- NULL
  parts <- split_result(result)
  store$entries[[name]] <- c(parts$entry, list(reduction = reduction, samples = sample_columns))
  store$latest <- name
  object <- adapter$set_reduction(object, reduction, unname(parts$state), cells, result[["assay"]])
  adapter$set_store(object, store)
}

# The stored `result` of the cells that the object holds, and their places in it, as `cells`.
# `owner` is the argument that gave the object.
get_result <- function(object, adapter, entry, owner = "object") {
  unmigrated_result(object, entry) %||% rejoined_result(object, adapter, entry, owner)
}

# The same, or NULL if there is no such `entry` or it can no longer be read.
readable_result <- function(object, adapter, entry) {
  if (!is.null(entry)) tryCatch(get_result(object, adapter, entry), acdc_error = function(e) NULL)
}

rejoined_result <- function(object, adapter, entry, owner) {
  state <- read_state(object, adapter, entry, owner)
  complete <- function(result) {
    used <- state$cells[result$data$layout$rows]
    columns <- columns_named(adapter$metadata(object), as.character(entry[["samples"]]))
    result$data <- with_sample_names(result$data, lapply(columns, `[`, used))
    result <- with_rates_named(result)
    if (is.null(result$data[["x"]])) with_assay_values(result, object, adapter, used) else result
  }
  names <- cell_names(object)[state$cells]
  result <- as_current(join_result(entry, state$values, names, complete))
  list(result = with_aligned_map(result, object, adapter, state$cells), cells = state$cells)
}

read_state <- function(object, adapter, entry, owner) {
  again <- say("Run `RunACDC({owner})` again.")
  state <- adapter$get_state(object, entry$reduction)
  if (is.null(state)) {
    abort_acdc(
      "absent",
      "`{owner}` has lost the reduction {quoted(entry$reduction)}, which holds its cells' results.",
      c("Keep it, as with `dimreducs` in `DietSeurat()`.", again)
    )
  }
  covered <- which(!is.na(state$values[, state_header[["run"]]]))
  if (any(state$values[covered, state_header[["run"]]] != entry$run)) {
    abort_acdc("absent", "`{owner}` joins cells from several runs, so it has no one result.", again)
  }
  list(values = rows_of(state$values, covered), cells = state$cells[covered])
}

is_same_grouping <- function(a, b) {
  length(a) == length(b) && identical(as_codes(as.character(a)), as_codes(as.character(b)))
}

# The sparse values of a factorisation, from the assay that it read. `cells` are those in use.
read_fitted_values <- function(object, adapter, result, cells) {
  layout <- result$data$layout
  counts <- engine_of(result$model)$cell_values == "counts"
  assay <- intersect(result[["assay"]], adapter$assays(object))
  features <- layout$column_names[layout$columns] %||% layout$columns
  values <- adapter$expression(object, if (length(assay) > 0) assay, features, counts)$values
  values <- values[, assay_columns(values, object, cells), drop = FALSE]
  x <- as_sparse_counts(Matrix::t(in_memory(values, "object", sparse = TRUE)))
  x <- scale_columns(x, result$data$scale %||% 1)
  dimnames(x) <- lapply(dimnames(x), as_utf8)
  if (is.null(result$data$multiples)) x else divide_rows(x, result$data$multiples)
}

# The same, or NULL unless each cell's values still give these `totals`.
values_if_unchanged <- function(object, adapter, result, cells, totals) {
  x <- tryCatch(read_fitted_values(object, adapter, result, cells), error = function(error) NULL)
  if (!is.null(x) && isTRUE(all(are_close(weighted_totals(Matrix::t(x)), totals)))) x
}

# Replaces the sparse values by their totals, if the assay still has them. Otherwise they stay.
without_assay_values <- function(result, object, adapter, cells) {
  totals <- weighted_totals(Matrix::t(result$data$x))
  if (is.null(values_if_unchanged(object, adapter, result, cells, totals))) {
    check_dense_copy(result$data$x, "result")
  } else {
    result$data[c("x", "row_totals")] <- list(NULL, totals)
  }
  result
}

with_assay_values <- function(result, object, adapter, cells) {
  x <- values_if_unchanged(object, adapter, result, cells, result$data$row_totals)
  if (is.null(x)) {
    abort_acdc(
      "absent",
      "The values that the factors were fitted to have changed, or have left `object`.",
      "The scores and loadings are in its reduction \"acdc\". For more, run `RunACDC()` again."
    )
  }
  result$data$x <- x
  result$data$row_totals <- NULL
  result
}

# Removes the result with this `name`, if there is one.
without_result <- function(object, adapter, name) {
  store <- read_store(object, adapter)
  reduction <- store$entries[[name]][["reduction"]]
  store$entries[[name]] <- NULL
  store$latest <- c(setdiff(store$latest, name), rev(names(store$entries)), NA)[1]
  object <- adapter$set_store(object, store)
  if (is.null(reduction)) object else adapter$remove_reduction(object, reduction)
}

# The entry with this `name`, or else the latest.
find_entry <- function(store, name = NULL, owner = "object") {
  if (length(store$entries) == 0 && !is.null(store[["labelled"]])) {
    abort_acdc(
      "absent",
      "`{owner}` has labels from a reference, and no result of its own.",
      "`acdc_explain()` and `acdc_abundance()` read those labels.",
      "`?acdc_new_rows` has the words for a paper's methods.",
      "To cluster its cells, run `RunACDC()` with another `cluster.name`."
    )
  } else if (length(store$entries) == 0) {
    remedy <- say("Run `{owner} <- RunACDC({owner})` first.")
    abort_acdc("absent", "`{owner}` holds no ACDC result.", remedy)
  }
  store$entries[[check_choice(name %||% store$latest, names(store$entries), name = "name")]]
}
