# Columns and values that are fitted as they are, but that the user may not have meant.
# `profile` is what `rust_profile_columns()` says of each column.

has_id_name <- function(names) {
  grepl(
    "^(.*[._ ])?id$|^(index|row[._ ]?(names?|num(ber)?)?)$|(?-i)[a-z]I[Dd]$",
    names,
    TRUE,
    perl = TRUE
  )
}

# What cytometers and earlier analyses put beside the measurements.
has_record_name <- function(names) {
  grepl(
    "^(time|(event|file|cell)[._ ]*(#|no|num(ber)?|length|index)?\\.*|(seurat_)?clusters?|labels?|batch)$",
    names,
    TRUE
  )
}

# Which columns hold each row's number, in any order.
numbers_rows <- function(x) {
  n <- nrow(x)
  found <- n >= 20 & Matrix::colSums(x) %in% (n * (n + c(-1, 1)) / 2)
  found[found] <- vapply(which(found), function(j) all(diff(sort(x[, j])) == 1), logical(1))
  found
}

# Which rise steadily down the table. A measurement that the rows were sorted by is less even.
rises_with_rows <- function(x) {
  rows <- spaced_rows(nrow(x), 50)
  found <- nrow(x) >= 20 &
    Matrix::colSums(x[rows[-1], , drop = FALSE] > x[rows[-length(rows)], , drop = FALSE]) >=
      0.9 * (length(rows) - 1)
  is_steady <- function(j) !is.unsorted(x[, j]) && stats::cor(x[, j], seq_len(nrow(x))) > 0.99
  found[found] <- vapply(which(found), is_steady, logical(1))
  found
}

# These look like measurements, and would quietly change the answer.
warn_row_numbers <- function(data) {
  names <- colnames(data$x) %||% ""
  counting <- numbers_rows(data$x) | rises_with_rows(data$x)
  found <- counting | has_id_name(names) | has_record_name(names)
  if (any(found) && !all(found)) {
    warn_acdc(
      "row_numbers",
      if (all(counting[found])) {
        columns_doing(
          data,
          found,
          "counts the rows, but is used as data.",
          "count the rows, but are used as data."
        )
      } else {
        columns_doing(
          data,
          found,
          "is used as data, but may not be a measurement.",
          "are used as data, but may not be measurements."
        )
      },
      "Remove ids, times, event numbers and labels."
    )
  }
}

# Which rows are the sum of all the others.
sums_the_others <- function(x, least_rows = 3) {
  halves <- Matrix::colSums(x, na.rm = TRUE) / 2
  agrees <- function(values, half) abs(values - half) <= 5e-5 * abs(half)
  largest <- which.max(abs(halves))
  found <- nrow(x) >= least_rows &
    halves[largest] != 0 &
    agrees(x[, largest], halves[largest]) %in% TRUE
  is_total <- function(i) all(agrees(x[i, ], halves), na.rm = TRUE)
  found[found] <- sum(found) == 1 & vapply(which(found), is_total, logical(1))
  unname(found)
}

# A spreadsheet's totals would be fitted as an outlier, or as a feature.
warn_totals <- function(data, columns_too = FALSE) {
  warn <- function(line, which) {
    warn_acdc(
      paste0("total_", line),
      paste0(
        capitalised(users_word(data, line)),
        " ",
        which,
        " is the sum of the others, but is used as data."
      ),
      "Remove it if it is a total."
    )
  }
  rows <- sums_the_others(data$x, least_rows = 6)
  if (any(rows)) {
    warn("row", name_rows(data, rows))
  }
  columns <- columns_too && nrow(data$x) > 5
  if (columns) {
    columns <- sums_the_others(Matrix::t(data$x[spaced_rows(nrow(data$x), 200), , drop = FALSE]))
  }
  if (any(columns)) {
    warn("column", name_columns(data, columns))
  }
}

# Such a row is often a failed sample, unless zeros are common anyway.
tell_zero_rows <- function(data) {
  x <- data$x
  maybe <- which(Matrix::rowSums(x) == 0)
  zero <- maybe[Matrix::rowSums(x[maybe, , drop = FALSE] != 0) == 0]
  if (length(zero) == 0 || ncol(x) < 2 || length(zero) == nrow(x)) {
    return(invisible())
  }
  others <- setdiff(seq_len(nrow(x)), zero)
  filled <- x[others[spaced_rows(length(others), 2000)], , drop = FALSE] != 0
  by_chance <- nrow(x) * prod(1 - Matrix::colMeans(filled))
  if (by_chance < 0.01 && stats::quantile(Matrix::rowSums(filled), 0.1) >= min(ncol(x), 10)) {
    inform_acdc(
      "zero_rows",
      paste0("Only zeros are in ", tell_rows(data, zero), ". Remove any sample that failed.")
    )
  }
}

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

# Each category is a gap, so it divides every cluster that the measurements have.
warn_categories <- function(data, profile) {
  rarer <- pmin(profile$at_lowest, profile$at_highest)
  binary <- profile$distinct == 2 & rarer >= 0.02 * nrow(data$x)
  if (any(binary) && any(profile$distinct > 20)) {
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
  long_tailed <- profile$tail_ratio > 5 & profile$highest > 200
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

warn_spreadsheet_slips <- function(data, columns_too = FALSE) {
  warn_row_numbers(data)
  warn_totals(data, columns_too)
  tell_zero_rows(data)
}

warn_measurement_slips <- function(data, profile) {
  warn_spreadsheet_slips(data)
  if (!warn_untransformed(data, profile)) {
    warn_categories(data, profile)
    tell_strays(data, profile)
    tell_piles(data, profile)
  }
}
