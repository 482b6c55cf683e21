# Candidates from the Louvain communities of a nearest-neighbour graph.

#' Clusters of cells from a nearest-neighbour graph
#'
#' @description
#' Use this to judge communities of a graph by a `discrepancy` that you name, which is the only case
#' in which a single-cell object gets it unasked. It takes such an object, or a matrix of cells by
#' principal components.
#'
#' Otherwise we do not recommend it. For a few broad cell types, the default's
#' `update(fit, level = "broad")` does as well, and needs no second fit.
#'
#' ```r
#' pcs <- prcomp(simulate_skew_normal(500, k = 4, dimension = 10, seed = 1)$x)$x
#' acdc_select(pcs, model = model_graph())
#' ```
#'
#' @section Method:
#' 1. With `normalise`, the components are rescaled so that those near the noise count for little,
#'    and each cell is shortened, as [acdc_tree] describes. Under a named `discrepancy` it is
#'    scaled to length 1.
#' 2. Cells are linked by the overlap of their neighbours, and the Louvain method finds
#'    communities at each resolution. Above 20,000 cells this uses a random 20,000.
#' 3. Ten EM steps of a Gaussian mixture with shared covariance sharpen the boundaries. This
#'    mixture labels every cell, gives its confidence, and serves `predict()`.
#' 4. A cluster's misfit is the strongest split inside it, as in [model_partitions()].
#'
#' Several candidates may share a K, and some values of K may not occur.
#'
#' For \eqn{n} cells in the graph, the default sweep has 16 resolutions from 0.02 to
#' \eqn{0.6 \sqrt{n / 500}}, since more cells support finer groups.
#'
#' By default every K that the sweep finds is a candidate, up to 200. If you give `k`, only those
#' values are. If the sweep finds none of them, the nearest clusters of a finer partition are
#' merged to reach each that the graph allows.
#'
#' @param neighbours A whole number: each cell's neighbours in the graph, but at most a sixth of
#'   the cells. Types with fewer cells than this tend to be merged.
#' @param resolutions `NULL`, or positive numbers.
#' @param normalise `TRUE` or `FALSE`: whether to take step 1. It needs 5 or more columns.
#' @return An object of class `acdc_model`.
#' @family models
#' @examples
#' cells <- simulate_skew_normal(800, k = 6, dimension = 15, seed = 1)
#' fit <- acdc_select(prcomp(cells$x)$x, model = model_graph(), seed = 1)
#' table(fit$classification, cells$labels)
#' @export
model_graph <- function(neighbours = 30, resolutions = NULL, normalise = TRUE) {
  settings <- unclass(model_gaussian("shared", tolerance = 5e-6, max_iter = 10))
  new_model(
    "graph",
    "Graph communities",
    neighbours = check_count(neighbours, min = 3, max = 500),
    resolutions = check_resolutions(resolutions),
    normalise = check_flag(normalise),
    !!!settings[!names(settings) %in% c("family", "label")]
  )
}

check_resolutions <- function(resolutions) {
  valid <- is.numeric(resolutions) &&
    length(resolutions) > 0 &&
    all(is.finite(resolutions) & resolutions > 0)
  if (!is.null(resolutions) && !valid) {
    abort_argument("resolutions", "positive numbers", resolutions)
  }
  sort(unique(resolutions))
}

graph_engine <- function(model) {
  new_clustering_engine(
    discrepancies = c("separation", continuous_discrepancies),
    start = start_graph,
    fit = fit_graph,
    score = score_graph,
    rule = function(data, discrepancy) rule_for_labelings(data, discrepancy, projected = TRUE),
    recluster = recluster_by_graph,
    model_text = function(result) {
      list(
        text = "The clusters were a graph's Louvain communities, refined by a Gaussian mixture",
        departs = "the candidates came from a graph, not from fitted mixtures alone"
      )
    },
    start_rows = function(k) graph_rows
  )
}

# A start is `exhaustive` if `k` left out no finer partition of the sweep.
start_graph <- function(data, model, k, run) {
  data$x <- sample_of(data$x, graph_rows, run)
  resolutions <- model$resolutions %||% graph_resolutions(nrow(data$x))
  labelings <- find_communities(data$x, model, resolutions, run)
  # In a large graph, even the lowest resolution halves an elongated cluster. So K = 1 is added, if
  # there is a tree to tell that from a real split.
  if (is.null(model$resolutions) && !is.null(data$tree)) {
    labelings <- unique(c(list(rep(1L, nrow(data$x))), labelings))
  }
  starts <- refine_communities(labelings, data, model, run)
  found <- vapply(starts, `[[`, integer(1), "k")
  wanted <- k %||% seq_len(max_components)
  if (!any(found[found > 1 | max(found) == 1] %in% wanted)) {
    return(merge_communities(k %||% max_components, data, model, run))
  }
  lapply(starts[found %in% wanted], c, list(exhaustive = max(found) <= max(wanted)))
}

# The distinct labelings that these resolutions give.
find_communities <- function(x, model, resolutions, run) {
  neighbours <- min(model$neighbours, max(3, nrow(x) %/% 6))
  sweep <- list(neighbours = neighbours, resolutions = resolutions, restarts = 2)
  unique(run_rust(rust_graph_partitions, x, sweep, run = run))
}

# Starts from labelings, after EM has moved their boundaries. Those that then agree count once.
refine_communities <- function(labelings, data, model, run) {
  labelings <- Filter(function(labels) max(labels) <= max_components, labelings)
  starts <- fit_labelings(labelings, data, run, floor = NULL)
  moved <- Filter(Negate(has_failed), fit_mixtures(starts, data, model, run))
  labelings <- unique(lapply(moved, function(fit) as_codes(assign_rows(fit, NULL, data)$label)))
  fit_labelings(labelings[order(vapply(labelings, max, integer(1)))], data, run, floor = NULL)
}

# A start for each K, by average linkage of the coarsest communities that are at least as many.
merge_communities <- function(k, data, model, run) {
  labelings <- find_communities(data$x, model, max(graph_resolutions(nrow(data$x))) * 2^(-4:6), run)
  sizes <- vapply(labelings, max, integer(1))
  limit <- say("the graph has at most {max(sizes)} communit{?y/ies}")
  k <- reachable_k(k, max(sizes), limit)
  merge_to <- function(k) {
    labels <- labelings[[which.min(ifelse(sizes >= k, sizes, Inf))]]
    if (max(labels) == k) {
      return(labels)
    }
    members <- tabulate(labels)
    tree <- stats::hclust(stats::dist(rowsum(data$x, labels) / members), "average", members)
    unname(stats::cutree(tree, k)[labels])
  }
  fit_labelings(lapply(k, merge_to), data, run, floor = NULL)
}

recluster_by_graph <- function(data, model, discrepancy, k, run) {
  labels_from_starts(merge_communities(union(1, k), data, model, run), data, model, run)
}

# One EM step takes in the rows outside the graph. More would drift from the communities.
fit_graph <- function(starts, data, model, run) {
  lapply(fit_mixtures(starts, data, model, run, max_iter = 1), replace, "converged", TRUE)
}

score_graph <- function(fits, data, model, discrepancy, run) {
  if (!uses_tree(discrepancy)) {
    return(score_mixtures(fits, data, model, discrepancy, run))
  }
  # One at a time, since each fit's labels are as long as the data.
  lapply(fits, function(fit) {
    fit$parameters$labels <- assign_rows(fit, NULL, data)$label
    score_labelings(list(fit), data, model, discrepancy, run)[[1]]
  })
}
