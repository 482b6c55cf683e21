# The tree of clusters. It gives the default model its candidates, scores any clustering, sets a
# mixture's range of K, and splits a cluster on request.

tuning_for <- function(data) {
  if (is.null(data$lengths)) tree_tuning else cell_tuning
}

# Returns each row's leaf (`leaves`), the `merges` with their heights in nats, a `classifier` for
# new rows, the default `rho`, and whether the neighbours were `approximate`.
grow_tree <- function(data, run, tuning = tuning_for(data), least_leaves = 1) {
  check_memory(
    tree_memory(data, tuning),
    "A tree of these rows",
    "Choose K on a sample of the rows, and `predict()` the rest."
  )
  spec <- list(lengths = data$lengths, least_leaves = least_leaves)
  run_rust(rust_tree_grow, data$x, tuning, spec, run = run, task = "Growing the tree")
}

# The doubles that growing it holds, as measured: any copy with its ties spread; the rows in their
# frame, and for a while in single precision; their neighbours; and their links and labels.
tree_memory <- function(data, tuning = tuning_for(data)) {
  spread <- if (is.null(data$lengths)) ncol(data$x) else 0
  nrow(data$x) *
    (spread + 1.2 * min(ncol(data$x), tuning$most_columns) + tuning$neighbours / 2 + 42)
}

# For K from 1 to `most`, or as far as the leaves go: each leaf's cluster.
cut_tree <- function(tree, most) {
  rust_value(rust_tree_cuts(tree, most))
}

count_leaves <- function(tree) {
  length(tree$merges$height) + 1L
}

# How many clusters there are at `rho`.
count_in_tree <- function(tree, rho = tree$rho) {
  strongest <- numeric(count_leaves(tree))
  count <- 1L
  for (i in seq_along(tree$merges$height)) {
    kept <- tree$merges$kept[i]
    strongest[kept] <- max(strongest[c(kept, tree$merges$absorbed[i])], tree$merges$height[i])
    count <- count + (strongest[kept] > rho)
  }
  count
}

assign_by_tree <- function(classifier, clusters, x, probabilities = FALSE) {
  spec <- list(clusters = clusters, probabilities = probabilities)
  run_rust(rust_tree_predict, x, classifier, spec, run = fixed_run(), task = "Labelling")
}

# `even_out` gives the columns about one spread in every cluster.
count_in_sample <- function(data, run, even_out = identity) {
  sample <- subset_data(data, sample_rows(nrow(data$x), range_rows, run$seed))
  sample$x <- even_out(sample$x)
  count_in_tree(grow_tree(sample, run))
}

# The default `k` of a mixture.
range_from_tree <- function(data, run, ...) {
  seq_len(min(mixture_range(count_in_sample(data, run, ...)), data$limits$by_default))
}
