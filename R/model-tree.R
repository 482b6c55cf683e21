# The default model. Its candidates are the cuts of a tree of clusters. A cut holds each leaf's
# cluster, as `clusters`.

new_tree_model <- function(cells = FALSE) {
  label <- if (cells) "Tree of cell clusters" else "Tree of clusters"
  new_model("tree", label, normalise = cells, covariance = "diagonal", variance_floor = 1e-8)
}

tree_engine <- function(model) {
  new_cuts_engine(
    fit_shared = function(data, model, discrepancy, run) {
      with_tree(data, run, max(data$k, 1), with_reruns = !isTRUE(run$is_rerun))
    },
    start = start_cuts,
    assign = assign_to_cut,
    recluster = recluster_by_tree,
    model_text = tree_text,
    is_default = TRUE
  )
}

# For any model whose candidates are the cuts of its tree, which `fit_shared` grows.
new_cuts_engine <- function(...) {
  new_clustering_engine(
    discrepancies = "separation",
    takes_samples = TRUE,
    types = c("class", "prob", "aligned"),
    # The cuts share nearly all their work, so nothing is gained by spreading them over workers.
    search = function(analysis, run) search_once(analysis, replace(run, "distribute", FALSE)),
    fit = fit_cuts,
    score = score_cuts,
    rule = function(data, discrepancy) tree_rule(data$tree$rho),
    facts = function(analysis) {
      # Reruns tell better than a margin does whether the choice is close.
      margin <- if (length(analysis$data$tree$reruns) == 0) close_call_in_tree
      replace(clustering_facts(analysis), "close_call", list(margin))
    },
    levels = list(counts = tree_levels, reason = describe_tree_level),
    expose = expose_cut,
    label = cut_labels,
    fits_laws = FALSE,
    likelihoods = cut_likelihoods,
    evidence = function(result) c(describe_gaps(result), describe_cut(result)),
    settings = tree_settings,
    choice_text = tree_choice_text,
    plots = list(splits = plot_splits),
    default_plot = "splits",
    ...
  )
}

# The other levels vary the rule that made the `default` choice.
tree_levels <- function(analysis, default) {
  k <- analysis$candidates$k
  k_with <- function(changes) {
    k[winner_with(analysis, c(changes, list(stable_only = FALSE, weighted = TRUE)))]
  }
  changes <- level_changes(analysis, default$rho)
  broad <- k_with(changes$broad)
  fine <- k_with(changes$fine)
  default <- k[default$candidate]
  # The broad level is a single cluster only if the default is.
  least <- min(k[k > 1], default)
  c(broad = min(max(broad, least), default), default = default, fine = max(fine, default))
}

# How each level's rule differs from the default's, whose tolerance is `rho`.
level_changes <- function(analysis, rho) {
  list(
    broad = broad_changes(rho, resolve_rule(analysis)$lambda, fitted_row_count(analysis)),
    fine = fine_changes(rho, is_cells = !is.null(analysis$data$normalisation))
  )
}

cut_labels <- function(fit, data, model) {
  fit$clusters[data$tree$leaves]
}

start_cuts <- function(data, model, k, run) {
  cuts <- cut_tree(data$tree, max(k %||% min(tree_range(count_in_tree(data$tree)), max_components)))
  limit <- say("the rows fall into at most {length(cuts)} group{?s}")
  k <- reachable_k(k %||% seq_along(cuts), length(cuts), limit)
  Map(list, k = k, clusters = cuts[k])
}

# A cut's likelihood is that of its clusters as Gaussians. It plays no part in the choice.
fit_cuts <- function(starts, data, model, run) {
  family <- rust_family(data, floor = data$lifted_floor)
  leaves <- data$tree$leaves
  cuts <- lapply(starts, `[[`, "clusters")
  logliks <- run_rust(rust_tree_log_likelihoods, data$x, family, leaves, cuts, run = run)
  Map(function(cut, loglik) c(cut, loglik = loglik, df = mixture_df(cut$k, data)), starts, logliks)
}

recluster_by_tree <- function(data, model, discrepancy, k, run) {
  tree <- with_tree(data, run, least_leaves = max(k))$tree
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

# Only a cut that is shown needs the means and variances of its clusters' rows.
expose_cut <- function(fit, data, model) {
  gaussians <- fit_clusters(cut_labels(fit, data), fit$k, data)
  fit$parameters <- c(gaussians$parameters, fit$parameters)
  expose_clusters(fit, data, model)
}
