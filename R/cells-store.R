# What `RunACDC()` writes into an object. `rows` has the result's row for each cell.

store_programs <- function(object, adapter, result, rows, call) {
  inform_uncovered(rows, covers_sketch(object, adapter, result))
  scores <- result$scores[rows, , drop = FALSE]
  object <- adapter$set_programs(object, scores, t(result$components), result[["assay"]])
  adapter$store(object, result, call)
}

store_clusters <- function(object, adapter, result, rows, name, call) {
  prefix <- sub("^acdc_clusters$", "acdc", name)
  columns <- list(cluster_factor(result)[rows], unname(result$confidence[rows]))
  names(columns) <- c(name, paste0(prefix, "_confidence"))
  is_sketch <- covers_sketch(object, adapter, result)
  if (anyNA(rows) && !is_sketch && name != "acdc_clusters") {
    return(store_subclusters(object, adapter, columns, !is.na(rows)))
  }
  inform_uncovered(rows, is_sketch, "To keep their clusters, give another `cluster.name`.")
  # A model without levels sets these to NULL, which removes those of an earlier run.
  if (is_tree(result) || names(columns)[2] %in% names(adapter$metadata(object))) {
    columns[paste0(prefix, c("_broad", "_fine"))] <- lapply(outer_levels(result), `[`, rows)
  }
  adapter$store(adapter$set_clusters(object, columns), pack_result(result), call)
}

# Each input row's cluster, as a factor of the clusters' names.
cluster_factor <- function(result) {
  factor(unname(result$classification), seq_len(result$k), component_names(result))
}

# Stores the clusters of the `covered` cells, and keeps those of the others. Each new cluster is
# named after the one that it came from, as by `Seurat::FindSubCluster()`.
store_subclusters <- function(object, adapter, columns, covered) {
  before <- adapter$metadata(object)[[names(columns)[1]]] %||% adapter$identities(object)
  if (!is.null(before)) {
    parents <- unique(as.character(before[covered]))
    prefix <- if (length(parents) == 1 && !is.na(parents)) parents else names(columns)[1]
    kept <- levels(factor(before[!covered]))
    new <- setdiff(make.unique(c(kept, paste0(prefix, "_", levels(columns[[1]])))), kept)
    labels <- ifelse(covered, new[columns[[1]]], as.character(before))
    # The new levels take their parent's place, or else come last.
    levels <- levels(as.factor(before))
    earlier <- utils::head(levels, match(prefix, levels, length(levels)))
    columns[[1]] <- factor(labels, append(kept, new, sum(kept %in% earlier)))
  }
  others <- if (is.null(before)) ", and the others get NA." else ". The others keep their clusters."
  stored <- " Only its labels were stored, so `acdc_result()` is unchanged."
  inform_acdc("left_out", paste0(describe_cell_coverage(covered), others, stored))
  adapter$set_clusters(object, columns)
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

inform_uncovered <- function(rows, is_sketch, remedy = NULL) {
  if (anyNA(rows)) {
    remedy <- if (is_sketch) "After `SketchData()`, `ProjectData()` labels them." else remedy
    problem <- paste0(describe_cell_coverage(!is.na(rows)), ", and the others get NA.")
    inform_acdc("left_out", paste(c(problem, remedy), collapse = " "))
  }
}
