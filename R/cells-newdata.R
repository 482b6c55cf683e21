# A single-cell object as `newdata`. It gives the dimensions or features that were fitted.

# A plain SummarizedExperiment is a table, unless the result came from an object.
reads_as_cells <- function(newdata, result) {
  inherits(newdata, "Seurat") ||
    (is_cell_object(newdata) && !is.null(result[["reduction"]] %||% result[["assay"]]))
}

new_cells_source <- function(object, batch, result) {
  adapter <- cell_adapter(object)
  x <- if (!is.null(result[["reduction"]])) {
    fitted_dimensions(object, adapter, result)
  } else {
    fitted_features(object, adapter, result)
  }
  metadata <- adapter$metadata(object, rownames(x))
  fitted <- names(sample_variables(result$data))
  batch <- batch %||% if (length(fitted) > 0 && all(fitted %in% names(metadata))) fitted
  new_source(x, samples = cell_samples(batch, metadata, nrow(x)), metadata = metadata)
}

# Every PCA has the same column names, so only a fitted cell at its place shows the same axes.
fitted_dimensions <- function(object, adapter, result) {
  name <- result$reduction
  all <- if (name %in% adapter$reductions(object)) adapter$embedding(object, name)
  if (NCOL(all) < max(result$dims) || !any(coordinate_keys(all) %in% result[["coordinates"]])) {
    abort_acdc(
      "reduction",
      "`newdata` holds no fitted cell at its place in {quoted(name)}, so its axes may be others.",
      "Use `RunACDC(query, reference = cells)`, which starts from the genes.",
      "If one reduction was made for both, give its dimensions {describe_range(result$dims)} as a
       matrix."
    )
  }
  all[, result$dims, drop = FALSE]
}

# `assay` is the user's choice, if there is one.
fitted_features <- function(object, adapter, result, assay = NULL) {
  if (is.null(result[["assay"]])) {
    remedy <- "Give the same columns, as a table with a row for each cell."
    abort_argument("newdata", "a table, as the fitted data was", object, remedy)
  }
  layout <- result$data$layout
  assay <- assay %||% if (result$assay %in% adapter$assays(object)) result$assay
  features <- layout$column_names[layout$columns]
  read_features(object, adapter, engine_of(result$model), assay, features, "newdata")$x
}
