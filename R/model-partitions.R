# Candidates that are the user's own clusterings.

#' Choose among clusterings made by any tool
#'
#' @description
#' Use this when you already have several clusterings of the same rows, from Seurat, FlowSOM,
#' k-means or anything else, and want to know which to keep. No row changes its cluster.
#'
#' ```r
#' tree <- hclust(dist(scale(faithful)), "ward.D2")
#' fit <- acdc_select(faithful, model = model_partitions(cutree(tree, 1:6)))
#' fit$labeling # The name of the winner
#' ```
#'
#' On a Seurat object it answers "which resolution?". Without `labels` or `resolutions`, the columns
#' that `Seurat::FindClusters()` wrote for the reduction's assay compete, if there are at least two.
#' Otherwise 12 resolutions from 0.05 to 2 are tried.
#'
#' @section Joining clusters:
#' With `merge = TRUE` it takes one clustering that has too many clusters, such as Seurat's at a
#' resolution of 2 or FlowSOM's nodes, and joins those that are not apart. Each is placed on the
#' default's tree where most of its rows lie, and the tree is cut as usual. A cluster is never
#' divided, so one that holds two populations stays mixed.
#'
#' The names are kept: joining `"3"` and `"7"` gives `"3+7"`. The result has the default's
#' [levels][update.acdc], and takes `batch`.
#'
#' @details
#' A cluster's misfit is the strongest split inside it. The splits are those of the default's own
#' tree of these rows (see [acdc_tree]). One is inside a cluster if each of its sides makes up 15%
#' of the cluster, or lies mostly in it. If you name a `discrepancy`, each cluster is instead
#' compared with a Gaussian fitted to its members. [acdc_rule] explains the choice.
#'
#' The winner does not depend on the labelings that lose. Several may share a K, but those with the
#' same clusters count once, as the first of them. `$parameters$levels` has the label that each
#' number in `$classification` stands for.
#'
#' Confidence and `predict()` come from a vote of the 15 nearest labelled rows, among at most
#' 20,000.
#'
#' @param labels A list of label vectors, or a data frame or matrix with one labeling a column.
#'   Each has a label for every row; if both have names, rows are matched by name. For a Seurat or
#'   SingleCellExperiment object, also a character vector of metadata columns, or `NULL`. One
#'   labeling may be a plain vector.
#' @param resolutions `NULL`, or positive numbers for `Seurat::FindClusters()` to try on a Seurat
#'   object.
#' @param covariance A string: the Gaussian's covariance, as in [model_gaussian()].
#' @param normalise `NULL`, `TRUE` or `FALSE`: whether to judge clusters after the normalisation
#'   of cells in [acdc_tree]. `NULL` does so for Seurat and SingleCellExperiment objects.
#' @param merge `TRUE` or `FALSE`: whether the candidates are mergers of the clusters of one
#'   labeling, or of Seurat's at one resolution.
#' @return An object of class `acdc_model`.
#' @family models
#' @examples
#' x <- simulate_skew_normal(600, k = 3, seed = 1)$x
#' set.seed(1)
#' labelings <- lapply(1:6, function(k) kmeans(x, k, nstart = 5)$cluster)
#' names(labelings) <- paste("k-means with", 1:6)
#' acdc_select(x, model = model_partitions(labelings), seed = 1)
#'
#' too_many <- kmeans(x, 12)$cluster
#' tidy(acdc_select(x, model = model_partitions(too_many, merge = TRUE), seed = 1))
#' @export
model_partitions <- function(
  labels = NULL,
  resolutions = NULL,
  covariance = "diagonal",
  normalise = NULL,
  merge = FALSE
) {
  if (!is.null(labels) && !is.null(resolutions)) {
    abort_acdc("argument", "`labels` and `resolutions` each give the candidates.", "Give only one.")
  }
  labelings <- if (is.null(labels) || are_column_names(labels)) labels else as_labelings(labels)
  resolutions <- check_resolutions(resolutions)
  count <- length(labelings %||% resolutions)
  if (check_flag(merge) && count != 1) {
    abort_acdc(
      "argument",
      "`merge = TRUE` takes one labeling, not {count}.",
      "Give the finest as `labels` or `resolutions`, or leave out `merge` to choose among several."
    )
  }
  new_model(
    if (merge) "merged" else "partitions",
    if (merge) "Mergers of a given labeling" else "Given labelings",
    labelings = labelings,
    resolutions = resolutions,
    covariance = check_choice(covariance, covariances),
    normalise = check_flag(normalise, null = TRUE),
    variance_floor = 1e-8
  )
}

# Labels repeat, and the names of columns do not.
are_column_names <- function(labels) {
  is.character(labels) && is.null(dim(labels)) && !anyDuplicated(labels)
}

# A named list of label vectors, from a vector, list or table.
as_labelings <- function(labels) {
  if (is.matrix(labels)) {
    columns <- lapply(seq_len(ncol(labels)), function(j) labels[, j])
    labels <- stats::setNames(columns, colnames(labels))
  }
  if (is.data.frame(labels) && .row_names_info(labels) > 0) {
    labels <- lapply(labels, stats::setNames, rownames(labels))
  }
  labels <- if (is.atomic(labels)) list(labels) else as.list(labels)
  if (length(labels) == 0) {
    abort_argument("labels", "a list of at least one labeling", labels)
  }
  names(labels) <- given_names(as_utf8(rlang::names2(labels)), "labeling")
  Map(check_labels, labels, paste0("labels[[", seq_along(labels), "]]"))
}

partitions_engine <- function(model) {
  new_clustering_engine(
    discrepancies = c("separation", continuous_discrepancies),
    takes_samples = TRUE,
    types = c("class", "prob", "aligned"),
    prepare = prepare_partitions,
    start = start_partitions,
    fit = fit_partitions,
    score = score_labelings,
    rule = rule_for_labelings,
    assign = assign_by_vote,
    label = function(fit, data, model) fit$parameters$labels,
    adapt_to_cells = cell_partitions,
    adapt_to_data = with_labelings_in_order,
    evidence = function(result) c(if (!has_rivals(result)) merge_advice, loss_evidence(result)),
    model_text = partitions_text
  )
}

partitions_text <- function(result) {
  maker <- if (isTRUE(result$model$from_seurat)) "Seurat" else "another method"
  list(
    text = say("The clusters were made by {maker}"),
    departs = "the candidates were given clusterings, not fitted mixtures"
  )
}

# A table without row names may have them in a column of ids.
with_labelings_in_order <- function(model, data, source) {
  model$labelings <- Map(in_order_of_ids, model$labelings, list(source$ids), names(model$labelings))
  model
}

rule_for_labelings <- function(data, discrepancy, projected = discrepancy$method == "projected") {
  if (uses_tree(discrepancy)) {
    labeling_rule(data$tree$rho, nrow(data$x))
  } else {
    labeling_kl_rule(projected, nrow(data$x))
  }
}

prepare_partitions <- function(data, model, run) {
  if (!is.list(model$labelings)) {
    abort_acdc(
      "argument",
      "`model_partitions()` has no labelings.",
      "Give `labels` as a list. Only single-cell objects have columns to name or a graph to sweep."
    )
  }
  prepare_continuous(data, model, run)
}

# Each of the model's labelings, as a factor over the rows in use.
given_labelings <- function(data, model) {
  Map(check_labeling, model$labelings, names(model$labelings), list(data$layout))
}

check_labeling <- function(labels, name, layout) {
  labels <- groups_of_rows(labels, layout, name, cause = "labels")
  if (nlevels(labels) > max_components) {
    abort_acdc("labels", "`{name}` has {nlevels(labels)} clusters. The limit is {max_components}.")
  }
  labels
}

start_partitions <- function(data, model, k, run) {
  labelings <- distinct_labelings(given_labelings(data, model))
  if (length(labelings) == 1) {
    inform_acdc("one_candidate", "With one labeling, nothing is compared. {merge_advice}")
  }
  start <- function(labels, name) list(k = nlevels(labels), label = name, labels = labels)
  filter_given(unname(Map(start, labelings, names(labelings))), k)
}

merge_advice <- "To join its clusters that are not apart, give `model_partitions()` `merge = TRUE`."

# Drops labelings that only renumber an earlier one. Rounding error would choose between them.
distinct_labelings <- function(labelings) {
  hashes <- vapply(labelings, function(labels) rlang::hash(as_codes(labels)), "")
  repeated <- duplicated(hashes)
  if (any(repeated)) {
    names <- ticked(names(labelings))
    pairs <- paste(names, "is", names[match(hashes, hashes)])[repeated]
    inform_acdc("left_out", "Labelings with the same clusters count once: {some(pairs)}.")
  }
  labelings[!repeated]
}

fit_partitions <- function(starts, data, model, run) {
  labelings <- lapply(starts, `[[`, "labels")
  fits <- fit_labelings(lapply(labelings, as.integer), data, run, floor = NULL)
  attach_labels <- function(fit, labels) {
    if (has_failed(fit)) {
      return(fit)
    }
    fit$parameters[c("labels", "levels")] <- list(as.integer(labels), levels(labels))
    fit$converged <- TRUE
    fit$df <- mixture_df(fit$k, data)
    fit
  }
  Map(attach_labels, fits, labelings)
}

# Assigns rows by a vote of their nearest labelled rows. A fitted row keeps its label.
assign_by_vote <- function(fit, x, data, model, probabilities = FALSE) {
  labels <- fit$parameters$labels
  # Every cluster keeps a voter.
  voters <- union(spaced_rows(length(labels), graph_rows), which(!duplicated(labels)))
  known <- if (is.null(x)) labels else integer(nrow(x))
  points <- some_aligned_rows(data, voters)
  rows <- aligned_rows(x, data)
  votes <- run_rust(rust_vote, points, labels[voters], rows, known, vote_rows, probabilities)
  # A subset may lack the last clusters.
  if (probabilities) cbind(votes, matrix(0, nrow(votes), fit$k - ncol(votes))) else votes
}
