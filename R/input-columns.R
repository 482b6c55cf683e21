# Columns whose class gives their numbers a meaning: durations, SPSS codes and ordered answers.

# Plain numbers if the column holds any, and otherwise the column as it is.
plain_column <- function(column) {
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

# Ordered factors are answers in a table that is mostly answers. Elsewhere they are labels.
ordered_items <- function(columns) {
  ordered <- vapply(columns, is.ordered, logical(1))
  if (!any(ordered)) {
    return(ordered)
  }
  numbers <- Filter(is.numeric, lapply(columns, plain_column))
  answers <- vapply(numbers, function(column) length(unique(column)) <= most_answers, logical(1))
  ordered & sum(ordered, answers) >= sum(!answers)
}

# Levels that are numbers keep their values. Others are numbered in order.
item_numbers <- function(column) {
  numbered <- all(grepl(plain_number, levels(column), useBytes = TRUE))
  (if (numbered) as.double(levels(column)) else seq_len(nlevels(column)))[as.integer(column)]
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
    } else if (is.ordered(coding) && !is.numeric(column)) {
      newdata[[name]] <- item_numbers(factor(as_utf8(as.character(column)), levels(coding)))
    }
  }
  newdata
}
