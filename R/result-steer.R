# Applies the user's splits and merges to the chosen fit. Each is kept as an edit: a list of `k`,
# the number of clusters before it, and either `merged` (cluster numbers), or `split` (one number)
# with the `classifier` and `clusters` that divide it.

steer <- function(object, split, merge) {
  if (!has_spatial_clusters(object)) {
    remedy <- "Use `update(k = )` for more or fewer components."
    abort_unsuited_model(object, "`split` and `merge` need clusters of rows", remedy)
  }
  by_number <- is.numeric(split) || is.numeric(merge)
  split <- check_clusters(split, object, "split", several = FALSE)
  merge <- check_clusters(merge, object, "merge", several = TRUE)
  if (any(split %in% merge)) {
    remedy <- "Use one `update()` for each."
    abort_acdc("argument", "Cluster {split} is in both `split` and `merge`.", remedy)
  }
  edits <- c(
    object$steered$edits,
    if (!is.null(split)) list(split_edit(object, split)),
    if (!is.null(merge)) list(list(merged = merge, k = object$k + length(split)))
  )
  if (by_number) {
    inform_edited_labels(object, c(split, merge))
  }
  with_edits(object, edits)
}

# Names the clusters that numbers selected, since labels such as Seurat's 0, 1, 2 look like numbers.
inform_edited_labels <- function(object, clusters) {
  labels <- component_names(object)[clusters]
  if (any(labels != clusters)) {
    inform_acdc(
      "labels",
      "Numbers count clusters from 1, so this changed those labelled {quoted(labels)}. To go by the
       labels, give them as strings."
    )
  }
}

# Returns the sorted numbers of clusters that were given by number or by label.
check_clusters <- function(clusters, object, name, several) {
  if (is.null(clusters)) {
    return(NULL)
  }
  by_name <- is.character(clusters) || is.factor(clusters)
  numbers <- clusters
  if (by_name) {
    places <- match(as.character(clusters), c(shown_names(object), component_names(object)))
    numbers <- (places - 1) %% object$k + 1
  }
  if (!are_whole(numbers, 1, object$k) || (length(unique(numbers)) > 1) != several) {
    wanted <- if (several) "two or more different clusters" else "one cluster"
    labels <- if (by_name) say("The labels are {some(quoted(shown_names(object)), 20)}.")
    abort_argument(name, say("{wanted} from 1 to {object$k}"), clusters, labels)
  }
  sort(unique(as.integer(numbers)))
}

# Finds a split by growing a tree on the cluster's own rows, which is finer than the tree of all.
split_edit <- function(object, cluster) {
  if (object$k >= max_components) {
    abort_acdc("size", "K cannot pass {max_components}.", "Merge some clusters first.")
  }
  rows <- which(chosen_labels(object) == cluster)
  run <- new_run(object$seed)
  tree <- if (length(rows) > 1) {
    with_tree(aligned_subset(object$data, rows, run), run, 2, split_tuning)$tree
  }
  cuts <- if (!is.null(tree)) cut_tree(tree, 2)
  if (length(cuts) < 2) {
    abort_acdc("argument", "Cluster {cluster} has too few distinct rows to be split.")
  }
  list(split = cluster, k = object$k, classifier = tree$classifier, clusters = cuts[[2]])
}

# Each cluster's number after a merge. The lowest stays, and later ones close the gaps.
merged_numbers <- function(edit) {
  numbers <- replace(seq_len(edit$k), edit$merged, edit$merged[1])
  match(numbers, unique(numbers))
}

# The next three apply one edit: to the labels of the rows `x`, to their probabilities, and to the
# clusters' names.
edit_labels <- function(labels, edit, x) {
  if (!is.null(edit$merged)) {
    return(merged_numbers(edit)[labels])
  }
  rows <- which(labels == edit$split)
  halves <- assign_by_tree(edit$classifier, edit$clusters, x[rows, , drop = FALSE])$label
  replace(labels, rows[halves == 2], edit$k + 1L)
}

edit_probabilities <- function(probabilities, edit, x) {
  if (!is.null(edit$merged)) {
    numbers <- merged_numbers(edit)
    return(probabilities %*% diag(max(numbers))[numbers, , drop = FALSE])
  }
  halves <- probabilities[, edit$split] * assign_by_tree(edit$classifier, edit$clusters, x, TRUE)
  probabilities[, edit$split] <- halves[, 1]
  cbind(probabilities, halves[, 2])
}

edit_names <- function(names, edit) {
  if (!is.null(edit$merged)) {
    return(unname(vapply(split(names, merged_numbers(edit)), paste, "", collapse = "+")))
  }
  halves <- paste0(names[edit$split], "_", 1:2)
  make.unique(c(replace(names, edit$split, halves[1]), halves[2]))
}

# An engine's `assign`, followed by the fit's `edits`. `x` is NULL for the fitted rows.
assign_steered <- function(fit, x, data, model, probabilities = FALSE) {
  assigned <- engine_of(model)$assign(fit, x, data, model, probabilities)
  rows <- if (length(fit$edits) > 0) aligned_rows(x, data)
  for (edit in fit$edits) {
    if (probabilities) {
      assigned <- edit_probabilities(assigned, edit, rows)
    } else {
      assigned <- list(label = edit_labels(assigned$label, edit, rows))
    }
  }
  assigned
}

# Each row's `classification`, and its `confidence`: the probability of that cluster, or the chance
# that a rerun keeps it there if that is less.
assign_with_confidence <- function(object, x) {
  assign <- function(...) assign_steered(chosen_fit(object), x, object$data, object$model, ...)
  labels <- assign()$label
  confidence <- assign(probabilities = TRUE)[cbind(seq_along(labels), labels)]
  list(classification = labels, confidence = doubted_confidence(confidence, object, x))
}

# Stores the edits, and recomputes the result's labels, parameters, discrepancies and likelihood.
with_edits <- function(object, edits) {
  data <- object$data
  object$steered <- list(edits = edits)
  object$cluster_names <- NULL
  object$doubt <- tree_doubt(object)
  assigned <- assign_with_confidence(object, NULL)
  object[names(assigned)] <- lapply(assigned, restore_rows, data$layout)
  last <- edits[[length(edits)]]
  object$k <- if (is.null(last$merged)) last$k + 1L else max(merged_numbers(last))
  fit <- fit_clusters(assigned$classification, object$k, data)
  object$parameters <- engine_of(object$model)$parameters(fit$parameters, data)
  given_names <- chosen_fit(object)$parameters$levels
  if (!is.null(given_names)) {
    object$parameters$levels <- Reduce(edit_names, edits, given_names)
  }
  object$steered$components <- score_clusters(assigned$classification, fit, object)
  object$steered$loglik <- fit$loglik
  object$steered$df <- mixture_df(object$k, data)
  object$steered$nobs <- nrow(data$x)
  object
}

# The table of discrepancies for these labels and their `fit`. A cluster with no rows has no misfit.
score_clusters <- function(labels, fit, object) {
  held <- sort(unique(labels))
  fit$parameters <- c(lapply(fit$parameters, take_rows, held), list(labels = match(labels, held)))
  run <- new_run(object$seed)
  scored <- score_labelings(list(fit), object$data, object$model, object$discrepancy, run)[[1]]
  for_all <- function(values) replace(vector(typeof(values), object$k), held, values)
  discrepancy_table(list(list(scored = lapply(scored, for_all))))
}
