# The shifts of new rows, after a fit whose samples were aligned.

# Gives `new$x` its "shifts", for `aligned_rows()`. Each row takes the mean shift of the fitted rows
# in its leaf and, if `newdata` names it, in its sample.
with_shifts <- function(new, newdata, data) {
  alignment <- data$alignment
  if (is.null(alignment) || nrow(new$x) == 0) {
    return(new)
  }
  count <- sum(lengths(lapply(alignment$classifier$cores, `[[`, "leaves")))
  leaves <- assign_by_tree(alignment$classifier, seq_len(count), new$x)$label
  samples <- new_samples(newdata, new$layout, data)
  fitted <- as.integer(data$samples)
  # By leaf, by sample, and by both. Each replaces those before it, where it has fitted rows.
  estimates <- list(
    mean_shifts(alignment$shifts, alignment$leaves, leaves),
    mean_shifts(alignment$shifts, fitted, samples),
    mean_shifts(alignment$shifts, alignment$leaves + count * fitted, leaves + count * samples)
  )
  shifts <- no_shifts(new$x)
  for (estimate in estimates) {
    known <- !is.na(estimate$rows)
    shifts$rows[known] <- nrow(shifts$table) + estimate$rows[known]
    shifts$table <- rbind(shifts$table, estimate$table)
  }
  if (anyNA(samples)) {
    warn_unknown_samples(data)
  }
  attr(new$x, "shifts") <- shifts
  new
}

# The name of the column in which new rows give their sample.
sample_column <- function(data) {
  data$layout$sample_column %||% "batch"
}

# The code of each new row's sample, or NA if it is not given or was not fitted.
new_samples <- function(newdata, layout, data) {
  name <- sample_column(data)
  if (!name %in% setdiff(colnames(newdata), feature_names(data$layout))) {
    return(rep(NA_integer_, length(layout$rows)))
  }
  values <- if (is.data.frame(newdata)) newdata[[name]] else newdata[, name]
  match(as_utf8(as.character(values)), levels(data$samples))[layout$rows]
}

# For each of the `wanted` keys, the mean shift of the fitted rows with that key, or NA.
mean_shifts <- function(shifts, keys, wanted) {
  found <- unique(keys)
  counts <- Matrix::sparseMatrix(match(keys, found), shifts$rows, x = 1)
  table <- as.matrix(counts %*% shifts$table) / Matrix::rowSums(counts)
  list(table = table, rows = match(wanted, found))
}

# Where one sample's cluster overlaps another's, a row's leaf does not tell its shift. Warns if that
# holds for over 5% of the fitted rows.
warn_unknown_samples <- function(data) {
  alignment <- data$alignment
  guessed <- mean_shifts(alignment$shifts, alignment$leaves, alignment$leaves)
  errors <- add_shifts(alignment$shifts, list(table = -guessed$table, rows = guessed$rows))
  is_far <- sqrt(whitened_squares(errors$table, data$tree$classifier$map)) > tree_tuning$far
  if (mean(is_far[errors$rows]) > 0.05) {
    warn_acdc(
      "batch",
      "The samples overlap, so rows of an unknown sample may get the wrong labels.",
      "Give `newdata` a column {quoted(sample_column(data))} of fitted samples."
    )
  }
}
