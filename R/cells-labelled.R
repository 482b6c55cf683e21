# A query that was labelled from a reference. Nothing was fitted, so there is no result to store.
# Its store has `labelled`: the `column` of its labels, the `stray_label` among them, its
# `reduction` in the reference's space, and any `sample_columns`.

# `transfer` is from `label_from_reference()`, and `name` the column for its clusters.
write_transfer <- function(object, adapter, transfer, name, call) {
  places <- match(seq_len(ncol(object)), transfer$cells)
  if (anyNA(places)) {
    inform_acdc("left_out", "{sum(is.na(places))} cell{?s} with no values get{?s/} NA.")
  }
  object <- with_result_set_aside(object, adapter, name, call)
  # The levels of that result go with it.
  columns <- c(lapply(transfer$columns, `[`, places), list(broad = NULL, fine = NULL))
  plan <- plan_columns(object, adapter, name, columns)
  order <- union("label", names(columns))
  plan$names <- plan$names[order]
  object <- without_result(write_columns(object, adapter, plan, columns[order]), adapter, name)

  store <- read_store(object, adapter)
  usual <- paste0(adapter$aligned_name, ".ref")
  reduction <- store$labelled$reduction %||% unused_name(usual, names_in_use(object, adapter), "")
  values <- transfer$coordinates
  dimnames(values) <- list(NULL, reduction_columns(reduction, ncol(values)))
  object <- adapter$set_reduction(object, reduction, values, transfer$cells, transfer$assay)
  store$labelled <- c(
    list(column = plan$names[["label"]], reduction = reduction),
    transfer[c("stray_label", "sample_columns")]
  )
  adapter$set_store(object, store)
}

# Stores a result with this `name` again under another, since labels do not replace a fit.
with_result_set_aside <- function(object, adapter, name, call) {
  store <- read_store(object, adapter)
  held <- readable_result(object, adapter, store$entries[[name]])
  if (length(held$cells) == 0) {
    return(object)
  }
  backup <- backup_name(name, c(names(adapter$metadata(object)), names(store$entries)))
  inform_acdc("kept", "Kept the query's own clusters and their result as {quoted(backup)}.")
  rows <- match(seq_len(ncol(object)), held$cells)
  write_clusters(object, adapter, held$result, rows, backup, call)
}

# Whether the object has such labels, and its identities are not the clusters of a result.
has_active_labels <- function(object, adapter, store) {
  if (is.null(store[["labelled"]])) {
    return(FALSE)
  }
  labels <- adapter$metadata(object)[[store$labelled$column]]
  is_active <- function(name) is_active_clustering(name, object, adapter)
  is_same_grouping(labels, adapter$identities(object)) ||
    is.null(Find(is_active, stored_clusterings(store)))
}

# What `stored_subject()` gives, for a result that has the identities as its one candidate. `strays`
# marks the cells that are outside, and in no cluster.
labelled_subject <- function(object, adapter, store) {
  labelled <- store$labelled
  identities <- unname(adapter$identities(object))
  if (!labelled$reduction %in% adapter$reductions(object) || all(is.na(identities))) {
    abort_acdc(
      "absent",
      "`object` has lost its identities, or the reduction {quoted(labelled$reduction)}.",
      "Run `RunACDC(object, reference = )` again."
    )
  }
  values <- adapter$embedding(object, labelled$reduction)
  rows <- reduction_rows(values, object)
  cells <- which(!is.na(values[rows, 1]) & !is.na(identities))
  assay <- adapter$assay_of(object, labelled$reduction)
  source <- new_source(values[rows[cells], , drop = FALSE], fields = list(assay = assay))
  model <- model_partitions(list(labels = factor(identities[cells])))
  result <- suppressWarnings(quietly(acdc_select.default(source, model = model, seed = 1)))
  metadata <- adapter$metadata(object)
  columns <- labelled[["sample_columns"]]
  if (length(columns) > 0 && all(columns %in% names(metadata))) {
    variables <- lapply(columns_named(metadata, columns), function(own) unname(own[cells]))
    samples <- quietly(check_samples(variables, result$data$layout))
    result$data[names(samples)] <- samples
    result$data$layout$sample_column <- columns
  }
  strays <- identities[cells] == labelled$stray_label
  list(
    result = result,
    cells = cells,
    data = object,
    identities = identities[cells],
    strays = strays
  )
}
