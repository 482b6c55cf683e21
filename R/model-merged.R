# `model_partitions(merge = TRUE)`. The given clusters become the leaves of the tree, so its cuts
# are mergers of them.

merged_engine <- function(model) {
  engine <- tree_engine(model)
  own <- list(
    prepare = prepare_partitions,
    tree = grow_grafted_tree,
    start = start_mergers,
    expose = expose_merger,
    assign = function(fit, x, data, model, probabilities = FALSE) {
      fit$parameters$labels <- fit$clusters[data$tree$leaves]
      vote_rows(fit, x, data, model, probabilities)
    },
    recluster = function(...) list(),
    for_cells = cell_partitions,
    in_words = merged_in_words
  )
  replace(engine, names(own), own)
}

check_one_labeling <- function(labelings) {
  if (length(labelings) != 1) {
    abort_acdc(
      "argument",
      paste0("`merge = TRUE` takes one labeling, not ", length(labelings), "."),
      "Give the finest as `labels` or `resolutions`, or leave out `merge` to choose among several."
    )
  }
}

given_clusters <- function(data, model) {
  align_labeling(model$labelings[[1]], names(model$labelings), data$layout)
}

grow_grafted_tree <- function(data, model, run) {
  given <- given_clusters(data, model)
  graft_clusters(grow_tree(data, run), as.integer(given), nlevels(given))
}

# A merger is named after the clusters that it joins.
start_mergers <- function(data, model, k, run) {
  given <- levels(given_clusters(data, model))
  name <- function(start) {
    joined <- vapply(split(given, start$clusters), paste, "", collapse = "+", USE.NAMES = FALSE)
    c(start, list(parameters = list(levels = make.unique(joined))))
  }
  lapply(start_cuts(data, model, k %||% seq_along(given), run), name)
}

expose_merger <- function(fit, data, model) {
  exposed <- expose_cut(fit, data, model)
  exposed$parameters$levels <- fit$parameters$levels
  exposed
}

tell_given <- function(object) {
  if (object$model$family == "merged") {
    paste0(count_of(count_leaves(object$data$tree), "cluster"), ", joined where they are not apart")
  }
}

merged_in_words <- function(model) {
  list(
    text = paste0(
      partitions_in_words(model)$text,
      ". Each was placed on the tree where most of its observations lay, and was never divided. ",
      tree_in_words(model)$text
    )
  )
}
