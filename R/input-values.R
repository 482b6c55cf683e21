# Values that are fitted as they are, but that the user may not have meant.
# `profile` is what `rust_profile_columns()` says of each column.

tell_strays <- function(data, profile) {
  low <- profile$low_fence > profile$lowest
  high <- profile$high_fence < profile$highest
  repeated <- (low & profile$at_lowest > 1) | (high & profile$at_highest > 1)
  values <- function(which) {
    list_some(unique(short_number(c(profile$lowest[which & low], profile$highest[which & high]))))
  }
  rows <- function(which) {
    beyond <- function(j) {
      which(data$x[, j] < profile$low_fence[j] | data$x[, j] > profile$high_fence[j])
    }
    tell_rows(data, sort(unique(unlist(lapply(which(which), beyond)))))
  }
  describe <- function(which) {
    paste0(
      columns_doing(data, which, "has", "have"),
      " values far from all others, such as ",
      values(which),
      ", in ",
      rows(which),
      "."
    )
  }
  if (any(repeated)) {
    warn_acdc(
      "codes",
      describe(repeated),
      "If they are codes for missing, make them NA and set `na_rm = TRUE`."
    )
  }
  single <- (low | high) & !repeated
  if (any(single)) {
    inform_acdc("outliers", paste(describe(single), "Check for a slip, or a code for missing."))
  }
}

# A floor that most columns have is the instrument's own, and no news.
tell_piles <- function(data, profile) {
  is_large <- function(rows) rows >= 0.05 * nrow(data$x) & profile$distinct >= 20
  low <- profile$low_pile & is_large(profile$at_lowest)
  high <- profile$high_pile & is_large(profile$at_highest)
  low <- low & (sum(profile$low_pile) < max(2, length(low) / 2))
  piled <- which(low | high)
  if (length(piled) > 0) {
    shares <- ifelse(high, profile$at_highest, profile$at_lowest)[piled] / nrow(data$x)
    limits <- ifelse(high, profile$highest, profile$lowest)[piled]
    labels <- column_labels(data$layout$column_names, data$layout$columns[piled])
    inform_acdc(
      "pile",
      paste0(
        "Values are piled at a limit in column ",
        list_some(paste0(labels, " (", percent(shares), " at ", short_number(limits), ")")),
        ". Groups beyond a limit cannot be told apart."
      )
    )
  }
}

# Each category is a gap, which divides every cluster unless hundreds of measurements drown it.
warn_categories <- function(data, profile) {
  rarer <- pmin(profile$at_lowest, profile$at_highest)
  binary <- profile$distinct == 2 & rarer >= 0.02 * nrow(data$x)
  if (mean(binary) > 1 / 500 && any(profile$distinct > 20)) {
    warn_acdc(
      "categories",
      paste0(
        columns_doing(data, binary, "has", "have"),
        " only two values, as one-hot codes do, so clusters may be split by category."
      ),
      "Remove such columns to cluster the measurements alone."
    )
  }
}

# Whole numbers from zero, often zero, whose largest is rare: answers and pixels stop at a bound.
holds_raw_counts <- function(data, profile) {
  n <- nrow(data$x)
  top <- profile$highest == max(profile$highest)
  zeros <- sum(profile$at_lowest[profile$lowest == 0]) / length(data$x)
  ncol(data$x) >= 20 &&
    all(profile$whole & profile$lowest >= 0) &&
    (are_mutation_types(colnames(data$x)) ||
      (zeros > 0.05 && sum(profile$at_highest[top]) < max(3, 5e-4 * n * ncol(data$x))))
}

# Returns whether it warned.
warn_untransformed <- function(data, profile) {
  if (holds_raw_counts(data, profile)) {
    warn_acdc(
      "raw_counts",
      "`x` looks like raw counts, whose clusters mostly follow each row's total.",
      c(
        "For cells, normalise and run a PCA first, or call `RunACDC()` on a Seurat object.",
        "For signatures or gene programs, give `model = model_nmf()`."
      )
    )
    return(TRUE)
  }
  # A small far cluster also lengthens the tail, but need not span orders of magnitude.
  long_tailed <- profile$tail_ratio > 5 & profile$highest > pmax(200, 30 * profile$low_fence)
  if (mean(long_tailed) < 1 / 3) {
    return(FALSE)
  }
  warn_acdc(
    "transform",
    paste0(
      columns_doing(data, long_tailed, "spans", "span"),
      " orders of magnitude, as raw intensities do, which hides the clusters at low values."
    ),
    "Transform first: `asinh(x / 5)` for mass cytometry, `asinh(x / 150)` for flow, or `log1p(x)`."
  )
  TRUE
}

warn_measurement_slips <- function(data, profile) {
  warn_spreadsheet_slips(data)
  if (!warn_untransformed(data, profile)) {
    warn_categories(data, profile)
    tell_strays(data, profile)
    tell_piles(data, profile)
  }
}
