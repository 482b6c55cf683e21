# The tree of clusters. It gives the default model its candidates, scores any clustering, sets a
# mixture's range of K, and splits a cluster on request.

tuning_for <- function(x, is_cells = FALSE) {
  changes <- c(list(), if (is_cells) cell_tuning, if (ncol(x) == 1) line_tuning)
  tuning <- utils::modifyList(tree_tuning, changes)
  tuning$doubt_rows <- tuning$doubt_rows * sqrt(min(ncol(x), tuning$most_columns))
  tuning
}

# Returns each row's leaf (`leaves`), the `merges` with their heights in nats, a `classifier` for
# new rows, the default `rho`, whether the neighbours were `approximate`, how many `trees` it was
# chosen from, and how many rows were `copies` or close `replicates` of others. If samples had to
# be shifted, it also has their `alignment`.
grow_tree <- function(data, run, least_leaves = 1, changes = list()) {
  check_memory(
    tree_memory(data),
    "A tree of these rows",
    "Choose K on a sample of the rows, and `predict()` the rest."
  )
  originals <- originals_of(data$x)
  used <- which(originals == seq_along(originals))
  x <- rows_of(data$x, used)
  tuning <- utils::modifyList(tuning_for(x, is_cells = !is.null(data$lengths)), changes)
  spec <- list(
    is_scaled = !is.null(data$lengths),
    least_leaves = least_leaves,
    trees = tree_count(x)
  )
  grow <- function(x) {
    trees <- run_rust(rust_tree_grow, x, tuning, spec, run = run, task = "Growing the tree")
    tree <- most_typical(trees)
    tree$merges$height <- score_to_nats(tree$merges$height, tuning)
    tree$rho <- score_to_nats(tuning$apart, tuning)
    tree
  }
  tree <- grow(x)
  if (!is.null(data[["batch"]])) {
    tree <- regrow_aligned(tree, x, data$batch[used], grow, tuning, run)
  }
  places <- match(originals, used)
  tree$leaves <- tree$leaves[places]
  if (!is.null(tree$alignment)) {
    tree$alignment$shifts$rows <- tree$alignment$shifts$rows[places]
    tree$alignment$leaves <- tree$alignment$leaves[places]
  }
  c(tree, list(trees = spec$trees, copies = length(originals) - length(used)))
}

# The tree whose clusters agree most with the others'.
most_typical <- function(trees) {
  agreement <- numeric(length(trees))
  for (pair in if (length(trees) > 1) utils::combn(length(trees), 2, simplify = FALSE)) {
    ari <- metric_ari(trees[[pair[1]]]$clusters, trees[[pair[2]]]$clusters)
    agreement[pair] <- agreement[pair] + ari
  }
  tree <- trees[[which.max(agreement)]]
  tree[names(tree) != "clusters"]
}

# The doubles that growing it holds, as measured: any copy with its ties spread; the rows in their
# frame, and for a while in single precision; their neighbours, links and labels; and the copies
# that aligning samples makes.
tree_memory <- function(data) {
  spread <- if (is.null(data$lengths)) ncol(data$x) else 0
  framed <- min(ncol(data$x), tree_tuning$most_columns)
  aligned <- if (is.null(data[["batch"]])) 0 else 7.5 * ncol(data$x)
  nrow(data$x) * (aligned + spread + 1.2 * framed + 50)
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
  1L + sum(split_heights(tree) > rho)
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
