# The tree of clusters. It gives the default model its candidates, scores any clustering, sets a
# mixture's range of K, and splits a cluster on request.

# The tree's constants, for this shape and kind of data.
tuning_for <- function(x, is_cells = FALSE) {
  changes <- c(list(), if (is_cells) cell_tuning, if (ncol(x) == 1) one_column_tuning)
  tuning <- utils::modifyList(tree_tuning, changes)
  tuning$doubt_rows <- tuning$doubt_rows * sqrt(min(ncol(x), tuning$most_columns))
  tuning
}

# Adds the `tree` to the data, and any `alignment` of its samples. Copies of a row count once, and
# then go where their original went. `changes` are to the tuning.
with_tree <- function(data, run, least_leaves = 1, changes = list(), with_reruns = FALSE) {
  remedy <- "Choose K on a sample of the rows, and `predict()` the rest."
  check_memory(tree_memory(data), "A tree of these rows", remedy)
  originals <- originals_of(data$x)
  used <- which(originals == seq_along(originals))
  x <- rows_of(data$x, used)
  grow <- tree_grower(x, !is.null(data$lengths), run, least_leaves, changes)
  alignment <- alignment_for_tree(data, used, grow, run)
  if (!is.null(alignment)) {
    x <- align_rows(untied(data, run, x), alignment$samples[used], alignment, run)
  }
  # R does not see what Rust allocates, so it would keep discarded copies of large data meanwhile.
  if (length(x) > 1e7) {
    gc()
  }
  tree <- grow(x, tree_plan(x, with_reruns))

  places <- match(originals, used)
  data$tree <- c(tree, list(copies = length(originals) - length(used)))
  data$tree$leaves <- data$tree$leaves[places]
  data$tree[c("probes", "reruns")] <- NULL
  if (with_reruns) {
    data$tree <- c(data$tree, kept_reruns(tree, places))
  }
  with_alignment(data, alignment)
}

# A function that takes rows like `x`, and a plan, to a tree.
tree_grower <- function(x, is_cells, run, least_leaves = 1, changes = list()) {
  tuning <- utils::modifyList(tuning_for(x, is_cells), changes)
  function(x, plan) grow_tree(x, tuning, is_cells, least_leaves, plan, run)
}

# Returns each row's leaf (`leaves`), the `merges` with their heights in nats, a `classifier` for
# new rows, the default `rho`, whether the neighbours were `approximate`, how many rows were close
# `replicates` of others, how many `trees` it was chosen from, that it `parts_overlaps` (a saved
# tree may not), and the `reruns`. Each of those has its own `merges`, and the `leaves` that it
# gives the rows in `probes`.
grow_tree <- function(x, tuning, is_cells, least_leaves, plan, run) {
  tree <- run_rust(rust_tree_grow, x, tuning, is_cells, least_leaves, plan, run = run)
  in_nats <- function(tree) {
    tree$merges$height <- score_to_nats(tree$merges$height, tuning)
    tree
  }
  tree$reruns <- lapply(tree$reruns, in_nats)
  c(
    in_nats(tree),
    list(rho = score_to_nats(tuning$apart, tuning), trees = plan$trees, parts_overlaps = TRUE)
  )
}

# Each row's cluster, at the tree's default rho.
default_clusters <- function(tree) {
  k <- count_in_tree(tree)
  cut_tree(tree, k)[[k]][tree$leaves]
}

# The doubles that growing a tree holds, as measured: a copy of the rows with their ties jittered;
# the whitened rows, for a while also in single precision; their neighbours, links and labels; a
# rerun's draw of those; and the aligned rows.
tree_memory <- function(data) {
  jittered <- if (is.null(data$lengths)) ncol(data$x) else 0
  whitened <- min(ncol(data$x), tree_tuning$most_columns)
  aligned <- if (is.null(data[["samples"]])) 0 else ncol(data$x) + jittered
  nrow(data$x) * (aligned + jittered + 2 * whitened + 52)
}

# For K from 1 to `most`, or as far as the leaves go: each leaf's cluster.
cut_tree <- function(tree, most) {
  call_rust(rust_tree_cuts, tree$merges, as.integer(ceiling(leaf_sizes(tree))), most)
}

count_leaves <- function(tree) {
  length(tree$merges$height) + 1L
}

# The rows in each leaf when the tree was grown. A subset of an object holds fewer.
leaf_sizes <- function(tree) {
  tree[["fitted_sizes"]] %||% tabulate(tree$leaves, count_leaves(tree))
}

# Leaves by the `k` clusters of `labels`: how many rows they share.
count_by_leaf <- function(tree, labels, k) {
  count_pairs(tree$leaves, labels, count_leaves(tree), k)
}

# How many clusters there are at `rho`.
count_in_tree <- function(tree, rho = tree$rho) {
  1L + sum(split_heights(tree) > rho)
}

# Assigns the rows `x`, given each leaf's cluster.
assign_by_tree <- function(classifier, clusters, x, probabilities = FALSE) {
  run_rust(rust_tree_predict, x, classifier, clusters, probabilities)
}

# The clusters in a tree of a sample of the rows. `stabilise` is a variance-stabilising transform.
count_in_sample <- function(data, run, stabilise = identity) {
  sample <- subset_data(data, sample_rows(nrow(data$x), range_rows, run$seed))
  sample$x <- stabilise(sample$x)
  count_in_tree(with_tree(sample, run)$tree)
}

# The `default_k` of a mixture: a little past that count.
k_from_tree <- function(data, run, ...) {
  seq_len(min(mixture_range(count_in_sample(data, run, ...)), data$limits$by_default))
}
