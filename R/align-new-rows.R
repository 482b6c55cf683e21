# The samples of new rows, and the alignment of those that are from a fitted sample.

# The name of each new row's sample, or NULL. They are in `batch`, or else in the columns that held
# the fitted samples.
new_row_samples <- function(source, layout, data) {
  variables <- source$samples %||% fitted_sample_columns(source$x, data)
  if (is.null(variables) || length(layout$rows) == 0) {
    return(NULL)
  }
  fitted <- sample_variables(data)
  if (length(fitted) > 1 && setequal(names(variables), names(fitted))) {
    variables <- variables[names(fitted)]
  }
  if (length(variables) == length(fitted)) {
    variables <- Map(spelt_as_fitted, variables, fitted)
  }
  if (is.null(source$samples)) {
    is_named <- do.call(stats::complete.cases, unname(variables))
    return(ifelse(is_named, joined_names(variables), NA)[layout$rows])
  }
  variables <- variables_of_rows(variables, layout, "batch")
  samples <- joined_names(variables)
  if (length(samples) >= least_telling_rows) {
    check_not_ids(joined_groups(variables), "batch", !samples %in% levels(data[["samples"]]))
  }
  samples
}

fitted_sample_columns <- function(newdata, data) {
  names <- names(sample_variables(data))
  if (length(names) > 0 && all(names %in% setdiff(colnames(newdata), feature_names(data$layout)))) {
    columns_named(newdata, names)
  }
}

# R spells 100000 as an integer otherwise than as a double.
spelt_as_fitted <- function(values, fitted) {
  if (!is.numeric(values)) {
    return(values)
  }
  numbers <- suppressWarnings(as.numeric(levels(fitted)))
  places <- match(values, numbers, incomparables = NA)
  spelt <- ifelse(is.na(places), as.character(values), levels(fitted)[places])
  stats::setNames(spelt, names(values))
}

# Aligns the rows `x` as their `samples` were. A row whose sample is not known is taken to be from
# the fitted sample that it best matches.
align_as_fitted <- function(x, samples, data) {
  if (is.null(data$alignment) || nrow(x) == 0) {
    return(x)
  }
  numbers <- data$alignment$samples[match(samples %||% rep(NA, nrow(x)), data$samples)]
  unknown <- which(is.na(numbers))
  if (length(unknown) > 0) {
    numbers[unknown] <- likeliest_samples(rows_of(x, unknown), data)
    warn_unknown_samples(data)
  }
  align_rows(x, numbers, data$alignment)
}

likeliest_samples <- function(x, data) {
  run_rust(rust_align_likeliest, x, data$alignment)
}

# Where one sample's cluster overlaps another's, a row does not tell its sample. Warns if that puts
# over 5% of the fitted rows in the wrong place.
warn_unknown_samples <- function(data) {
  rows <- spaced_rows(nrow(data$x), tree_tuning$pilot_rows)
  x <- data$x[rows, , drop = FALSE]
  guessed <- align_rows(x, likeliest_samples(x, data), data$alignment)
  errors <- whitened_squares(guessed - some_aligned_rows(data, rows), data$tree$classifier$map)
  if (mean(errors > tree_tuning$far^2) > 0.05) {
    warn_acdc(
      "batch",
      "The samples overlap, so rows of an unknown sample may get the wrong labels.",
      "Give `batch`, or give `newdata` the column{?s} {quoted(sample_columns(data))}. A new sample
       needs enough rows to show its shift."
    )
  }
}
