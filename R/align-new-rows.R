# The samples of new rows, after a fit whose samples were aligned.

# Gives `new$x` its "samples", for `aligned_rows()`. A row whose sample `newdata` does not name is
# taken to be from the fitted sample that it best matches.
with_samples <- function(new, newdata, data) {
  if (is.null(data$alignment) || nrow(new$x) == 0) {
    return(new)
  }
  named <- named_samples(newdata, data)[new$layout$rows]
  samples <- data$alignment$samples[match(named, data$samples)]
  unknown <- which(is.na(samples))
  unseen <- unique(stats::na.omit(named[unknown]))
  if (length(unseen) > 0) {
    warn_acdc(
      "batch",
      "`newdata` has {length(unseen)} sample{?s} that {?was/were} not fitted:
       {some(quoted(unseen))}. Each row is aligned as if from the fitted sample it best matches.",
      "To remove a new sample's own shift, fit it together with the others."
    )
  }
  if (length(unknown) > 0) {
    samples[unknown] <- likeliest_samples(rows_of(new$x, unknown), data)
    warn_unknown_samples(data)
  }
  attr(new$x, "samples") <- samples
  new
}

likeliest_samples <- function(x, data) {
  run_rust(rust_align_likeliest, x, data$alignment)
}

# The name of each new row's sample, or NA if `newdata` has no such columns.
named_samples <- function(newdata, data) {
  names <- sample_columns(data)
  if (!all(names %in% setdiff(colnames(newdata), feature_names(data$layout)))) {
    return(NA_character_)
  }
  # R spells 100000 as an integer otherwise than as a double.
  as_fitted <- function(values, fitted) {
    numbers <- if (is.numeric(values)) suppressWarnings(as.numeric(levels(fitted)))
    places <- match(values, numbers, incomparables = NA)
    ifelse(is.na(places), as.character(values), levels(fitted)[places])
  }
  joined_names(Map(as_fitted, columns_named(newdata, names), sample_variables(data)))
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
      "Give `newdata` the column{?s} {quoted(sample_columns(data))}, with fitted samples."
    )
  }
}
