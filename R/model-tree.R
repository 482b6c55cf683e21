# The default model. Its candidates are the cuts of a tree of clusters. A cut holds each leaf's
# cluster, as `clusters`.

new_tree_model <- function(cells = FALSE) {
  label <- if (cells) "Tree of cell clusters" else "Tree of clusters"
  new_model("tree", label, normalise = cells, covariance = "diagonal", variance_floor = 1e-8)
}

tree_engine <- function(model) {
  new_cuts_engine(
    start = start_cuts,
    assign = assign_to_cut,
    recluster = recluster_by_tree,
    account = tree_account
  )
}

# For any model whose candidates are the cuts of its tree.
new_cuts_engine <- function(...) {
  new_clustering_engine(
    discrepancies = "separation",
    takes_batch = TRUE,
    fit = keep_starts,
    score = score_cuts,
    rule = function(data, discrepancy) tree_rule(data$tree$rho),
    expose = expose_cut,
    label = cut_labels,
    plot_clusters = function(object, columns) plot_clusters(object, columns, fitted = FALSE),
    ...
  )
}

cut_labels <- function(fit, data, model) {
  fit$clusters[data$tree$leaves]
}

start_cuts <- function(data, model, k, run) {
  tree <- data$tree
  cuts <- cut_tree(tree, max(k %||% min(tree_range(count_in_tree(tree)), max_components)))
  limit <- paste("the rows fall into at most", count_of(length(cuts), "group"))
  k <- reachable_k(k %||% seq_along(cuts), length(cuts), limit)
  family <- rust_family(data, floor = data$lifted_floor)
  logliks <- run_rust(
    rust_tree_log_likelihoods,
    data$x,
    family,
    tree$leaves,
    cuts[k],
    run = run,
    task = "Fitting"
  )
  Map(list, k = k, clusters = cuts[k], loglik = logliks, df = mixture_df(k, data))
}

recluster_by_tree <- function(data, model, discrepancy, k, run) {
  tree <- grow_tree(data, run, least_leaves = max(k))
  cuts <- cut_tree(tree, max(k))
  stats::setNames(lapply(cuts, `[`, tree$leaves), seq_along(cuts))
}

# A cut keeps leaves whole, so only their sizes are needed, and not the rows.
score_cuts <- function(fits, data, model, discrepancy, run) {
  sizes <- leaf_sizes(data$tree)
  lapply(fits, function(fit) {
    counts <- matrix(0, length(sizes), fit$k)
    counts[cbind(seq_along(sizes), fit$clusters)] <- sizes
    score_separation(counts, data, discrepancy)
  })
}

# A fitted row keeps the leaf that it was given.
assign_to_cut <- function(fit, x, data, model, probabilities = FALSE) {
  rows <- aligned_rows(x, data)
  assigned <- assign_by_tree(data$tree$classifier, fit$clusters, rows, probabilities)
  if (is.null(x) && !probabilities) {
    assigned$label <- cut_labels(fit, data)
  }
  assigned
}

# Only a cut that is shown needs its clusters' means and variances.
expose_cut <- function(fit, data, model) {
  gaussians <- fit_clusters(cut_labels(fit, data), fit$k, data)
  fit$parameters <- c(gaussians$parameters, fit$parameters)
  expose_clusters(fit, data, model)
}
