# Reads a result: its kind of model, its chosen fit, and the clusters of any candidate.

is_factorisation <- function(object) {
  engine_of(object$model)$kind == "factorisation"
}

is_clustering <- function(object) {
  engine_of(object$model)$kind == "clustering"
}

# Whether each cluster is a region of the columns' space, as those of a regression are not.
has_spatial_clusters <- function(object) {
  engine_of(object$model)$has_geometry
}

# Refuses a task that the result's model cannot do. `requirement` says what the task needs.
abort_unsuited_model <- function(object, requirement, remedy) {
  abort_acdc("kind", "{requirement}, not this model: {object$model$label}.", remedy)
}

# The chosen candidate's fit, with any splits and merges as its `edits`.
chosen_fit <- function(object) {
  c(object$fits[[object$choice$candidate]], object$steered["edits"])
}

# The table of discrepancies for the result's own components. A subset's sizes are of its own rows.
chosen_components <- function(object) {
  table <- object$steered$components %||% `rownames<-`(chosen_scores(object), NULL)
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
  engine_of(object$model)$label(object$fits[[candidate]], object$data, object$model)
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
  named_clusters(object)
}

# The names in a given labeling, or else "1" to "K". `fit` is a result or one of its fits.
component_names <- function(fit, k = fit$k) {
  fit$parameters$levels %||% as.character(seq_len(k))
}

# The names that the user gave, in an object or in a labeling. NULL if the clusters have none.
user_given_names <- function(object) {
  object[["cluster_names"]] %||% object$parameters$levels
}

shown_names <- function(object) {
  user_given_names(object) %||% component_names(object)
}

# The cluster of each row in use, under those names.
named_clusters <- function(object) {
  structure(unname(chosen_labels(object)), levels = shown_names(object), class = "factor")
}

# Turns cluster numbers into a factor of the clusters' names.
as_cluster_factor <- function(labels, fit, k = fit$k) {
  factor(labels, seq_len(k), component_names(fit, k))
}

# Components by their means, coefficients or loadings. NULL for a custom model.
component_values <- function(object) {
  object$parameters$means %||% object$parameters$coefficients %||% object$components
}

# The numbers of the rows in use, in the user's units and with NA where there was no answer.
given_values <- function(object) {
  engine_of(object$model)$given_values(object$data)
}

# How many rows the choice was made on. A subset of an object holds fewer.
fitted_row_count <- function(object) {
  object[["whole"]]$rows %||% length(object$data$layout$rows)
}

# What the result says of each input row, as a matrix.
row_outcomes <- function(object) {
  unname(as.matrix(object$classification %||% object$scores))
}
