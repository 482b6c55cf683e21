# Columns that number or label the rows, and so are no measurements.

id_suffix_pattern <- "[._ ]id$|(?-i:[a-z]I[Dd]$)"

# Names that say so, in upper or lower case.
id_pattern <- paste0(
  id_suffix_pattern,
  "|^(id|index|row[._ ]?(names?|num(ber)?)?)$|^event[._ ]?length$|",
  "^(event|file|cell|patient|subj(ect)?|participant|respondent|record|sample|donor|barcode)",
  "[._ ]*(#|no|num(ber)?|index)?\\.*$|",
  "^((seurat_)?clusters?|labels?|batch)$"
)

time_pattern <- "^(hdr.)?time([._ (]+(s|ms|sec|stamp)[.)]?)?$"

# What readers call the unnamed column in which a file keeps its row numbers.
unnamed_pattern <- "^(X(\\.1)?|\\.\\.\\.1|Unnamed.*)?$"

# Ids have this share of equal steps, so a few may be absent, and they may come in several series.
equal_step_share <- 0.75

# An id may repeat this often, as for a patient's visits. More is a designed variable, as a dose is.
most_id_repeats <- 5

has_name_like <- function(x, pattern) {
  grepl(pattern, colnames(x) %||% rep(NA, ncol(x)), ignore.case = TRUE, perl = TRUE)
}

# Narrows the flags of a quick test to those whose position passes a slow `test`.
confirmed <- function(flags, test) {
  unname(replace(flags, flags, vapply(which(flags), test, logical(1))))
}

# Whether whole numbers count off, in any order: nearly all occur equally often, and most steps are
# equal. Measurements that lay so densely would tie at random, about half as often as they take a
# single step. It is one of `tried` columns.
counts_off <- function(values, tried = 1) {
  distinct <- unique(values)
  if (length(values) > most_id_repeats * length(distinct) || !are_whole(distinct, -2^53, 2^53)) {
    return(FALSE)
  }
  steps <- diff(sort(distinct))
  single <- sum(steps == min(steps, Inf))
  uneven <- length(distinct) - max(tabulate(tabulate(match(values, distinct))))
  single >= equal_step_share * length(steps) &&
    uneven <= 0.05 * length(distinct) &&
    single / 2 > log(1000 * tried) + 3 * uneven
}

# Which columns are ids. A table `of_counts` may count words such as "label", so there only a name
# such as `patient_id` is enough by itself.
are_ids <- function(x, of_counts = FALSE) {
  n <- nrow(x)
  named <- has_name_like(x, id_pattern)
  unnamed <- seq_len(ncol(x)) == 1 &
    has_name_like(x, unnamed_pattern) &
    !any(has_name_like(x, "^y$"))
  is_plain <- if (of_counts) has_name_like(x, id_suffix_pattern) else named
  some <- as.matrix(x[spaced_rows(n, 20), , drop = FALSE])
  # These quick tests spare most columns the others.
  is_large <- colSums(abs(some) >= n / (4 * most_id_repeats), na.rm = TRUE) > nrow(some) / 3
  found <- colSums(some != round(some), na.rm = TRUE) == 0 & (named | unnamed | is_large)
  is_id <- function(j) {
    values <- x[, j]
    values <- values[!is.na(values)]
    declared <- is_plain[j] || ((named[j] || unnamed[j]) && !anyDuplicated(values))
    (declared && are_whole(values, -Inf, Inf)) || counts_off(values, ncol(x))
  }
  confirmed(found, is_id)
}

# In a smaller table, a time is more often what was measured.
is_named_as_clock <- function(x) {
  has_name_like(x, time_pattern) & nrow(x) >= 200
}

# Which columns are an instrument's clock: named as a time, and rising evenly within each file.
are_clocks <- function(x) {
  confirmed(is_named_as_clock(x), function(j) {
    steps <- diff(x[, j])
    isTRUE(mean(steps >= 0) > 0.99 && any(steps > 0)) &&
      isTRUE(stats::cor(cumsum(pmax(steps, 0)), seq_along(steps)) > 0.99)
  })
}

# Which columns rise almost linearly down the table. Most sorted measurements rise less evenly.
rises_with_rows <- function(x) {
  rows <- spaced_rows(nrow(x), 50)
  rises <- Matrix::colSums(x[rows[-1], , drop = FALSE] > x[rows[-length(rows)], , drop = FALSE])
  confirmed((nrow(x) >= 20 & rises >= 0.9 * (length(rows) - 1)) %in% TRUE, function(j) {
    isFALSE(is.unsorted(x[, j])) && isTRUE(stats::cor(x[, j], seq_len(nrow(x))) > 0.99)
  })
}

without_id_columns <- function(data, of_counts) {
  if (nrow(data$x) < 2) {
    return(data)
  }
  found <- are_ids(data$x, of_counts) | are_clocks(data$x)
  data <- leave_out_columns(data, found, "of ids, labels or clock times")
  # One sign of a clock is too little: the table may be sorted, and a time may be a duration.
  doubtful <- (is_named_as_clock(data$x) | rises_with_rows(data$x)) & !columns_as_is(data)
  if (any(doubtful) && !all(doubtful)) {
    warn_acdc(
      "row_numbers",
      "Fitted {input_columns(data, doubtful)}, which may only tell when each row was recorded.",
      "If so, remove it. If not, {as_is_code(data, doubtful)} says so."
    )
  }
  data
}
