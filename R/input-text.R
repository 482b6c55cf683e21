# Text in the input: its encoding, and whether it is labels or numbers that were read wrongly.

# Bytes that are not UTF-8 are taken to be Windows-1252, as Excel writes them.
as_utf8 <- function(text) {
  if (is.factor(text)) {
    attr(text, "levels") <- as_utf8(levels(text))
  } else if (is.character(text) && !all(validUTF8(text))) {
    foreign <- !validUTF8(text)
    text[foreign] <- iconv(text[foreign], "CP1252", "UTF-8", sub = "byte")
  }
  text
}

# Also marks the encoding, so that patterns see characters, not bytes, in any locale.
marked_utf8 <- function(text) {
  `Encoding<-`(as_utf8(as.character(text)), "UTF-8")
}

# Copies the matrix only if a name changes.
with_utf8_names <- function(x) {
  names <- lapply(dimnames(x), as_utf8)
  if (identical(names, as.list(dimnames(x)))) x else `dimnames<-`(x, names)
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

# Which strings are words that spreadsheets and instruments write in place of a number.
is_missing_word <- function(text) {
  pattern <- paste0(
    "^\\s*(n\\.?/?a\\.?|n\\.?d\\.?|nan|null|none|missing|undetermined|not detected|[-?.]+|#.*|",
    "[<>\u2264\u2265].*|(below )?(l?lo[dq]|bdl|blq|oor).{0,2})\\s*$"
  )
  grepl(pattern, text, ignore.case = TRUE, perl = TRUE)
}

# Which strings are digits among signs, separators and symbols, perhaps with a currency before them
# or a unit after. Dates, ranges and codes are not.
is_number_like <- function(text) {
  matches <- function(pattern) grepl(pattern, text, perl = TRUE)
  text <- sub("^(USD|EUR|GBP|CHF|JPY|[A-Z]{1,2}\\$)(?=\\h?[0-9]+[.,][0-9])", "", text, perl = TRUE)
  symbols <- "[^\\p{L}\\p{N}\u00b0]*"
  number <- paste0("^", symbols, "[0-9][^\\p{L}\u00b0_/:-]*([eE][-+\u2212]?[0-9]+)?", symbols)
  date_or_range <- "^\\s*[0-9]{1,4}\\. ?[0-9]{1,2}\\. ?[0-9]|^(\\(.+,.+\\]|\\[.+,.+[])])$"
  numbered <- matches(number) & !matches(date_or_range)
  suffix <- trimws(sub(number, "", text, perl = TRUE))
  worded <- numbered & !suffix %in% c("", "\u00b0")
  numbered & (!worded | are_units(suffix[worded], text[worded]))
}

unit_pattern <- paste0(
  "^([kdcmunp\u00b5\u03bc]?(g|[lL]|m|s|M|mol|Hz|V|W|I?U|Pa|bp|Da|cal)|h|hrs?|min|sec|days?|weeks?|",
  "months?|years?|yrs?|lbs?|oz|ft|mmHg|bpm|ppm|\u00b0\\s?[CF])[23\u00b2\u00b3]?(/.+)?$"
)

# Whether the `suffixes` after the numbers in `text` are units. A few values with no space, such as
# "6h" and "24h", name treatments, and "1A" or "10x" are codes.
are_units <- function(suffixes, text) {
  spaced <- all(grepl("[0-9]\\h[\\p{L}\u00b0]", text, perl = TRUE))
  many <- length(text) > few_levels
  if (all(grepl(unit_pattern, suffixes, perl = TRUE))) {
    return(spaced || many)
  }
  length(unique(suffixes)) == 1 && (spaced || (many && any(grepl("^[0-9]+\\.[0-9]", text))))
}

# Whether a factor's levels are a few groups or the numbers of clusters, not misread measurements.
is_group_factor <- function(column) {
  codes <- marked_utf8(levels(droplevels(column)))
  counting <- all(grepl("^[0-9]{1,3}$", codes)) && any(codes %in% 0:1)
  few <- min(if (counting) max_components else few_levels, length(column) / 2)
  length(codes) <= few && !any(grepl("^[-0-9.]+,[0-9]+$", codes) | is_missing_word(codes))
}

check_text_columns <- function(columns, name) {
  for (j in seq_along(columns)) {
    check_not_numbers(columns[[j]], column_labels(names(columns), j), name)
  }
}

# Refuses a column of text that is really one of numbers, which must be neither dropped nor guessed.
check_not_numbers <- function(column, label, name) {
  may_be_numbers <- is.character(column) || (is.factor(column) && !is_group_factor(column))
  text <- if (may_be_numbers) column[!is_blank(column)]
  if (may_be_numbers && mostly_numbers(marked_utf8(text[spaced_rows(length(text))]))) {
    problem <- sprintf("Column %s of `%s` holds numbers stored as text.", label, name)
    cause <- describe_text_cause(unique(marked_utf8(text)))
    abort_acdc("text", problem, c(cause, "If it is an id or a label, remove it."))
  }
}

# Judges by rows and also by distinct values, since one word may fill most rows.
mostly_numbers <- function(text) {
  values <- unique(text)
  # Classes such as "<50" and ">=50" are labels.
  if (length(values) > 1 && all(grepl("^[<>\u2264\u2265]", values))) {
    return(FALSE)
  }
  numbers <- is_number_like(values)
  words <- !numbers & !is_missing_word(values)
  rows <- tabulate(match(text, values), length(values))
  any(numbers) && (sum(rows[numbers]) >= sum(rows[words]) || sum(numbers) > 5 * sum(words))
}

# Why numbers become text, and the remedy. A cause outranks those after it.
text_causes <- c(
  comma = ': a decimal comma (read the file with `dec = ","`) or a thousands separator (remove it)',
  limit = ", beyond a limit of detection: replace them with a number, or with NA",
  word = ", probably a missing value (give it to the reader's `na.strings`), a heading or a total",
  minus = ', with a typographic minus: replace it with "-"',
  symbol = ": remove the symbols, units or spaces, then use `as.numeric()`",
  other = ", probably from quotes, spaces or a factor: use `as.numeric(as.character())`"
)

# The first of those causes that any value shows, with that value as an example.
describe_text_cause <- function(text) {
  numbers <- is_number_like(text)
  shows <- list(
    comma = numbers & grepl(",", text, fixed = TRUE),
    limit = grepl("^\\s*[<>\u2264\u2265]", text, perl = TRUE),
    word = !numbers,
    minus = grepl("\u2212", text, fixed = TRUE),
    symbol = !is_plain_number(text),
    other = TRUE
  )
  cause <- names(Filter(any, shows))[1]
  paste0("It has values such as ", quoted(text[shows[[cause]]][1]), text_causes[[cause]], ".")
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
    remedy <- sprintf('Read the file with the right separator: `sep = "%s"`.', names(found)[1])
    abort_acdc("type", paste0("`", name, "` has whole lines of text in its only column."), remedy)
  }
}
