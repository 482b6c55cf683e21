# Columns whose class gives their numbers a meaning: durations, SPSS codes and ordered answers.

# Strips such classes from a list of columns, with a message if values become NA.
plain_columns <- function(columns, name) {
  declared <- vapply(columns, function(column) sum(is_declared_missing(column)), integer(1))
  if (any(declared > 0)) {
    inform_acdc(
      "declared_missing",
      "Read as NA the {sum(declared)} value{?s} that `{name}` declares to be missing, in
       {named_columns(names(columns), which(declared > 0))}."
    )
  }
  lapply(columns, plain_column)
}

# Plain numbers if the column holds any, and otherwise the column as it is.
plain_column <- function(column) {
  if (is_list_of_numbers(column)) {
    as.double(unlist(column))
  } else if (inherits(column, "integer64")) {
    need_package("bit64", "to read 64-bit integers")
    as.double(column)
  } else if (is_duration(column) || inherits(column, "haven_labelled")) {
    values <- stats::setNames(as.vector(unclass(column)), names(column))
    replace(values, is_declared_missing(column), NA)
  } else {
    column
  }
}

is_list_of_numbers <- function(column) {
  listed <- is.list(column) && all(oldClass(column) %in% "AsIs")
  listed && all(lengths(column) == 1) && is.numeric(unlist(column))
}

# A time of day (hms) is a label, as a date is.
is_duration <- function(column) {
  inherits(column, "difftime") && !inherits(column, "hms")
}

# Which values an SPSS file lists as codes for missing.
is_declared_missing <- function(column) {
  if (!inherits(column, "haven_labelled_spss")) {
    return(FALSE)
  }
  values <- as.vector(unclass(column))
  range <- attr(column, "na_range")
  in_range <- if (!is.null(range)) values >= range[1] & values <= range[2] else FALSE
  !is.na(values) & (values %in% attr(column, "na_values") | in_range)
}

# Which factors are read as answers on a scale. They are if the table is mostly answers on short
# scales, counting its numeric columns with as few values. Otherwise they are labels.
is_ordinal_item <- function(columns) {
  scales <- vapply(columns, is.ordered, logical(1)) | shares_numeric_levels(columns)
  if (!any(scales)) {
    return(scales)
  }
  sizes <- vapply(columns, nlevels, integer(1))
  scales <- scales & sizes <= most_answers
  count_values <- function(column) sum(!is.na(unique(column)))
  values <- vapply(Filter(is.numeric, lapply(columns, plain_column)), count_values, integer(1))
  answers <- values <= max(0, sizes[scales]) + 1
  scales & (length(values) == 0 || sum(scales, answers) >= max(3, 2 * sum(!answers)))
}

# Which factors have the same few numbers as their levels as at least two others.
shares_numeric_levels <- function(columns) {
  scale_of <- function(column) {
    numbered <- nlevels(column) %in% 4:most_answers && all(is_plain_number(levels(column)))
    if (numbered) toString(levels(column)) else NA_character_
  }
  scales <- vapply(columns, scale_of, character(1))
  scales %in% names(which(table(scales) >= 3))
}

# Levels that are numbers keep their values. Others are numbered in order.
item_numbers <- function(column) {
  levels <- levels(column)
  (if (all(is_plain_number(levels))) as.double(levels) else seq_along(levels))[as.integer(column)]
}

# Alphabetical levels are probably an accident, since that is the default of `ordered()`.
check_not_alphabetical <- function(columns) {
  is_alphabetical <- function(words) {
    length(words) > 2 && !any(grepl("^[0-9-]|^.$", words)) && !is.unsorted(words)
  }
  scales <- lapply(columns, function(column) as_utf8(levels(column)))
  found <- which(vapply(scales, is_alphabetical, logical(1)))
  if (length(found) > 0) {
    abort_acdc(
      "ordered",
      "The answers in {named_columns(names(columns), found)} are in alphabetical order:
       {paste(scales[[found[1]]], collapse = ' < ')}.",
      "Give the scale's own order: `ordered(answers, levels = c(...))`.",
      "If this is its order, give the answers as numbers: `data.matrix(x)`."
    )
  }
}

# The units and levels by which columns became numbers, as empty columns, or NULL.
codings_of <- function(x) {
  if (is.data.frame(x)) {
    columns <- stats::setNames(as.list(x), as_utf8(names(x)))
    coded <- is_ordinal_item(columns) | vapply(columns, is_duration, logical(1))
    if (any(coded)) lapply(columns[coded], function(column) as_utf8(column[0]))
  }
}

# Applies those `codings` to new data, which may have other units or only some of the levels.
recode_like <- function(newdata, codings) {
  for (name in intersect(names(codings), names(newdata))) {
    column <- newdata[[name]]
    coding <- codings[[name]]
    if (is_duration(column) && is_duration(coding)) {
      newdata[[name]] <- as.double(column, units = units(coding))
    } else if (is.factor(coding) && !is.numeric(column)) {
      newdata[[name]] <- item_numbers(with_fitted_levels(column, levels(coding), name))
    }
  }
  newdata
}

with_fitted_levels <- function(column, levels, name) {
  answers <- as_utf8(as.character(column))
  unknown <- setdiff(answers[!is_blank(answers)], levels)
  if (length(unknown) > 0) {
    abort_acdc(
      "labels",
      "Column `{name}` has answers that the fitted data did not: {some(quoted(unknown))}.",
      "Its levels were {some(quoted(levels), most_answers)}."
    )
  }
  factor(answers, levels)
}
