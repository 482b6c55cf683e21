# Values that are fitted as they are, but that the user may not have meant.
# `profile` is what `rust_profile_columns()` says of each column.

# Every notice about a table of measurements. Untransformed data would set off the last three.
warn_suspect_values <- function(data, profile) {
  warn_bookkeeping(data)
  # A small far cluster also lengthens the tail, but need not span orders of magnitude.
  long_tailed <- profile$tail_ratio > 5 & profile$highest > pmax(200, 30 * profile$low_fence)
  if (holds_raw_counts(data, profile)) {
    problem <- "`x` looks like raw counts, whose clusters mostly follow each row's total."
    remedy <- c(
      "For cells, normalise and run a PCA first, or call `RunACDC()` on a Seurat object.",
      "For signatures or gene programs, give `model = model_nmf()`."
    )
    warn_acdc("raw_counts", problem, remedy)
  } else if (mean(long_tailed) >= 1 / 3) {
    risk <- "orders of magnitude, as raw intensities do, which hides the clusters at low values."
    problem <- paste(describe_columns_with_verb(data, long_tailed, "spans", "span"), risk)
    transforms <- "`asinh(x / 5)` for mass cytometry, `asinh(x / 150)` for flow, or `log1p(x)`."
    warn_acdc("transform", problem, paste("Transform first:", transforms))
  } else {
    warn_categories(data, profile)
    check_outliers(data, profile)
    inform_piles(data, profile)
  }
}

# Counts are whole, often zero, and rarely at their maximum, unlike answers or pixels.
holds_raw_counts <- function(data, profile) {
  top <- profile$highest == max(profile$highest)
  zeros <- sum(profile$at_lowest[profile$lowest == 0]) / length(data$x)
  unbounded <- sum(profile$at_highest[top]) < max(3, 5e-4 * nrow(data$x) * ncol(data$x))
  ncol(data$x) >= 20 &&
    all(profile$whole & profile$lowest >= 0) &&
    (are_mutation_types(colnames(data$x)) || (zeros > 0.05 && unbounded))
}

# A binary column splits every cluster, unless there are hundreds of measurements for each.
warn_categories <- function(data, profile) {
  rarer <- pmin(profile$at_lowest, profile$at_highest)
  binary <- profile$distinct == 2 & rarer >= 0.02 * nrow(data$x)
  if (mean(binary) > 1 / 500 && any(profile$distinct > 20)) {
    risk <- "only two values, as one-hot codes do, so clusters may be split by category."
    problem <- paste(describe_columns_with_verb(data, binary, "has", "have"), risk)
    warn_acdc("categories", problem, "Remove such columns to cluster the measurements alone.")
  }
}

# Extreme outliers. One that repeats is probably a code for missing, and draws a warning.
check_outliers <- function(data, profile) {
  low <- profile$low_fence > profile$lowest
  high <- profile$high_fence < profile$highest
  repeated <- (low & profile$at_lowest > 1) | (high & profile$at_highest > 1)
  single <- (low | high) & !repeated
  beyond <- function(j) {
    which(data$x[, j] < profile$low_fence[j] | data$x[, j] > profile$high_fence[j])
  }
  describe <- function(columns) {
    values <- short_number(c(profile$lowest[columns & low], profile$highest[columns & high]))
    rows <- describe_named_rows(data, sort(unique(unlist(lapply(which(columns), beyond)))))
    template <- "%s values far from all others, such as %s, in %s."
    sprintf(
      template,
      describe_columns_with_verb(data, columns, "has", "have"),
      list_some(unique(values)),
      rows
    )
  }
  if (any(repeated)) {
    remedy <- "If they are codes for missing, make them NA and set `na_rm = TRUE`."
    warn_acdc("codes", describe(repeated), remedy)
  }
  if (any(single)) {
    inform_acdc("outliers", paste(describe(single), "Check for a slip, or a code for missing."))
  }
}

# Many values at a column's minimum or maximum. A floor that most columns share is not reported,
# since it is normal for the instrument.
inform_piles <- function(data, profile) {
  is_large <- function(rows) rows >= 0.05 * nrow(data$x) & profile$distinct >= 20
  low <- profile$low_pile & is_large(profile$at_lowest)
  high <- profile$high_pile & is_large(profile$at_highest)
  low <- low & (sum(profile$low_pile) < max(2, length(low) / 2))
  piled <- which(low | high)
  if (length(piled) > 0) {
    shares <- percent(ifelse(high, profile$at_highest, profile$at_lowest)[piled] / nrow(data$x))
    limits <- short_number(ifelse(high, profile$highest, profile$lowest)[piled])
    piles <- list_some(sprintf("%s (%s at %s)", input_column_labels(data, piled), shares, limits))
    text <- "Values are piled at a limit in column %s. Groups beyond a limit cannot be told apart."
    inform_acdc("pile", sprintf(text, piles))
  }
}

# A row of zeros is often a failed sample, unless zeros are common enough to give one by chance.
inform_zero_rows <- function(data, sums) {
  x <- data$x
  maybe <- which(sums$rows == 0)
  zero <- maybe[Matrix::rowSums(x[maybe, , drop = FALSE] != 0) == 0]
  if (length(zero) == 0 || ncol(x) < 2 || length(zero) == nrow(x)) {
    return(invisible())
  }
  others <- setdiff(seq_len(nrow(x)), zero)
  filled <- x[others[spaced_rows(length(others), 2000)], , drop = FALSE] != 0
  by_chance <- nrow(x) * prod(1 - Matrix::colMeans(filled))
  if (by_chance < 0.01 && stats::quantile(Matrix::rowSums(filled), 0.1) >= min(ncol(x), 10)) {
    template <- "Only zeros are in %s. Remove any sample that failed."
    inform_acdc("zero_rows", sprintf(template, describe_named_rows(data, zero)))
  }
}
