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

# Which strings are what spreadsheets and instruments write in place of a number.
is_missing_mark <- function(text) {
  marks <- "n\\W?[ad]\\W?|nan|null|none|missing|undetermined|bdl|[-?.]+|[<>#] ?[a-z][^>]*"
  grepl(paste0("^\\s*(", marks, ")\\s*$"), text, ignore.case = TRUE, perl = TRUE)
}

# Which of a column's distinct `values` are a number with only symbols around it, or with a unit.
is_number_like <- function(values) {
  # A word comes first in labels and ids too, so there it is a unit only before many decimals.
  prefix <- "^\\p{L}+[\\h$](?=\\d+[.,]\\d)|^\\p{L}{2,3}(?=\\d+[.,]\\d\\d$)"
  text <- if (length(values) > few_levels) sub(prefix, "", values, perl = TRUE) else values
  number <- "^[^\\p{L}\\d]*\\d[^\\p{L}_/:-]*([eE]\\W?\\d+)?"
  date_or_code <- "\\d[/:-]\\d|\\d[_-]\\w|\\d\\. ?\\d{1,2}\\. ?\\d|^(\\(.+,.+\\]|\\[.+,.+[])])$"
  found <- grepl(number, text, perl = TRUE) & !grepl(date_or_code, text, perl = TRUE)
  after <- sub(number, "", text, perl = TRUE)
  worded <- found & grepl("\\p{L}", after, perl = TRUE)
  found & (!worded | are_units(after[worded], text[worded]))
}

# Words after numbers are units if the numbers share them. A few values with no space, such as "6h"
# and "24h", name groups. Mixed capitals, as in "1A" and "2B", are codes, and digits are dates.
are_units <- function(words, text) {
  may_be_mixed <- any(grepl("[a-z]", words)) && !any(grepl("[0-9]{2}", words))
  are_shared <- length(unique(words)) <= max(1, if (may_be_mixed) length(text) / 3)
  are_shared && (length(text) > few_levels || all(grepl("\\d\\h", text, perl = TRUE)))
}

# Whether a factor's levels are a few groups or the numbers of clusters, not misread measurements.
is_group_factor <- function(column) {
  codes <- as_utf8(levels(droplevels(column)))
  counting <- all(grepl("^[0-9]{1,3}$", codes)) && any(codes %in% 0:1)
  few <- min(if (counting) max_components else few_levels, length(column) / 2)
  is_censored <- grepl("^[<>] ?[0-9]", codes) & any(is_plain_number(codes))
  has_comma <- grepl("^[-0-9.]+,[0-9]+$", codes)
  length(codes) <= few && !any(is_censored | has_comma | is_missing_mark(codes))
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
      "Make each value a plain number or NA, skip any rows of titles or units, and use
       `as.numeric(as.character())`. If it is an id or a label, remove it."
    )
  }
}

# Numbers may be most of the rows or most of the distinct values, since one word can fill most rows.
is_numbers_as_text <- function(column) {
  if (!is_text(column) || (is.factor(column) && is_group_factor(column))) {
    return(FALSE)
  }
  text <- column[!is_blank(column)]
  # An escaped byte may be a symbol, such as a currency's.
  text <- gsub("<[0-9a-f]{2}>", "", as_utf8(as.character(text[spaced_rows(length(text))])))
  values <- unique(text)
  values <- values[!is_missing_mark(values)]
  numbers <- is_number_like(values)
  # Classes such as "<50" and ">=50" are labels.
  are_classes <- length(values) %in% 2:few_levels && all(grepl("^[<>\u2264\u2265]", values))
  by_row <- numbers[match(text[text %in% values], values)]
  any(numbers) && !are_classes && (mean(by_row) >= 0.5 || mean(numbers) > 0.5)
}

# Whether a table is one column of text, as a file read with the wrong separator is.
is_lines_of_text <- function(columns) {
  is.list(columns) && length(columns) == 1 && is_text(columns[[1]])
}

check_separator <- function(x, name) {
  lines <- if (is_lines_of_text(x)) as.character(utils::head(x[[1]], 20))
  # `read.csv()` splits a line at a decimal comma, and takes its start for the row's name.
  starts <- if (ncol(x) == 1) utils::head(rownames(x), 20)
  lines <- lines %||% if (all(grepl("[;\t]-?[0-9]+$", starts, useBytes = TRUE))) starts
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
