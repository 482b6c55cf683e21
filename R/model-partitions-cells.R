# The labelings that `model_partitions()` finds for a single-cell object.

# Fills in the labelings from the object's metadata, or from a sweep of resolutions.
cell_partitions <- function(model, object, x, adapter, origin) {
  model$normalise <- model$normalise %||% !is.null(origin$reduction)
  if (is.list(model$labelings)) {
    return(model)
  }
  metadata <- adapter$metadata(object, rownames(x))
  check_in_metadata(model$labelings, metadata, "labels", "Check the names in `labels`.")
  columns <- model$labelings %||% resolution_columns(metadata, origin$assay, adapter$assays(object))
  model$from_seurat <- is.null(model$labelings)
  use_columns <- !is.null(model$labelings) || (is.null(model$resolutions) && length(columns) > 1)
  model$labelings <- as_labelings(
    if (use_columns) metadata[columns] else sweep_resolutions(as.matrix(x), model$resolutions)
  )
  model
}

# What `FindClusters()` wrote for this assay. It names them after the graph, by default `RNA_snn`.
resolution_columns <- function(metadata, assay, assays) {
  columns <- grep("_res\\.[0-9]", names(metadata), value = TRUE)
  columns <- columns[!vapply(metadata[columns], anyNA, logical(1))]
  owners <- sub("_s?nn_res\\.[0-9].*", "", columns)
  if (any(owners %in% assay)) columns[owners == assay] else columns[!owners %in% assays]
}

# Seurat's own clusters at each resolution. Seurat sets R's seed, so it is put back.
sweep_resolutions <- function(x, resolutions) {
  need_package("Seurat", "to sweep resolutions")
  resolutions <- resolutions %||% c(0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.4, 2)
  rownames(x) <- seq_len(nrow(x))
  labelings <- withr::with_preserve_seed({
    graph <- suppressMessages(Seurat::FindNeighbors(x, verbose = FALSE)$snn)
    Seurat::FindClusters(graph, resolution = resolutions, verbose = FALSE)
  })
  stats::setNames(as.list(labelings), paste("resolution", resolutions))
}
