# Rows and columns that are not data: ids, times, totals and failed samples.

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
  counter <- "(event|file|cell)[._ ]*(#|no|num(ber)?|length|index)?\\.*"
  grepl(paste0("^(", counter, "|(seurat_)?clusters?|labels?|batch)$"), names, TRUE)
}

# In a small table, a time is more often what was measured.
has_clock_name <- function(names, rows) {
  rows >= 200 & grepl("^(hdr.)?time([._ (]+(s|ms|sec|stamp)[.)]?)?$", names, ignore.case = TRUE)
}

# Without missing values. `colSums()` would copy a matrix that R has wrapped, such as a reduction.
margin_sums <- function(x) {
  if (is.matrix(x)) {
    return(rust_value(rust_margin_sums(x)))
  }
  list(rows = Matrix::rowSums(x, na.rm = TRUE), columns = Matrix::colSums(x, na.rm = TRUE))
}

# Which columns hold each row's number, in any order.
numbers_rows <- function(x, sums = margin_sums(x)) {
  n <- nrow(x)
  found <- n >= 20 & sums$columns %in% (n * (n + c(-1, 1)) / 2)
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
warn_row_numbers <- function(data, sums) {
  names <- colnames(data$x) %||% ""
  counting <- numbers_rows(data$x, sums) | rises_with_rows(data$x)
  found <- counting |
    has_id_name(names) |
    has_record_name(names) |
    has_clock_name(names, nrow(data$x))
  if (any(found) && !all(found)) {
    warn_acdc(
      "row_numbers",
      if (all(counting[found])) {
        columns_doing(
          data,
          found,
          "follows the row number, but is used as data.",
          "follow the row number, but are used as data."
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
sums_the_others <- function(x, sums = margin_sums(x), least_rows = 3) {
  halves <- sums$columns / 2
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
warn_totals <- function(data, sums, columns_too) {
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
  rows <- sums_the_others(data$x, sums, least_rows = 6)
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
tell_zero_rows <- function(data, sums) {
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
    inform_acdc(
      "zero_rows",
      paste0("Only zeros are in ", tell_rows(data, zero), ". Remove any sample that failed.")
    )
  }
}

warn_spreadsheet_slips <- function(data, columns_too = FALSE) {
  sums <- margin_sums(data$x)
  warn_row_numbers(data, sums)
  warn_totals(data, sums, columns_too)
  tell_zero_rows(data, sums)
}
