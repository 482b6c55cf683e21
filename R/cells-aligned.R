# The aligned cells, as a reduction of an object. The store has its name, as `aligned`. Gene
# programs have first claim to "acdc", so beside them it takes this name.
spare_aligned_name <- "acdc.aligned"

# Whether the call named a `batch`, though it may have had nothing to align.
has_batch <- function(result) {
  !is.null(result$data[["samples"]]) || !is.null(result$data$layout$sample_column)
}

# `rows` has the result's row for each cell, or NA.
write_aligned <- function(object, adapter, result, rows) {
  if (!has_batch(result)) {
    return(object)
  }
  places <- match(rows, result$data$layout$rows)
  cells <- which(!is.na(places))
  aligned <- unname(aligned_rows(NULL, result$data))
  if (!identical(places, seq_len(nrow(aligned)))) {
    aligned <- aligned[places[cells], , drop = FALSE]
  }
  taken <- setdiff(names_in_use(object, adapter), aligned_reduction(object, adapter))
  name <- adapter$aligned_name
  if (name %in% taken) {
    name <- unused_name(spare_aligned_name, taken, "")
    inform_acdc(
      "kept",
      "The name {quoted(adapter$aligned_name)} is taken, so the aligned cells are the reduction
       {quoted(name)}."
    )
  }
  put_aligned(object, adapter, name, aligned, cells, result[["assay"]])
}

put_aligned <- function(object, adapter, name, values, cells, assay) {
  object <- adapter$set_reduction(object, name, values, cells, assay)
  store <- read_store(object, adapter)
  store$aligned <- name
  adapter$set_store(object, store)
}

# The name of the reduction that has the aligned cells, or NULL.
aligned_reduction <- function(object, adapter) {
  name <- read_store(object, adapter)[["aligned"]]
  if (isTRUE(name %in% adapter$reductions(object))) name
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
# object has by now. `cells` has the places of its rows.
with_aligned_map <- function(result, object, adapter, cells) {
  reduction <- if (has_batch(result) && is_clustering(result)) aligned_reduction(object, adapter)
  for (name in if (!is.null(reduction)) maps_of_aligned(object, adapter, reduction)) {
    map <- adapter$embedding(object, name)
    rows <- if (nrow(map) < ncol(object)) match(colnames(object)[cells], rownames(map)) else cells
    if (ncol(map) >= 2 && any(!is.na(map[rows, 1]))) {
      result[c("embedding", "has_aligned_map")] <- list(first_two_columns(map, rows), TRUE)
      break
    }
  }
  result
}

# Those that are logged as made from the `reduction`, or else named after it.
maps_of_aligned <- function(object, adapter, reduction) {
  maps <- rank_maps(object, adapter, NULL)
  sources <- adapter$map_sources(object)
  named <- grep("acdc", setdiff(maps, names(sources)), ignore.case = TRUE, value = TRUE)
  c(intersect(maps, names(sources)[sources == reduction]), named)
}

names_in_use <- function(object, adapter) {
  c(adapter$reductions(object), adapter$reserved_names(object))
}
