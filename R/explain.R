# Explains each cluster by its split from the nearest other one.

#' Why each cluster is one
#'
#' @description
#' Use this to name clusters, and to tell subtypes from artefacts. For each cluster it gives the
#' markers that identify it, the nearest other one, how strong the split between them is, what parts
#' the two, and whether the split merely follows the sample, the depth or the like.
#'
#' ```r
#' cells <- RunACDC(SeuratObject::pbmc_small)
#' reasons <- acdc_explain(cells)
#' reasons
#' autoplot(reasons)
#' ```
#'
#' It gives effect sizes and no p-values: the same cells chose the clusters, so any test would find
#' them different.
#'
#' @section Nearest and strength:
#' The nearest cluster is the one that the tree parts from it last; of several, that with the
#' closest mean. The strength is that split's, as a gap in standard deviations: see [acdc_tree].
#' Among cells it is discounted if either cluster is rare. It is 0 if the tree does not part the
#' two. For a model without a tree, one is grown.
#'
#' @section Markers:
#' `identifiers` set a cluster apart from all the others, and so name its type. Those others are
#' read in about equal numbers. `markers` set it apart from its nearest, and so name its subtype.
#'
#' A marker's effect is Cohen's d: the difference between the two sides' means, over their pooled
#' standard deviation. With `batch`, both are taken within samples. Those listed are higher by at
#' least 0.5, or if there are none, lower. They are in order of their effect. For genes, that is
#' first multiplied by the means' difference over their sum, so that a slight change in an abundant
#' gene, such as a ribosomal one, does not lead.
#'
#' An object's genes are read from its normalised values, or else from counts, which are
#' log-normalised. They stay sparse, and at most 2,000 cells of a cluster are read. A result alone
#' has only the columns that were clustered.
#'
#' @section Following a column:
#' A split follows a column if that column alone tells the two clusters apart, with an area under
#' the ROC curve (AUC) of 0.9 or more. If there are other clusters, only the one of the two that
#' differs more from them is flagged. A mitochondrial share or a doublet score flags only a cluster
#' in which it is higher, than in its nearest or than in all the rest. A cluster follows the samples
#' if they tell it from any other, and the two hardly share one. Samples are named first, and then
#' those two faults. A flag is a reason to look, not a verdict:
#' platelets have few counts, and dividing cells are real.
#'
#' Cell types and other clusterings would follow every good split, so only technical columns are
#' checked. They are known by their names: samples (`orig.ident`, `batch`, `donor`), depth
#' (`nCount_RNA`, `detected`), the mitochondrial and ribosomal shares (`percent.mt`), the cell cycle
#' (`Phase`, `S.Score`), doublet scores, and the result's own `batch`. `print()` lists those that
#' were checked. Name any others in `covariates`.
#'
#' @param x A result of [acdc_select()] that has clusters, or a Seurat or SingleCellExperiment
#'   object after [RunACDC()]. An object's active identities are explained, whether they are a
#'   level, renamed clusters, labels from a reference or any other groups. For the methods, a result
#'   of `acdc_explain()`.
#' @param data `NULL`, or if `x` is a result: the object that holds its cells, or a data frame with
#'   the metadata of its rows.
#' @param ... Must be empty.
#' @param markers A whole number: the most markers of each kind to give for a cluster.
#' @param against A string: `"nearest"` for the `markers`, or `"all"` for the `identifiers`.
#' @param covariates `NULL`, or a character vector: the metadata columns to check, in place of those
#'   that are known by name.
#' @param assay `NULL` or a string: the assay in which to seek markers. `NULL` is the one behind the
#'   result, or `"RNA"` in place of `"integrated"`.
#' @param object A result of `acdc_explain()`.
#' @return A data frame of class `acdc_explanation`, with a row for each cluster: `cluster`, `size`,
#'   `nearest`, `strength`, `markers` (one string), `effect` (that of the first marker), `follows`
#'   (a column's name, or `NA`), `auc` (that column's) and `identifiers` (one string).
#'
#'   `tidy()` gives a row for each marker: `cluster`, `nearest`, `marker`, `effect`, the two
#'   clusters' means (`mean`, `mean_nearest`) and the shares of their rows above zero (`detected`,
#'   `detected_nearest`). Against all, it has `mean_others` and `detected_others`, and no `nearest`.
#'   `autoplot()` draws the effects.
#' @examples
#' fit <- acdc_select(iris[1:4], seed = 1)
#' reasons <- acdc_explain(fit)
#' reasons
#' tidy(reasons, against = "all")
#' @export
acdc_explain <- function(x, data = NULL, ..., markers = 5, covariates = NULL, assay = NULL) {
  check_no_dots()
  markers <- check_count(markers)
  check_string(assay, null = TRUE)
  subject <- result_and_data(x, data, clusters_only = TRUE)
  if (!has_spatial_clusters(subject$result)) {
    remedy <- "Use `tidy()` and `autoplot()` to read its components."
    abort_unsuited_model(subject$result, "`acdc_explain()` needs clusters of rows", remedy)
  }
  explain_clusters(with_active_clusters(subject), markers, covariates, assay)
}

# Adds the `clusters` to explain, as a factor over the rows in use: an object's identities, or else
# the result's own. Cells with no identity are left out, and so are a query's strays.
with_active_clusters <- function(subject) {
  identities <- replace(subject$identities, subject[["strays"]], NA)
  layout <- subject$result$data$layout
  if (all(is.na(identities[layout$rows]))) {
    clusters <- unname(clusters_at(subject$result))
    subject$clusters <- if (is_subset(subject$result)) droplevels(clusters) else clusters
    return(subject)
  }
  known <- which(!is.na(identities) | !seq_along(identities) %in% layout$rows)
  subject$result <- take_result_rows(subject$result, known)
  subject$cells <- subject$cells[known]
  subject$clusters <- factor(identities[known][subject$result$data$layout$rows])
  remedy <- "Make a column of clusters the identities."
  check_size(nlevels(subject$clusters), max_components, "`acdc_explain()`", "cluster", remedy)
  subject
}

explain_clusters <- function(subject, count = 5, covariates = NULL, assay = NULL) {
  lookup <- row_lookup(subject$result, subject$data, subject$cells)
  labels <- as.integer(subject$clusters)
  names <- levels(subject$clusters)
  as_cluster <- function(numbers) factor(numbers, seq_along(names), names)
  splits <- nearest_splits(subject$result, labels, length(names))
  features <- cluster_features(lookup, labels, length(names), assay)
  markers <- markers_from_nearest(features, splits$nearest, count)
  identifiers <- markers_among_all(features, count)
  compared <- are_compared(features, splits$nearest)
  columns <- columns_to_check(lookup, covariates)
  table <- data.frame(
    cluster = as_cluster(seq_along(names)),
    size = tabulate(labels, length(names)),
    nearest = as_cluster(splits$nearest),
    strength = splits$strength,
    markers = joined_markers(markers, compared),
    effect = markers$effect[match(seq_along(names), markers$cluster)],
    followed_columns(columns, labels, splits$nearest),
    identifiers = joined_markers(identifiers, compared | seq_along(names) %in% identifiers$cluster)
  )
  identifiers$cluster <- as_cluster(identifiers$cluster)
  markers[c("cluster", "nearest")] <- lapply(markers[c("cluster", "nearest")], as_cluster)
  structure(
    table,
    class = c("acdc_explanation", "data.frame"),
    markers = `rownames<-`(markers, NULL),
    identifiers = identifiers,
    checked = as.character(names(columns)),
    doubt = describe_active_doubt(subject)
  )
}

# What reruns say, if the clusters to explain are those of one of the result's levels.
describe_active_doubt <- function(subject) {
  if (is.null(subject$result$data$tree$reruns)) {
    return(NULL)
  }
  subject$identities <- restore_rows(subject$clusters, subject$result$data$layout)
  result <- at_active_level(subject)$result
  if (is_same_grouping(result$classification, subject$identities)) {
    numbers <- seq_len(result$k)
    names <- as.character(subject$identities[match(numbers, result$classification)])
    names <- ifelse(is.na(names), numbers, names)
    describe_doubt(result, if (any(names != numbers)) names)
  }
}

# Each cluster's `nearest`, and the `strength` of their split. Both are NA if it is alone or empty.
nearest_splits <- function(result, labels, k) {
  tree <- result$data$tree %||% with_tree(result$data, new_run(result$seed))$tree
  heights <- parting_heights(graft_clusters(tree, labels, k))
  filled <- sort(unique(labels))
  means <- group_means(aligned_rows(NULL, result$data), labels) %*% tree$classifier$map
  distances <- as.matrix(stats::dist(means))
  nearest <- rep(NA_integer_, k)
  for (i in if (length(filled) > 1) seq_along(filled)) {
    nearest[filled[i]] <- filled[setdiff(order(heights[filled[i], filled], distances[i, ]), i)[1]]
  }
  paired <- which(!is.na(nearest))
  gaps <- nats_to_gap(heights[cbind(paired, nearest[paired])])
  list(nearest = nearest, strength = replace(rep(NA_real_, k), paired, gaps))
}
