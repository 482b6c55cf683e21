# Rows and columns that hold bookkeeping, not measurements: ids, row numbers, times and totals.

# Column names that suggest bookkeeping, in upper or lower case.
bookkeeping_patterns <- c(
  id = "^(.*[._ ])?id$|^(index|row[._ ]?(names?|num(ber)?)?)$|(?-i)[a-z]I[Dd]$",
  counter = "^(event|file|cell)[._ ]*(#|no|num(ber)?|length|index)?\\.*$",
  label = "^((seurat_)?clusters?|labels?|batch)$",
  time = "^(hdr.)?time([._ (]+(s|ms|sec|stamp)[.)]?)?$",
  total = "^((grand.)?totals?|sum|mean|average)([._ ](mutations|counts?))?$"
)

is_named_as <- function(names, kinds) {
  pattern <- paste0("(?:", bookkeeping_patterns[kinds], ")", collapse = "|")
  grepl(pattern, names, ignore.case = TRUE, perl = TRUE)
}

# Remarks on rows and columns that would change the answer if they are not data. With
# `columns_too`, a column of totals is looked for as well as a row.
warn_bookkeeping <- function(data, columns_too = FALSE) {
  sums <- margin_sums(data$x)
  warn_row_numbers(data, sums)
  warn_totals(data, sums, columns_too)
  inform_zero_rows(data, sums)
}

# Sums that skip missing values. `colSums()` would copy an ALTREP wrapper, such as a reduction.
margin_sums <- function(x) {
  if (is.matrix(x)) {
    return(call_rust(rust_margin_sums, x))
  }
  list(rows = Matrix::rowSums(x, na.rm = TRUE), columns = Matrix::colSums(x, na.rm = TRUE))
}

# Which columns hold each row's number, from 0 or 1, in any order.
is_row_number <- function(x, sums = margin_sums(x)) {
  n <- nrow(x)
  found <- n >= 20 & sums$columns %in% (n * (n + c(-1, 1)) / 2)
  found[found] <- vapply(which(found), function(j) all(diff(sort(x[, j])) == 1), logical(1))
  found
}

# Which columns rise almost linearly down the table. A sorted measurement rises less evenly.
rises_with_rows <- function(x) {
  rows <- spaced_rows(nrow(x), 50)
  rises <- Matrix::colSums(x[rows[-1], , drop = FALSE] > x[rows[-length(rows)], , drop = FALSE])
  found <- nrow(x) >= 20 & rises >= 0.9 * (length(rows) - 1)
  is_linear <- function(j) !is.unsorted(x[, j]) && stats::cor(x[, j], seq_len(nrow(x))) > 0.99
  found[found] <- vapply(which(found), is_linear, logical(1))
  found
}

warn_row_numbers <- function(data, sums) {
  # In a small table, a time is more often what was measured.
  kinds <- c("id", "counter", "label", if (nrow(data$x) >= 200) "time")
  counting <- is_row_number(data$x, sums) | rises_with_rows(data$x)
  found <- counting | is_named_as(colnames(data$x) %||% "", kinds)
  if (any(found) && !all(found)) {
    if (all(counting[found])) {
      one <- "follows the row number, but is used as data."
      several <- "follow the row number, but are used as data."
    } else {
      one <- "is used as data, but may not be a measurement."
      several <- "are used as data, but may not be measurements."
    }
    problem <- describe_columns_with_verb(data, found, one, several)
    warn_acdc("row_numbers", problem, "Remove ids, times, event numbers and labels.")
  }
}

# Which row, if any, is the sum of all the others, and so is half of each column's sum.
is_total_row <- function(x, sums = margin_sums(x), least_rows = 3) {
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

# A row of totals would be fitted as an outlier, and a column of them as a feature.
warn_totals <- function(data, sums, columns_too) {
  warn_total <- function(line, found, describe) {
    if (any(found)) {
      subject <- paste(capitalised(input_noun(data, line)), describe(data, found))
      problem <- paste(subject, "is the sum of the others, but is used as data.")
      warn_acdc(paste0("total_", line), problem, "Remove it if it is a total.")
    }
  }
  warn_total("row", is_total_row(data$x, sums, least_rows = 6), describe_input_rows)
  if (columns_too && nrow(data$x) > 5) {
    some_rows <- data$x[spaced_rows(nrow(data$x), 200), , drop = FALSE]
    warn_total("column", is_total_row(Matrix::t(some_rows)), describe_input_columns)
  }
}

# Which of the `doubtful` columns of a catalogue are row numbers, ids or totals. Never all of them.
is_bookkeeping <- function(x, doubtful) {
  x <- rows_of(x, which(Matrix::rowSums(is.na(x)) < ncol(x)))
  names <- colnames(x) %||% rep(NA, ncol(x))
  ids <- is_named_as(names, "id") | names %in% c("", "X", "...1")
  ids[ids] <- vapply(which(ids), function(j) !anyDuplicated(x[, j]), logical(1))
  found <- doubtful & (ids | is_named_as(names, "total") | is_row_number(x))
  if (!all(found)) {
    found[!found] <- doubtful[!found] & is_total_row(Matrix::t(x[, !found, drop = FALSE]))
  }
  found & !all(found)
}

inform_bookkeeping <- function(names, positions, line = "column") {
  inform_columns(names, positions, "left_out", "Left out %s of row numbers, ids or totals", line)
}
