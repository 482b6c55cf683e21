# Reads a result: its kind of model, its chosen fit, and the clusters of any candidate.

is_factorisation <- function(object) {
  engine_of(object$model)$kind == "factorisation"
}

is_clustering <- function(object) {
  engine_of(object$model)$kind == "clustering"
}

# Whether the candidates are cuts of one tree of clusters.
is_tree <- function(object) {
  object$model$family %in% c("tree", "merged")
}

# Whether each cluster is a region of the columns' space, as those of a regression are not.
has_spatial_clusters <- function(object) {
  engine_of(object$model)$has_geometry
}

# Refuses a task that the result's model cannot do. `requirement` says what the task needs.
abort_unsuited_model <- function(object, requirement, remedy) {
  abort_acdc("kind", sprintf("%s, not this model: %s.", requirement, object$model$label), remedy)
}

# The chosen candidate's K. The result's own `k` differs after the user's splits and merges.
chosen_k <- function(object) {
  object$candidates$k[object$choice$candidate]
}

# The chosen candidate's fit, with any splits and merges as its `edits`.
chosen_fit <- function(object) {
  c(object$fits[[object$choice$candidate]], object$steered["edits"])
}

# The table of discrepancies for the result's own components. A subset's sizes are of its own rows.
chosen_components <- function(object) {
  rows <- object$discrepancies[object$discrepancies$candidate == object$choice$candidate, ]
  table <- object$steered$components %||% `rownames<-`(rows, NULL)
  if (is_subset(object) && is_factorisation(object)) {
    table$size <- component_sizes(chosen_fit(object), object$model)
  } else if (is_subset(object)) {
    table$size <- tabulate(chosen_labels(object), nrow(table))
    table$weight <- table$size / sum(table$size)
  }
  table
}

# The result's cluster number for each row that was used, after any splits and merges.
chosen_labels <- function(object) {
  object$classification[object$data$layout$rows]
}

# The public fields that a candidate would have if it were chosen.
expose_candidate <- function(object, candidate) {
  engine_of(object$model)$expose(object$fits[[candidate]], object$data, object$model)
}

# A candidate's cluster number for each row that was used.
fitted_labels <- function(candidate, object) {
  label <- engine_of(object$model)$label
  if (is.null(label)) {
    return(unname(expose_candidate(object, candidate)$classification[object$data$layout$rows]))
  }
  label(object$fits[[candidate]], object$data, object$model)
}

# The cluster of each row that was used, as a factor, in the best candidate with this K.
candidate_clusters <- function(object, k) {
  candidate <- best_candidate(object, k)
  as_cluster_factor(fitted_labels(candidate, object), object$fits[[candidate]], k)
}

# As `candidate_clusters()`, but the result's own K gives its own clusters.
clusters_at <- function(object, k = object$k) {
  if (k != object$k) {
    return(candidate_clusters(object, k))
  }
  as_cluster_factor(chosen_labels(object), object)
}

# The names in a given labeling, or else "1" to "K". `fit` is a result or one of its fits.
component_names <- function(fit, k = fit$k) {
  fit$parameters$levels %||% as.character(seq_len(k))
}

# Turns cluster numbers into a factor of the clusters' names.
as_cluster_factor <- function(labels, fit, k = fit$k) {
  factor(labels, seq_len(k), component_names(fit, k))
}

# Components by their means, coefficients or loadings. NULL for a custom model.
component_values <- function(object) {
  object$parameters$means %||% object$parameters$coefficients %||% object$components
}

# The numbers of the rows in use, in the user's units and with NA where there was no answer. Cells
# are still weighted, and a custom model's data may be anything, so it gives no columns.
given_values <- function(object) {
  data <- object$data
  if (is.data.frame(data$variables)) {
    return(as.matrix(Filter(is.numeric, data$variables)))
  }
  if (engine_of(object$model)$kind == "custom") {
    return(matrix(0, length(data$layout$rows), 0))
  }
  values <- scale_columns(as_answered(data), 1 / data$scale)
  # Dividing and multiplying again leaves an answer of 3 as 2.9999999999999996.
  if (is.matrix(values) && any(data$scale != 1)) {
    values <- signif(values, 15)
  }
  by_row <- data$multiples %||% data$lengths
  with_feature_names(if (is.null(by_row)) values else values * by_row, data)
}

# How many rows the choice was made on. A subset of an object holds fewer.
fitted_row_count <- function(object) {
  object[["whole"]]$rows %||% length(object$data$layout$rows)
}

# What the result says of each input row, as a matrix.
row_outcomes <- function(object) {
  unname(as.matrix(object$classification %||% object$scores))
}
