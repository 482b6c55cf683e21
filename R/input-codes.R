# Numbers that stand for a missing value, such as 99 or -999. They would be fitted as a cluster, and
# would swamp a correlation.

# The codes of survey programs and instruments: small negatives, and runs of a high digit.
is_usual_code <- function(values) {
  grepl("^(-[1-9]|[89]|-?(9+[6-9]|6{2,}|7{2,}|8{2,})(\\.9+)?)$", as.character(values))
}

# Refuses such a value if it repeats, and lies apart from the rest of its column or of the scale
# that all columns share. `profile` is what `profile_columns()` says.
check_missing_codes <- function(data, profile) {
  checked <- !columns_as_is(data)
  has_strays <- profile$low_fence > profile$lowest | profile$high_fence < profile$highest
  strays_in <- function(j) data$x[stray_rows(data$x, profile, j), j]
  strays <- unlist(lapply(which(checked & has_strays), strays_in))
  usual <- strays[strays %in% Filter(is_usual_code, unique(strays))]
  off_scale <- codes_off_scale(data$x, profile, checked)
  strays <- c(off_scale, usual[!usual %in% off_scale])
  for (code in sort(unique(strays), decreasing = TRUE)) {
    # Among many columns, a few have any value by chance. One digit is more easily a real value.
    if (sum(strays == code) >= max(ncol(data$x) / 50, if (abs(code) < 10) 10 else 2)) {
      at_end <- code <= profile$low_fence | code >= profile$high_fence
      columns <- checked & at_end & colSums(data$x == code) > 0
      abort_acdc(
        "codes",
        "In {input_columns(data, columns)}, the value {as_words(code)} lies apart from the rest.",
        "If it is a code for missing, make it NA there, and set `na_rm = TRUE`.",
        "If it was measured, give {as_is_code(data, columns)}."
      )
    }
  }
}

# The rows in which a column lies beyond its fences.
stray_rows <- function(x, profile, column) {
  which(x[, column] < profile$low_fence[column] | x[, column] > profile$high_fence[column])
}

# Among answers on one short scale, those that an unused value parts from it, as 9 is from 1 to 7.
# One column alone cannot show that. Far from the scale, a code need not be a usual one.
codes_off_scale <- function(x, profile, checked) {
  items <- which(checked & profile$whole & profile$distinct <= most_answers + 2)
  if (length(items) < max(3, ncol(x) / 2)) {
    return(NULL)
  }
  answers <- c(x[spaced_rows(nrow(x), 5000), items])
  values <- sort(unique(answers))
  runs <- cumsum(c(1, diff(values) > 1))
  run <- runs[match(answers, values)]
  main <- which.max(tabulate(run))
  # A code is in most items. A real value beyond a gap is in the few with a longer scale.
  item <- rep(seq_along(items), each = length(run) / length(items))
  in_items <- rowSums(count_pairs(run, item) > 0)
  is_code <- seq_along(in_items) != main & tabulate(runs) <= 3 & in_items >= length(items) / 2
  scale <- values[runs == main]
  is_far <- abs(values - mean(scale)) > 3 * length(scale)
  codes <- values[is_code[runs] & (is_usual_code(values) | is_far)]
  if (length(scale) > 1 && mean(run == main) > 0.7) answers[answers %in% codes]
}
