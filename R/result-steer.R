# Splits and merges that the user asks for, on top of the chosen fit. An edit is either `merged`
# (cluster numbers) or `split` (one number) with the `classifier` and `clusters` that divide it.

steer <- function(object, split, merge) {
  if (!engine_of(object$model)$has_geometry) {
    abort_acdc(
      "kind",
      paste0(
        "`split` and `merge` need clusters of rows, not this model: ",
        object$model$label,
        "."
      ),
      "Use `update(k = )` for more or fewer components."
    )
  }
  by_number <- is.numeric(split) || is.numeric(merge)
  split <- check_clusters(split, object, "split", several = FALSE)
  merge <- check_clusters(merge, object, "merge", several = TRUE)
  if (any(split %in% merge)) {
    abort_acdc(
      "argument",
      paste("Cluster", split, "is in both `split` and `merge`."),
      "Use one `update()` for each."
    )
  }
  edits <- c(
    object$steered$edits,
    if (!is.null(split)) list(split_edit(object, split)),
    if (!is.null(merge)) list(list(merged = merge, k = object$k + length(split)))
  )
  if (by_number) {
    inform_numbered(object, c(split, merge))
  }
  with_edits(object, edits)
}

# Labels such as Seurat's 0, 1 and 2 look like the numbers of other clusters.
inform_numbered <- function(object, clusters) {
  labels <- component_names(object)[clusters]
  if (any(labels != clusters)) {
    inform_acdc(
      "labels",
      paste0(
        "Numbers count clusters from 1, so this changed those labelled ",
        toString(quoted(labels)),
        ". To go by the labels, give them as strings."
      )
    )
  }
}

check_clusters <- function(clusters, object, name, several) {
  if (is.null(clusters)) {
    return(NULL)
  }
  by_name <- is.character(clusters) || is.factor(clusters)
  numbers <- if (by_name) match(as.character(clusters), component_names(object)) else clusters
  if (!are_whole(numbers, 1, object$k) || (length(unique(numbers)) > 1) != several) {
    wanted <- if (several) "two or more different clusters" else "one cluster"
    labels <- if (by_name) {
      paste0("The labels are ", list_some(quoted(component_names(object)), 20), ".")
    }
    abort_argument(name, paste(wanted, "from 1 to", object$k), clusters, labels)
  }
  sort(unique(as.integer(numbers)))
}

# The cluster's rows get a tree of their own, which is finer than that of all rows.
split_edit <- function(object, cluster) {
  if (object$k >= max_components) {
    abort_acdc("size", paste("K cannot pass", max_components), "Merge some clusters first.")
  }
  rows <- which(object$classification[object$data$layout$rows] == cluster)
  run <- new_run(object$seed)
  tree <- if (length(rows) > 1) {
    grow_tree(aligned_subset(object$data, rows, run), run, 2, split_tuning)
  }
  cuts <- if (!is.null(tree)) cut_tree(tree, 2)
  if (length(cuts) < 2) {
    abort_acdc(
      "argument",
      paste0("Cluster ", cluster, " cannot be split: its rows are too few, or all alike."),
      "Split another."
    )
  }
  list(split = cluster, k = object$k, classifier = tree$classifier, clusters = cuts[[2]])
}

# Each cluster's number after a merge. The lowest stays, and later ones close the gaps.
merged_numbers <- function(edit) {
  numbers <- replace(seq_len(edit$k), edit$merged, edit$merged[1])
  match(numbers, unique(numbers))
}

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

# As an engine's `assign`, for a fit that may carry `edits`.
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

with_edits <- function(object, edits) {
  data <- object$data
  object$steered <- list(edits = edits)
  fit <- chosen_fit(object)
  labels <- assign_steered(fit, NULL, data, object$model)$label
  probabilities <- assign_steered(fit, NULL, data, object$model, probabilities = TRUE)
  run <- new_run(object$seed)
  described <- describe_labelings(list(labels), data, run)[[1]]
  object$k <- described$k
  object$classification <- restore_rows(labels, data$layout)
  object$confidence <- restore_rows(probabilities[cbind(seq_along(labels), labels)], data$layout)
  object$parameters <- engine_of(object$model)$describe(described$parameters, data)
  if (!is.null(fit$parameters$levels)) {
    object$parameters$levels <- Reduce(edit_names, edits, fit$parameters$levels)
  }
  described$parameters$labels <- labels
  scored <- score_labelings(list(described), data, object$model, object$discrepancy, run)[[1]]
  object$steered$components <- discrepancy_table(list(list(scored = scored)))
  object$steered$loglik <- described$loglik
  object$steered$df <- mixture_df(object$k, data)
  object
}

# `renumbered` adds a note where a merge changed the numbers of other clusters.
tell_edits <- function(fit, renumbered = TRUE) {
  levels <- fit$parameters$levels
  if (is.null(levels)) {
    return(vapply(fit$edits, tell_edit, "", renumbered))
  }
  told <- character()
  for (edit in fit$edits) {
    told <- c(told, tell_named_edit(edit, levels))
    levels <- edit_names(levels, edit)
  }
  told
}

tell_named_edit <- function(edit, names) {
  if (is.null(edit$merged)) {
    paste("split cluster", quoted(names[edit$split]))
  } else {
    paste("merged clusters", list_all(quoted(names[edit$merged])))
  }
}

tell_edit <- function(edit, renumbered) {
  if (is.null(edit$merged)) {
    return(paste0("split cluster ", edit$split, " into ", edit$split, " and ", edit$k + 1))
  }
  moved <- any(setdiff(seq_len(edit$k), edit$merged) > edit$merged[2])
  paste0(
    "merged clusters ",
    list_all(edit$merged),
    " into ",
    edit$merged[1],
    if (renumbered && moved) " (later numbers moved down)"
  )
}
