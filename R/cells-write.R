# What `RunACDC()` writes into an object. `rows` has the result's row for each cell, or NA.

write_programs <- function(object, adapter, result, rows, call) {
  assay <- result[["assay"]]
  inform_uncovered(rows, adapter$is_sketch(object, assay))
  cells <- which(!is.na(result$scores[rows, 1]))
  scores <- result$scores[rows[cells], , drop = FALSE]
  object <- make_way_for_programs(object, adapter)
  object <- adapter$set_reduction(object, programs_name, scores, cells, assay, result$loadings)
  samples <- columns_of_samples(adapter$metadata(object), result, rows)
  object <- put_result(object, adapter, programs_name, result, rows, samples)
  adapter$log_command(object, result, call)
}

write_clusters <- function(object, adapter, result, rows, name, call) {
  metadata <- adapter$metadata(object)
  is_part <- anyNA(rows) && !adapter$is_sketch(object, result[["assay"]])
  if (is_part && name != default_cluster_name) {
    return(write_subclusters(object, adapter, result, rows, name))
  }
  if (is_part && !all(is.na(metadata[[name]][is.na(rows)]))) {
    abort_acdc(
      "overwrite",
      "The result covers {coverage(rows)}, so the others would lose their clusters.",
      "Give another `cluster.name`, to add it beside them."
    )
  }
  inform_uncovered(rows, is_sketch = !is_part)
  columns <- lapply(cluster_columns(result), `[`, rows)
  if (!is.null(columns$broad) && !is.null(result$steered)) {
    inform_acdc("level", "The broad and fine levels do not follow your splits and merges.")
  }
  samples <- columns_of_samples(metadata, result, rows)
  if (!is.null(samples)) {
    columns["batch"] <- list(NULL)
  }
  plan <- plan_columns(object, adapter, name, columns)
  object <- write_columns(object, adapter, plan, columns)
  written <- if (!is.null(columns$batch)) plan$names[["batch"]]
  aligned <- write_aligned(object, adapter, result, rows)
  object <- put_result(aligned$object, adapter, name, aligned$result, rows, samples %||% written)
  adapter$log_command(object, result, call)
}

# What is written for each input row, by the column's suffix. One that the result lacks is NULL.
cluster_columns <- function(result) {
  c(own_columns(result), outer_levels(result), list(batch = row_samples(result)))
}

own_columns <- function(result) {
  clusters <- as_cluster_factor(unname(result$classification), result)
  list(clusters = clusters, confidence = unname(result$confidence))
}

# Writes the clusters of the covered cells, and keeps those of the others. Each new cluster is named
# after the one that it came from, as by `Seurat::FindSubCluster()`.
write_subclusters <- function(object, adapter, result, rows, name) {
  covered <- !is.na(rows)
  metadata <- adapter$metadata(object)
  columns <- lapply(own_columns(result), `[`, rows)
  before <- metadata[[name]] %||% adapter$identities(object)
  parents <- unique(as.character(before[covered]))
  has_parent <- length(parents) == 1 && !is.na(parents)
  if (!is.null(before)) {
    prefix <- if (has_parent) parents else name
    columns$clusters <- among_clusters(columns$clusters, before, covered, prefix)
  }
  plan <- plan_columns(object, adapter, name, columns)
  # With one parent the new names still say what was there, so nothing is lost.
  if (has_parent) {
    plan$kept <- setdiff(plan$kept, plan$names)
    earlier <- metadata[[plan$names[["confidence"]]]]
    columns$confidence[!covered] <- if (is.numeric(earlier)) earlier[!covered] else NA
  }
  inform_acdc(
    "left_out",
    "The result covers {coverage(rows)}. The others
     {if (is.null(before)) 'get NA' else 'keep their clusters'}.",
    "Only its labels were stored, so `acdc_result()` is unchanged."
  )
  write_columns(object, adapter, plan, columns)
}

# The labels `before`, with those of the `covered` cells replaced by their `clusters`.
among_clusters <- function(clusters, before, covered, prefix) {
  kept <- levels(factor(before[!covered]))
  new <- setdiff(make.unique(c(kept, paste0(prefix, "_", levels(clusters)))), kept)
  # The new levels take their parent's place, or else come last.
  levels <- levels(as.factor(before))
  earlier <- utils::head(levels, match(prefix, levels, length(levels)))
  factor(
    ifelse(covered, new[clusters], as.character(before)),
    append(kept, new, sum(kept %in% earlier))
  )
}

coverage <- function(rows) {
  say("{sum(!is.na(rows))} of {length(rows)} cell{?s}")
}

inform_uncovered <- function(rows, is_sketch) {
  if (anyNA(rows)) {
    remedy <- if (is_sketch) "After `SketchData()`, `ProjectData()` labels them."
    inform_acdc("left_out", "The result covers {coverage(rows)}, and the others get NA.", remedy)
  }
}
