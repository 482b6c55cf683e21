# `model_partitions(merge = TRUE)`. The given clusters become the leaves of the tree, so its cuts
# are mergers of them.

merged_engine <- function(model) {
  new_cuts_engine(
    prepare = prepare_partitions,
    tree = grow_grafted_tree,
    start = start_mergers,
    assign = function(fit, x, data, model, probabilities = FALSE) {
      fit$parameters$labels <- cut_labels(fit, data)
      assign_by_vote(fit, x, data, model, probabilities)
    },
    for_cells = cell_partitions,
    account = merged_account
  )
}

grow_grafted_tree <- function(data, model, run) {
  given <- given_labelings(data, model)[[1]]
  graft_clusters(grow_tree(data, run), as.integer(given), nlevels(given))
}

# A merger is named after the clusters that it joins.
start_mergers <- function(data, model, k, run) {
  given <- levels(given_labelings(data, model)[[1]])
  lapply(start_cuts(data, model, k %||% seq_along(given), run), function(start) {
    joined <- vapply(split(given, start$clusters), paste, "", collapse = "+", USE.NAMES = FALSE)
    c(start, list(parameters = list(levels = make.unique(joined))))
  })
}

# What `print()` says of the given clusters, or NULL for any other model.
describe_given_clusters <- function(object) {
  if (object$model$family == "merged") {
    paste0(count_of(count_leaves(object$data$tree), "cluster"), ", joined where they are not apart")
  }
}

merged_account <- function(model) {
  placed <- "Each was placed on the tree where most of its observations lay, and was never divided"
  list(text = paste(partitions_account(model)$text, placed, tree_account(model)$text, sep = ". "))
}
