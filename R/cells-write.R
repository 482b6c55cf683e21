# What `RunACDC()` writes into an object. `rows` has the result's row for each cell, or NA.

write_programs <- function(object, adapter, result, rows, call) {
  inform_uncovered(rows, covers_sketch(object, adapter, result))
  scores <- result$scores[rows, , drop = FALSE]
  object <- adapter$set_programs(object, scores, result$loadings, result[["assay"]])
  write_result(object, adapter, programs_name, result, rows, call)
}

write_clusters <- function(object, adapter, result, rows, name, call) {
  is_part <- anyNA(rows) && !covers_sketch(object, adapter, result)
  if (is_part && name != default_cluster_name) {
    return(write_subclusters(object, adapter, result, rows, name))
  }
  if (is_part && !all(is.na(adapter$metadata(object)[[name]][is.na(rows)]))) {
    problem <- paste0(
      describe_cell_coverage(!is.na(rows)),
      ", so the others would lose their clusters."
    )
    abort_acdc("overwrite", problem, "Give another `cluster.name`, to add it beside them.")
  }
  inform_uncovered(rows, !is_part)
  if (is_tree(result) && !is.null(result$steered)) {
    inform_acdc("level", "The broad and fine levels do not follow your splits and merges.")
  }
  columns <- lapply(cluster_columns(result), `[`, rows)
  samples <- column_of_samples(adapter$metadata(object), result, rows)
  if (!is.null(samples)) {
    columns["batch"] <- list(NULL)
  }
  plan <- plan_columns(object, adapter, name, columns)
  object <- write_columns(object, adapter, plan, columns)
  write_result(object, adapter, name, result, rows, call, samples %||% plan$names[["batch"]])
}

write_result <- function(object, adapter, name, result, rows, call, batch_column = NULL) {
  cells <- which(!is.na(rows))
  object <- put_result(
    object,
    adapter,
    name,
    take_result_rows(result, rows[cells]),
    cells,
    batch_column
  )
  store <- read_store(object, adapter)
  store$latest <- name
  adapter$log_command(adapter$set_store(object, store), result, call)
}

# What is written for each input row. A column that the result lacks is NULL.
cluster_columns <- function(result) {
  c(
    list(clusters = cluster_factor(result), confidence = unname(result$confidence)),
    outer_levels(result),
    list(batch = row_samples(result))
  )
}

# Each input row's cluster, as a factor of the clusters' names.
cluster_factor <- function(result) {
  as_cluster_factor(unname(result$classification), result)
}

# Each input row's sample, as text. NULL without a `batch`.
row_samples <- function(result) {
  batch <- result$data[["samples"]]
  if (!is.null(batch)) as.character(restore_rows(batch, result$data$layout))
}

# The name of a metadata column that already has the result's samples, or NULL.
column_of_samples <- function(metadata, result, rows) {
  samples <- row_samples(result)[rows]
  if (!is.null(samples)) {
    is_same <- function(name) {
      values <- metadata[[name]]
      is_plain_column(values) &&
        isTRUE(all(as_utf8(as.character(values)) == samples | is.na(samples)))
    }
    names <- c(result$data$layout$sample_column, names(metadata))
    Find(is_same, intersect(names, names(metadata)[!endsWith(names(metadata), "_batch")]))
  }
}

# Writes the clusters of the covered cells, and keeps those of the others. Each new cluster is named
# after the one that it came from, as by `Seurat::FindSubCluster()`.
write_subclusters <- function(object, adapter, result, rows, name) {
  covered <- !is.na(rows)
  metadata <- adapter$metadata(object)
  columns <- list(
    clusters = cluster_factor(result)[rows],
    confidence = unname(result$confidence)[rows]
  )
  before <- metadata[[name]] %||% adapter$identities(object)
  parents <- unique(as.character(before[covered]))
  has_parent <- length(parents) == 1 && !is.na(parents)
  if (!is.null(before)) {
    columns$clusters <- among_clusters(
      columns$clusters,
      before,
      covered,
      if (has_parent) parents else name
    )
  }
  plan <- plan_columns(object, adapter, name, columns)
  # With one parent the new names still say what was there, so nothing is lost.
  if (has_parent) {
    plan$kept <- setdiff(plan$kept, plan$names)
    earlier <- metadata[[plan$names[["confidence"]]]]
    columns$confidence[!covered] <- if (is.numeric(earlier)) earlier[!covered] else NA
  }
  others <- if (is.null(before)) ", and the others get NA." else ". The others keep their clusters."
  stored <- " Only its labels were stored, so `acdc_result()` is unchanged."
  inform_acdc("left_out", paste0(describe_cell_coverage(covered), others, stored))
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

# Whether the result is of a sketch: an assay that has only some of the object's cells.
covers_sketch <- function(object, adapter, result) {
  assay <- result[["assay"]]
  inherits(object, "Seurat") &&
    isTRUE(assay %in% adapter$assays(object)) &&
    ncol(object[[assay]]) < ncol(object)
}

describe_cell_coverage <- function(covered) {
  paste("The result covers", big_number(sum(covered)), "of", count_of(length(covered), "cell"))
}

inform_uncovered <- function(rows, is_sketch) {
  if (anyNA(rows)) {
    remedy <- if (is_sketch) "After `SketchData()`, `ProjectData()` labels them."
    problem <- paste0(describe_cell_coverage(!is.na(rows)), ", and the others get NA.")
    inform_acdc("left_out", paste(c(problem, remedy), collapse = " "))
  }
}
