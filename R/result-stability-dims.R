# Fits cells again on other numbers of dimensions, to see which clusters survive.

# A `table` of the K at each number of dimensions, and whether each cluster `survives` them all.
# NULL unless the result is of an ordered reduction. `object` is the one that it was made from, if
# that is at hand.
vary_dims <- function(fit, object, run) {
  values <- dims_to_vary(fit, object)
  used <- length(fit$dims)
  counts <- pmin(pmax(round(dim_factors * used), least_directions), NCOL(values))
  counts <- setdiff(counts, used)
  if (is.null(values) || length(counts) == 0) {
    return(NULL)
  }
  refits <- lapply(counts, function(count) {
    rerun_on(fit, data_of_dims(fit, values, count, run), run)
  })
  overlaps <- do.call(pmin, lapply(refits, function(refit) best_overlaps(shared_rows(fit, refit))))
  list(
    table = data.frame(dims = c(used, counts), k = c(chosen_k(fit), vapply(refits, `[[`, 1L, "k"))),
    survives = overlaps >= trusted_from[["overlap"]]
  )
}

# The ordered reduction that was clustered, or NULL.
dims_to_vary <- function(fit, object) {
  if (is.null(fit[["dims"]]) || !is_clustering(fit) || !is.null(fit$model[["labelings"]])) {
    return(NULL)
  }
  values <- if (is.null(object)) reduction_of_result(fit) else reduction_of_object(fit, object)
  if (!is.null(values) && is_ordered(values, fit$reduction)) values
}

# The dimensions of the rows in use, before they were weighted. NULL if they were also rotated.
reduction_of_result <- function(fit) {
  normalisation <- fit$data$normalisation
  if (!is.null(normalisation[["map"]]) || ncol(fit$data$x) < length(fit$dims)) {
    return(NULL)
  }
  values <- given_values(fit)
  if (!is.null(normalisation)) {
    values <- t(t(values) / normalisation$weights + normalisation$centre)
  }
  values[, order(fit$dims), drop = FALSE]
}

# The result's dimensions, and then any later ones.
reduction_of_object <- function(fit, object) {
  all <- cell_adapter(object)$embedding(object, fit$reduction)
  later <- which(seq_len(ncol(all)) > max(fit$dims))
  all[fit$data$layout$rows, c(sort(fit$dims), later), drop = FALSE]
}

# The result's data, prepared again from the first `count` columns of `values`.
data_of_dims <- function(fit, values, count, run) {
  about <- list(unordered = FALSE, noise_variance = noise_of_ordered(values, seq_len(count)))
  values <- values[, seq_len(count), drop = FALSE]
  source <- new_source(values, sample_variables(fit$data), reduction = about)
  source <- as_source(source, NULL, na_rm = FALSE, as_is = TRUE)
  data <- suppressMessages(prepare_data(source, fit, run), classes = "acdc_message")
  data[c("k", "may_grow")] <- list(fit$data[["k"]], fit$data$may_grow)
  kept <- c("rows", "n_rows", "row_names")
  data$layout[kept] <- lapply(kept, function(field) fit$data$layout[[field]])
  data
}
