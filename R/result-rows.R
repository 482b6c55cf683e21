# The parts of a result that have an entry for each row, and the result of only some of its rows.

# Each such field: its `path` in the result, and whether it has only the rows `in_use`, or all the
# input's. A new one must be listed here, or it would stay behind when cells leave an object.
row_fields <- function(result) {
  within <- function(path, names) lapply(names, function(name) c(as.list(path), name))
  in_each <- function(path, rest) {
    lapply(seq_along(field_at(result, path)), function(i) c(as.list(path), i, rest))
  }
  of_input <- c(
    within(
      NULL,
      c("classification", "confidence", "scores", "cosine", "embedding", cell_key_fields)
    ),
    in_each(c("model", "labelings"), NULL),
    in_each(c("model", "given"), "scores")
  )
  in_use <- c(
    within("data", data_row_fields),
    within(c("data", "tree"), c("leaves", "rerun_leaves")),
    within("doubt", "stays"),
    within(c("data", "alignment"), "samples"),
    in_each("fits", c("parameters", "labels")),
    in_each("fits", c("parameters", "scores"))
  )
  flags <- rep(c(FALSE, TRUE), c(length(of_input), length(in_use)))
  fields <- Map(list, path = c(of_input, in_use), in_use = flags)
  Filter(function(field) !is.null(field_at(result, field$path)), fields)
}

field_at <- function(x, path) {
  Reduce(`[[`, path, x)
}

# A NULL `value` keeps the field's place.
with_field <- function(x, path, value) {
  x[path[[1]]] <- list(if (length(path) > 1) with_field(x[[path[[1]]]], path[-1], value) else value)
  x
}

# Puts the labelings or fits that the user gave in the order of the rows, and drops any other rows.
with_given_in_order <- function(result) {
  layout <- result$data$layout
  for (name in names(result$model[["labelings"]])) {
    result$model$labelings[[name]] <- in_row_order(result$model$labelings[[name]], layout, name)
  }
  for (name in names(result$model[["given"]])) {
    pair <- orient_pair(result$model$given[[name]], name, layout)
    scores <- in_row_order(pair$scores, layout, name)
    result$model$given[[name]] <- list(scores = scores, components = t(pair$loadings))
  }
  result
}

# The result of these `rows` of its input, in their order. K and the clusters' numbers stay.
take_result_rows <- function(result, rows) {
  layout <- result$data$layout
  if (identical(rows, seq_len(layout$n_rows))) {
    return(result)
  }
  whole <- summarise_whole(result)
  result <- with_given_in_order(result)
  places <- match(rows, layout$rows)
  for (field in row_fields(result)) {
    kept <- if (field$in_use) places[!is.na(places)] else rows
    result <- with_field(result, field$path, take_rows(field_at(result, field$path), kept))
  }
  result <- with_rows(result, !is.na(places), layout$row_names[rows])
  if (is_each_once(rows, layout$n_rows)) result else as_subset(result, whole)
}

is_each_once <- function(rows, count) {
  length(rows) == count && !anyDuplicated(rows)
}

# Brings the layout in line with the fields, given whether each row is `in_use`.
with_rows <- function(result, in_use, names) {
  if (!any(in_use)) {
    abort_acdc("absent", "None of the fitted cells is left.", "Run `RunACDC(object)` again.")
  }
  result$data$layout[c("n_rows", "row_names", "rows")] <- list(length(in_use), names, which(in_use))
  result$data <- with_originals_renumbered(result$data)
  result
}

# What a subset must remember of all the rows, since the choice was made on those.
summarise_whole <- function(result) {
  data <- result$data
  result[["whole"]] %||%
    list(
      rows = length(data$layout$rows),
      batches = nlevels(data[["samples"]]),
      leaf_sizes = if (!is.null(data$tree)) leaf_sizes(data$tree)
    )
}

# Marks a result as a subset of the `whole`. Clusters that are sets of rows get those rows' means.
as_subset <- function(result, whole) {
  result$whole <- whole
  if (!is.null(result$data$tree)) {
    result$data$tree$fitted_sizes <- whole$leaf_sizes
  }
  for (field in c("samples", "sample_variables")) {
    result$data[field] <- list(if (!is.null(result$data[[field]])) droplevels(result$data[[field]]))
  }
  if (!engine_of(result$model)$fits_laws || !is.null(result$steered)) {
    held <- fit_clusters(unname(chosen_labels(result)), result$k, result$data)
    means <- engine_of(result$model)$parameters(held$parameters, result$data)
    result$parameters[names(means)] <- means
  }
  result
}

is_subset <- function(result) {
  !is.null(result[["whole"]])
}
