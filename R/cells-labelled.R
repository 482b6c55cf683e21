# A query that was labelled from a reference. It holds no result, since nothing was fitted. Its
# store has `labelled`: the `column` of its labels.

# `transfer` is from `label_from_reference()`, and `name` the column for its clusters.
write_transfer <- function(object, adapter, transfer, name) {
  places <- match(seq_len(ncol(object)), transfer$cells)
  inform_uncovered(places, is_sketch = FALSE)
  # The levels of an earlier fit go with its clusters.
  columns <- c(lapply(transfer$columns, `[`, places), list(broad = NULL, fine = NULL))
  plan <- plan_columns(object, adapter, name, columns)
  order <- union("label", names(columns))
  plan$names <- plan$names[order]
  object <- without_result(write_columns(object, adapter, plan, columns[order]), adapter, name)

  earlier <- aligned_reduction(object, adapter)
  if (!is.null(earlier)) {
    inform_acdc("replaced", "Placed the cells in {quoted(earlier)} anew, so remake any map of it.")
  }
  reduction <- earlier %||% free_aligned_name(object, adapter)
  coordinates <- unname(transfer$coordinates)
  object <- put_aligned(object, adapter, reduction, coordinates, transfer$cells, transfer$assay)
  store <- read_store(object, adapter)
  store$labelled <- list(column = plan$names[["label"]])
  adapter$set_store(object, store)
}

# Whether the object's identities are such labels, or it has no other clusters.
has_active_labels <- function(object, adapter, store) {
  labels <- if (!is.null(store[["labelled"]])) adapter$metadata(object)[[store$labelled$column]]
  has_clusters <- vapply(store$entries, function(entry) is_clustering(entry$result), logical(1))
  !is.null(labels) && (!any(has_clusters) || is_same_grouping(labels, adapter$identities(object)))
}

# What `stored_subject()` gives, for a result that has those labels as its one candidate.
labelled_subject <- function(object, adapter, store) {
  reduction <- aligned_reduction(object, adapter)
  if (is.null(reduction)) {
    remedy <- "Run `RunACDC(object, reference = )` again."
    abort_acdc("absent", "`object` has lost its reduction in the reference's space.", remedy)
  }
  values <- adapter$embedding(object, reduction)
  labels <- adapter$metadata(object)[[store$labelled$column]]
  rows <- reduction_rows(values, object)
  cells <- which(!is.na(values[rows, 1]) & !is.na(labels))
  source <- new_source(
    values[rows[cells], , drop = FALSE],
    fields = list(assay = adapter$assay_of(object, reduction))
  )
  model <- model_partitions(list(labels = factor(unname(labels[cells]))))
  result <- suppressWarnings(quietly(acdc_select.default(source, model = model, seed = 1)))
  identities <- unname(adapter$identities(object))[cells]
  list(result = result, cells = cells, data = object, identities = identities)
}
