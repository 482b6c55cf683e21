# `model_partitions(merge = TRUE)`. The given clusters become the leaves of the tree, so its cuts
# are mergers of them.

merged_engine <- function(model) {
  new_cuts_engine(
    adapt_to_cells = cell_partitions,
    adapt_to_data = with_labelings_in_order,
    prepare = prepare_partitions,
    fit_shared = with_grafted_tree,
    start = start_mergers,
    assign = function(fit, x, data, model, probabilities = FALSE) {
      fit$parameters$labels <- cut_labels(fit, data)
      assign_by_vote(fit, x, data, model, probabilities)
    },
    settings = function(result) {
      given <- say("{count_leaves(result$data$tree)} cluster{?s}, joined where they are not apart")
      c(Given = given, tree_settings(result))
    },
    model_text = function(result) {
      placed <- "Each was placed whole on the tree, where most of its observations lay"
      list(text = c(partitions_text(result)$text, placed, tree_text(result)$text))
    }
  )
}

with_grafted_tree <- function(data, model, discrepancy, run) {
  given <- given_labelings(data, model)[[1]]
  data <- with_tree(data, run)
  data$tree <- graft_clusters(data$tree, as.integer(given), nlevels(given))
  data
}

# A merger is named after the clusters that it joins.
start_mergers <- function(data, model, k, run) {
  given <- levels(given_labelings(data, model)[[1]])
  lapply(start_cuts(data, model, k %||% seq_along(given), run), function(start) {
    joined <- vapply(split(given, start$clusters), paste, "", collapse = "+", USE.NAMES = FALSE)
    c(start, list(parameters = list(levels = make.unique(joined))))
  })
}
