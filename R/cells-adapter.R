# An adapter reads and writes one kind of single-cell object. No other code asks which kind it has.
#
# Its functions take the object first:
# * `reductions`, `assays` and `metadata` list what it holds, and `identities` its current clusters.
# * `embedding`, `assay_of` and `tested_dims` read the named reduction.
# * `map_sources` gives the reduction that each UMAP or t-SNE was made from, if that is known.
# * `expression` reads an assay to fit: its `values`, features by cells, the name of the `assay`,
#   and a word for `which` features they are. `is_sketch` tells if an assay has only some cells.
# * `marker_values` reads the `values` to find markers in, and whether they `are_counts`.
# * `raw_values` reads the counts of an `assay`, or else its normalised `values`. `reduced_features`
#   names those that a result's reduction was made from, if that is known.
# * `total_columns` names any metadata with each cell's total count and number of features.
#   `whole_assay` reads the named assay to total instead, or gives NULL.
# * `set_clusters` writes columns and identities, and `set_column` one column. None may have one of
#   the `reserved_names`.
# * `set_reduction` writes the values of some cells, `remove_reduction` removes them, and
#   `log_command` writes the call.
# * `get_store`, `set_store` and `get_state` keep the results: see R/cells-store.R.
# It also says whether the kind `has_reductions`, and `how_to_reduce`, and names the
# `identity_column`, the `shared_column` that any method of clustering replaces, and the reduction
# of the aligned cells (`aligned_name`).
cell_adapter <- function(object) {
  if (inherits(object, "Seurat")) {
    return(seurat_adapter())
  }
  check_class(object, "SummarizedExperiment", "a Seurat or SingleCellExperiment object")
  experiment_adapter(has_reductions = inherits(object, "SingleCellExperiment"))
}

is_cell_object <- function(x) {
  inherits(x, c("Seurat", "SummarizedExperiment"))
}

# Where the object's `cells` are among the cells that an assay or reduction holds, which have these
# `names` and this `count`. NA for any that a sketch lacks.
held_places <- function(names, count, object, cells) {
  if (count < ncol(object)) match(colnames(object)[cells], names) else cells
}

assay_columns <- function(values, object, cells) {
  held_places(colnames(values), ncol(values), object, cells)
}

reduction_rows <- function(values, object, cells = seq_len(ncol(object))) {
  held_places(rownames(values), nrow(values), object, cells)
}

# The reverse: the place in the object of each row of `x`. A sketch has only some of the cells.
cells_of_rows <- function(x, object) {
  if (nrow(x) < ncol(object)) match(rownames(x), colnames(object)) else seq_len(ncol(object))
}

# As a result spells them, or NULL.
cell_names <- function(object) {
  if (!is.null(colnames(object))) as_utf8(colnames(object))
}

# The `values` of some `cells`, with a row of NA for each of the others.
for_all_cells <- function(values, cells, count) {
  if (length(cells) < count) values[match(seq_len(count), cells), , drop = FALSE] else values
}

# What the columns of a reduction of ours start with, in the form that Seurat requires.
reduction_key <- function(name) {
  paste0(toupper(sub(".", "", name, fixed = TRUE)), "_")
}

reduction_columns <- function(name, count) {
  paste0(reduction_key(name), seq_len(count))
}
