# The default model. Its candidates are the cuts of a tree of clusters.

new_tree_model <- function(cells = FALSE) {
  new_model(
    "tree",
    if (cells) "Tree of cell clusters" else "Tree of clusters",
    normalise = cells,
    covariance = "diagonal",
    variance_floor = 1e-8
  )
}

tree_engine <- function(model) {
  mixture_engine(
    discrepancies = "separation",
    as_in_paper = NULL,
    takes_batch = TRUE,
    prepare = prepare_gaussian,
    range = own_range,
    start = start_cuts,
    fit = function(starts, data, model, run) starts,
    score = score_cuts,
    rule = function(data, discrepancy) tree_rule(data$tree$rho),
    expose = expose_cut,
    describe = describe_gaussian,
    assign = assign_to_cut,
    label = function(fit, data, model) fit$clusters[data$tree$leaves],
    recluster = recluster_by_tree,
    plot_clusters = function(object, columns) plot_clusters(object, columns, fitted = FALSE),
    in_words = tree_in_words,
    start_rows = function(k) Inf
  )
}

start_cuts <- function(data, model, k, run) {
  most <- max(k %||% min(tree_range(count_in_tree(data$tree)), max_components))
  cuts <- cut_tree(data$tree, most)
  k <- reachable_k(k %||% seq_along(cuts), length(cuts), "the rows fall into", "group")
  logliks <- run_rust(
    rust_tree_log_likelihoods,
    data$x,
    rust_family(data, floor = data$lifted_floor),
    data$tree,
    cuts[k],
    run = run,
    task = "Fitting"
  )
  Map(
    function(clusters, loglik, k) {
      list(k = k, clusters = clusters, loglik = loglik, df = mixture_df(k, data))
    },
    cuts[k],
    logliks,
    k
  )
}

recluster_by_tree <- function(data, model, discrepancy, k, run) {
  tree <- grow_tree(data, run, least_leaves = max(k))
  cuts <- cut_tree(tree, max(k))
  stats::setNames(lapply(cuts, `[`, tree$leaves), seq_along(cuts))
}

# A cut keeps leaves whole, so their sizes are all that it needs of the rows.
score_cuts <- function(fits, data, model, discrepancy, run) {
  sizes <- tabulate(data$tree$leaves, count_leaves(data$tree))
  lapply(fits, function(fit) {
    counts <- matrix(0, length(sizes), fit$k)
    counts[cbind(seq_along(sizes), fit$clusters)] <- sizes
    score_leaf_counts(counts, data, discrepancy)
  })
}

# A fitted row keeps the leaf that it was given.
assign_to_cut <- function(fit, x, data, model, probabilities = FALSE) {
  rows <- aligned_rows(x, data)
  assigned <- assign_by_tree(data$tree$classifier, fit$clusters, rows, probabilities)
  if (is.null(x) && !probabilities) {
    assigned$label <- fit$clusters[data$tree$leaves]
  }
  assigned
}

expose_cut <- function(fit, data, model) {
  labels <- fit$clusters[data$tree$leaves]
  fit$parameters <- describe_labelings(list(labels), data, fixed_run())[[1]]$parameters
  expose_mixture(fit, data, model)
}
