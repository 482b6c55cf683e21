# Columns whose class gives their numbers a meaning: durations, SPSS codes and ordered answers.

# Plain numbers if the column holds any, and otherwise the column as it is.
plain_column <- function(column) {
  if (is_list_of_numbers(column)) {
    return(as.double(unlist(column)))
  }
  if (inherits(column, "integer64")) {
    need_package("bit64", "to read 64-bit integers")
    return(as.double(column))
  }
  if (!is_duration(column) && !inherits(column, "haven_labelled")) {
    return(column)
  }
  stats::setNames(
    replace(as.vector(unclass(column)), is_declared_missing(column), NA),
    names(column)
  )
}

is_list_of_numbers <- function(column) {
  listed <- is.list(column) && all(oldClass(column) %in% "AsIs")
  listed && all(lengths(column) == 1) && is.numeric(unlist(column))
}

# A time of day is a label, as a date is.
is_duration <- function(column) {
  inherits(column, "difftime") && !inherits(column, "hms")
}

is_declared_missing <- function(column) {
  if (!inherits(column, "haven_labelled_spss")) {
    return(FALSE)
  }
  values <- as.vector(unclass(column))
  range <- attr(column, "na_range")
  in_range <- if (!is.null(range)) values >= range[1] & values <= range[2] else FALSE
  !is.na(values) & (values %in% attr(column, "na_values") | in_range)
}

plain_columns <- function(columns, name) {
  declared <- vapply(columns, function(column) sum(is_declared_missing(column)), integer(1))
  if (any(declared > 0)) {
    inform_acdc(
      "declared_missing",
      paste0(
        "Read as NA the ",
        count_of(sum(declared), "value"),
        " that `",
        name,
        "` declares to be missing",
        if (!is.null(names(columns))) {
          paste(", in", list_some(column_labels(names(columns), which(declared > 0))))
        },
        "."
      )
    )
  }
  lapply(columns, plain_column)
}

# Factors are answers in a table that is mostly answers on short scales. Elsewhere they are labels.
ordered_items <- function(columns) {
  scales <- vapply(columns, is.ordered, logical(1)) | share_a_scale(columns)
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

# Plain factors that have the same few numbers as their levels.
share_a_scale <- function(columns) {
  scale_of <- function(column) {
    numbered <- nlevels(column) %in% 4:most_answers && has_number_levels(column)
    if (numbered) toString(levels(column)) else NA_character_
  }
  scales <- vapply(columns, scale_of, character(1))
  scales %in% names(which(table(scales) >= 3))
}

has_number_levels <- function(column) {
  all(grepl(plain_number, levels(column), useBytes = TRUE))
}

# `ordered()` sorts words by the alphabet unless it is given their levels.
warn_alphabetical <- function(columns) {
  by_alphabet <- function(column) {
    words <- as_utf8(levels(column))
    length(words) > 2 && !any(grepl("^[0-9-]|^.$", words)) && !is.unsorted(words)
  }
  found <- which(vapply(columns, by_alphabet, logical(1)))
  if (length(found) > 0) {
    warn_acdc(
      "ordered",
      paste0(
        "The answers in ",
        list_some(column_labels(names(columns), found)),
        " are in alphabetical order: ",
        paste(as_utf8(levels(columns[[found[1]]])), collapse = " < "),
        "."
      ),
      "If that is not the scale's order, give it: `ordered(answers, levels = c(...))`."
    )
  }
}

# Levels that are numbers keep their values. Others are numbered in order.
item_numbers <- function(column) {
  values <- if (has_number_levels(column)) as.double(levels(column)) else seq_len(nlevels(column))
  values[as.integer(column)]
}

# The units and levels by which columns became numbers, as empty columns, or NULL.
codings_of <- function(x) {
  if (is.data.frame(x)) {
    columns <- stats::setNames(as.list(x), as_utf8(names(x)))
    coded <- ordered_items(columns) | vapply(columns, is_duration, logical(1))
    if (any(coded)) lapply(columns[coded], function(column) as_utf8(column[0]))
  }
}

# New data may have other units, or only some of the levels.
recode_like <- function(newdata, codings) {
  for (name in intersect(names(codings), names(newdata))) {
    column <- newdata[[name]]
    coding <- codings[[name]]
    if (is_duration(column) && is_duration(coding)) {
      newdata[[name]] <- as.double(column, units = units(coding))
    } else if (is.factor(coding) && !is.numeric(column)) {
      newdata[[name]] <- item_numbers(with_levels(column, levels(coding), name))
    }
  }
  newdata
}

with_levels <- function(column, levels, name) {
  answers <- as_utf8(as.character(column))
  unknown <- setdiff(answers[!is_blank(answers)], levels)
  if (length(unknown) > 0) {
    abort_acdc(
      "labels",
      paste0(
        "Column `",
        name,
        "` has answers that the fitted data did not: ",
        list_some(quoted(unknown)),
        "."
      ),
      paste0("Its levels were ", list_some(quoted(levels), most_answers), ".")
    )
  }
  factor(answers, levels)
}
