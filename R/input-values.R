# Values that the user may not have meant: raw counts and intensities, categories, slips and piles.
# `profile` is what `rust_profile_columns()` says of each column.

# Every check of a table of measurements. Untransformed data would set off the last ones. It is
# refused if its names also show what it is, unless the user named a model for it.
check_measurements <- function(data, model_is_named) {
  if (is_all_as_is(data)) {
    return(data)
  }
  profile <- data$profile
  # A small far cluster also lengthens the tail, but need not span orders of magnitude.
  long_tailed <- profile$tail_ratio > 5 & profile$highest > pmax(200, 30 * profile$low_fence)
  is_refused <- !model_is_named && has_assay_names(colnames(data$x))
  signal <- if (is_refused) abort_acdc else warn_acdc
  overrule <- if (is_refused) "To cluster the values as they are, give `as_is = TRUE`."
  if (holds_raw_counts(data, profile)) {
    signal(
      "raw_counts",
      "`x` looks like raw counts, whose clusters mostly follow each row's total.",
      "For cells, normalise and run a PCA first, or call `RunACDC()` on a Seurat object.",
      "For signatures or gene programs, give `model = model_nmf()`.",
      overrule
    )
  } else if (mean(long_tailed & !columns_as_is(data)) >= 1 / 3) {
    signal(
      "transform",
      "The values in {input_columns(data, long_tailed)} span orders of magnitude, as raw
       intensities do, which hides the clusters at low values.",
      "First take `asinh(x / 5)` for mass cytometry, `asinh(x / 150)` for flow, or `log1p(x)`.",
      overrule
    )
  } else {
    data <- without_categories(data)
    check_outliers(data, data$profile)
    inform_piles(data, data$profile)
  }
  data
}

# Whether columns are named as genes, markers, a cytometer's channels or mutation types.
has_assay_names <- function(names) {
  channels <- grepl("^(FSC|SSC|FL[0-9]+)[-._]?[AHW]$|[0-9]\\)?D[di]$", names, useBytes = TRUE)
  sum(channels) > 1 || are_gene_names(names) || are_mutation_types(names)
}

# Counts are whole, often zero, and rarely at their maximum. Scores and pixels reach theirs often,
# in most columns.
holds_raw_counts <- function(data, profile) {
  top <- profile$highest == max(profile$highest)
  zeros <- sum(profile$at_lowest[profile$lowest == 0]) / length(data$x)
  unbounded <- sum(profile$at_highest[top]) < max(3, 5e-4 * nrow(data$x) * ncol(data$x)) &&
    mean(profile$at_highest >= max(3, nrow(data$x) / 100)) < 0.5
  ncol(data$x) >= 20 &&
    all(profile$whole & profile$lowest >= 0) &&
    (are_mutation_types(colnames(data$x)) || (zeros > 0.05 && unbounded))
}

# A two-valued column splits every cluster of the measurements beside it, unless they are hundreds.
# In a table of scores it is one more score.
without_categories <- function(data) {
  profile <- data$profile
  rarer <- pmin(profile$at_lowest, profile$at_highest)
  binary <- profile$distinct == 2 & rarer >= 0.02 * nrow(data$x) & !columns_as_is(data)
  measured <- profile$distinct > 20
  if (mean(binary) <= 1 / 500 || sum(measured) <= sum(!measured & profile$distinct > 2)) {
    return(data)
  }
  if (sum(measured) >= sum(binary) / 2) {
    return(leave_out_columns(data, binary, "with only two values, which would split every cluster"))
  }
  warn_acdc(
    "categories",
    "With only two values, {input_columns(data, binary)} may split the clusters by category.",
    "Remove such columns to cluster the measurements alone."
  )
  data
}

# Extreme outliers. One that repeats may be a code for missing even if it is no usual one.
check_outliers <- function(data, profile) {
  check_missing_codes(data, profile)
  low <- profile$low_fence > profile$lowest & !columns_as_is(data)
  high <- profile$high_fence < profile$highest & !columns_as_is(data)
  repeated <- (low & profile$at_lowest > 1) | (high & profile$at_highest > 1)
  single <- (low | high) & !repeated
  report <- function(columns, signal, cause, remedy) {
    if (any(columns)) {
      values <- short_number(c(profile$lowest[columns & low], profile$highest[columns & high]))
      rows <- lapply(which(columns), stray_rows, x = data$x, profile = profile)
      signal(
        cause,
        "Some values of {input_columns(data, columns)} are far from all others, such as
         {some(unique(values))}, in {input_rows(data, sort(unique(unlist(rows))))}.",
        remedy
      )
    }
  }
  remedy <- "If they are codes for missing, make them NA and set `na_rm = TRUE`."
  report(repeated, warn_acdc, "codes", remedy)
  report(single, inform_acdc, "outliers", "Check for a slip, or a code for missing.")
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
    piles <- paste0(input_column_labels(data, piled), " (", shares, " at ", limits, ")")
    inform_acdc(
      "pile",
      "Values are piled at a limit in column{?s} {some(piles)}.
       Groups beyond a limit cannot be told apart."
    )
  }
}

# A row of zeros is often a failed sample, unless zeros are common enough to give one by chance.
inform_zero_rows <- function(data) {
  x <- data$x
  maybe <- which(margin_sums(x)$rows == 0)
  zero <- maybe[Matrix::rowSums(x[maybe, , drop = FALSE] != 0) == 0]
  if (length(zero) == 0 || ncol(x) < 2 || length(zero) == nrow(x)) {
    return(invisible())
  }
  others <- setdiff(seq_len(nrow(x)), zero)
  filled <- x[others[spaced_rows(length(others), 2000)], , drop = FALSE] != 0
  by_chance <- nrow(x) * prod(1 - Matrix::colMeans(filled))
  if (by_chance < 0.01 && stats::quantile(Matrix::rowSums(filled), 0.1) >= min(ncol(x), 10)) {
    inform_acdc("zero_rows", "Only zeros are in {input_rows(data, zero)}. Remove failed samples.")
  }
}
