# The aligned cells, as a reduction of an object. The store has its name, as `aligned`. Gene
# programs have first claim to "acdc", so beside them it takes this name.
spare_aligned_name <- "acdc.aligned"

# Whether a clustering was given a `batch`, though it may have had nothing to align.
has_batch <- function(result) {
  is_clustering(result) && !is.null(result$data[["samples"]] %||% result$data$layout$sample_column)
}

# Returns the `object` with the reduction, and the `result` with any map that it has of it. `rows`
# has the result's row for each cell, or NA.
write_aligned <- function(object, adapter, result, rows) {
  if (!has_batch(result)) {
    return(list(object = object, result = result))
  }
  places <- match(rows, result$data$layout$rows)
  cells <- which(!is.na(places))
  earlier <- aligned_reduction(object, adapter)
  input_cells <- match(seq_len(result$data$layout$n_rows), rows)
  if (!is.null(earlier) && !holds_aligned_rows(object, adapter, result, input_cells)) {
    inform_acdc("replaced", "Aligned the cells in {quoted(earlier)} anew, so remake any map of it.")
    map <- aligned_map(object, adapter, input_cells)
    result[c("embedding", "has_aligned_map")] <- list(map %||% result[["embedding"]], FALSE)
  }
  aligned <- unname(aligned_rows(NULL, result$data))
  if (!identical(places, seq_len(nrow(aligned)))) {
    aligned <- aligned[places[cells], , drop = FALSE]
  }
  name <- earlier %||% free_aligned_name(object, adapter)
  object <- put_aligned(object, adapter, name, aligned, cells, result[["assay"]])
  list(object = object, result = result)
}

free_aligned_name <- function(object, adapter) {
  taken <- names_in_use(object, adapter)
  if (!adapter$aligned_name %in% taken) {
    return(adapter$aligned_name)
  }
  name <- unused_name(spare_aligned_name, taken, "")
  inform_acdc(
    "kept",
    "The name {quoted(adapter$aligned_name)} is taken, so the aligned cells are the reduction
     {quoted(name)}."
  )
  name
}

put_aligned <- function(object, adapter, name, values, cells, assay) {
  colnames(values) <- reduction_columns(name, ncol(values))
  object <- adapter$set_reduction(object, name, values, cells, assay)
  store <- read_store(object, adapter)
  store$aligned <- name
  adapter$set_store(object, store)
}

# The name of the reduction that has the aligned cells, or NULL. Its columns' names show that the
# user has not put another in its place.
aligned_reduction <- function(object, adapter) {
  name <- read_store(object, adapter)[["aligned"]]
  if (isTRUE(name %in% adapter$reductions(object))) {
    columns <- colnames(adapter$embedding(object, name))
    if (identical(columns, reduction_columns(name, length(columns)))) name
  }
}

# Whether that reduction is of this result, as far as a few rows show. Here and below, `cells` has
# the places of the result's input rows in the object.
holds_aligned_rows <- function(object, adapter, result, cells) {
  name <- aligned_reduction(object, adapter)
  cells <- cells[result$data$layout$rows]
  rows <- which(!is.na(cells))
  rows <- rows[spaced_rows(length(rows), 50)]
  held <- if (!is.null(name)) {
    values <- adapter$embedding(object, name)
    unname(values[reduction_rows(values, object, cells[rows]), , drop = FALSE])
  }
  isTRUE(all.equal(held, unname(some_aligned_rows(result$data, rows))))
}

# Moves the aligned cells, if they have the name that gene programs are about to take.
make_way_for_programs <- function(object, adapter) {
  if (!identical(aligned_reduction(object, adapter), programs_name)) {
    return(object)
  }
  name <- unused_name(spare_aligned_name, names_in_use(object, adapter), "")
  inform_acdc("kept", "Moved the aligned cells to the reduction {quoted(name)}.")
  held <- adapter$get_state(object, programs_name)
  put_aligned(
    object,
    adapter,
    name,
    held$values,
    held$cells,
    adapter$assay_of(object, programs_name)
  )
}

# A map of the aligned cells can only be made after the fit, so a stored result takes any that the
# object has by now, unless it is known to be of an earlier alignment.
with_aligned_map <- function(result, object, adapter, cells) {
  is_current <- has_batch(result) && holds_aligned_rows(object, adapter, result, cells)
  map <- if (is_current) aligned_map(object, adapter, cells)
  is_stale <- isFALSE(result[["has_aligned_map"]]) && identical(map, result[["embedding"]])
  if (!is.null(map) && !is_stale) {
    result[c("embedding", "has_aligned_map")] <- list(map, TRUE)
  }
  result
}

# A map that is logged as made from the aligned cells, or else named after them; or NULL.
aligned_map <- function(object, adapter, cells) {
  maps <- rank_maps(object, adapter, NULL)
  sources <- adapter$map_sources(object)
  logged <- intersect(names(sources)[sources == aligned_reduction(object, adapter)], maps)
  named <- grep("acdc", setdiff(maps, names(sources)), ignore.case = TRUE, value = TRUE)
  first_map(object, adapter, c(logged, named), function(map) reduction_rows(map, object, cells))
}

names_in_use <- function(object, adapter) {
  c(adapter$reductions(object), adapter$reserved_names(object))
}
