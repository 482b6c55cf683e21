# Text in the input, and whether it is labels or numbers that were read wrongly.

# A byte that is no character becomes an escape such as <e9>, since patterns and plots fail on it.
as_utf8 <- function(text) {
  if (is.factor(text)) {
    attr(text, "levels") <- as_utf8(levels(text))
  }
  if (is.character(text)) iconv(enc2utf8(text), "UTF-8", "UTF-8", sub = "byte") else text
}

is_text <- function(column) {
  is.character(column) || is.factor(column)
}

# The most distinct values that are taken for a set of groups, though they look like numbers.
few_levels <- 10

# Which strings are decimal numbers and nothing else.
is_plain_number <- function(text) {
  grepl("^\\s*[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?\\s*$", text, useBytes = TRUE)
}

# Which of a column's distinct `values` are a number with only symbols around it, or with a unit.
# A word comes before the number in an id, so there it is a unit only if decimals follow.
is_number_like <- function(values) {
  without <- function(pattern, text) gsub(pattern, "", text, perl = TRUE)
  text <- without("^\\p{L}+[\\h$](?=\\d+[.,]\\d)|<[0-9a-f]{2}>", values)
  number <- "^[^\\p{L}\\d]*\\d[^\\p{L}_/:-]*([eE]\\W?\\d+)?[^\\p{L}\\d]*"
  date_or_range <- "\\d\\. ?\\d{1,2}\\. ?\\d|^(\\(.+,.+\\]|\\[.+,.+[])])$"
  found <- grepl(number, text, perl = TRUE) & !grepl(date_or_range, text, perl = TRUE)
  after <- trimws(without(number, text))
  worded <- found & after != ""
  found & (!worded | are_units(after[worded], text[worded]))
}

# Words after numbers are units if the numbers share them. Among a few values there must be one
# word, after a space, since "10x" and "24h" name groups. So do mixed codes such as "1A" and "2B".
are_units <- function(words, text) {
  kinds <- length(unique(words))
  spaced <- all(grepl("\\d\\h", text, perl = TRUE))
  if (length(text) <= few_levels) {
    return(kinds == 1 && spaced)
  }
  may_be_mixed <- (spaced || any(grepl("\\d[.,]\\d", text))) && !any(grepl("\\d\\d", words))
  kinds == 1 || (may_be_mixed && kinds <= length(text) / 5)
}

# Whether a factor's levels are a few groups or the numbers of clusters, not misread measurements.
# Decimal commas, and marks for a missing value such as "n/a" or "<LOD", show that it was misread.
is_group_factor <- function(column) {
  codes <- as_utf8(levels(droplevels(column)))
  counting <- all(grepl("^[0-9]{1,3}$", codes)) && any(codes %in% 0:1)
  few <- min(if (counting) max_components else few_levels, length(column) / 2)
  misread <- "^\\s*([-0-9.]+,[0-9]+|n\\W?[ad]\\W?|nan|null|none|missing|[-?.]+|[<>#].*)\\s*$"
  length(codes) <= few && !any(grepl(misread, codes, ignore.case = TRUE))
}

# Refuses a column of text that is really one of numbers, which must be neither dropped nor guessed.
check_text_columns <- function(columns, name) {
  for (j in which(vapply(columns, is_numbers_as_text, logical(1)))) {
    values <- as_utf8(as.character(columns[[j]][!is_blank(columns[[j]])]))
    commas <- grep("[0-9],[0-9]", values, value = TRUE)
    example <- c(commas, values[!is_plain_number(values)], values)[1]
    abort_acdc(
      "text",
      "Column {column_labels(names(columns), j)} of `{name}` holds numbers stored as text, such as
       {quoted(example)}.",
      if (length(commas) > 0) {
        'For a decimal comma, read the file with `dec = ","`. Remove a thousands separator.'
      },
      "Make each value a plain number or NA, then use `as.numeric(as.character())`.",
      "If it is an id or a label, remove it."
    )
  }
}

# Numbers may be most of the rows or most of the distinct values, since one word can fill most rows.
is_numbers_as_text <- function(column) {
  if (!is_text(column) || (is.factor(column) && is_group_factor(column))) {
    return(FALSE)
  }
  text <- column[!is_blank(column)]
  text <- as_utf8(as.character(text[spaced_rows(length(text))]))
  values <- unique(text)
  numbers <- is_number_like(values)
  # Classes such as "<50" and ">=50" are labels.
  are_classes <- length(values) %in% 2:few_levels && all(grepl("^[<>\u2264\u2265]", values))
  any(numbers) && !are_classes && max(mean(numbers), mean(text %in% values[numbers])) >= 0.5
}

# Whether a table is one column of text, as a file read with the wrong separator is.
is_lines_of_text <- function(columns) {
  is.list(columns) && length(columns) == 1 && is_text(columns[[1]])
}

check_separator <- function(columns, name) {
  lines <- if (is_lines_of_text(columns)) as.character(utils::head(columns[[1]], 20))
  lines <- lines[!is_blank(lines)]
  patterns <- c("\\t" = "\t.*[0-9]", ";" = ";.*[0-9]", "|" = "\\|.*[0-9]", "," = ",.*,.*[0-9]")
  found <- Filter(function(pattern) all(grepl(pattern, lines, useBytes = TRUE)), patterns)
  if (length(lines) > 0 && length(found) > 0) {
    abort_acdc(
      "type",
      "`{name}` has whole lines of text in its only column.",
      'Read the file with the right separator: `sep = "{names(found)[1]}"`.'
    )
  }
}
