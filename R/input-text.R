# Text in the input: its encoding, and whether it is labels or numbers that were read wrongly.

# Bytes that are not UTF-8 are taken to be Windows-1252, as Excel writes them.
as_utf8 <- function(text) {
  if (is.factor(text)) {
    return(`attr<-`(text, "levels", as_utf8(levels(text))))
  }
  if (!is.character(text) || all(validUTF8(text))) {
    return(text)
  }
  foreign <- !validUTF8(text)
  text[foreign] <- iconv(text[foreign], "CP1252", "UTF-8", sub = "byte")
  text
}

with_utf8_names <- function(x) {
  names <- lapply(dimnames(x), as_utf8)
  if (!identical(names, as.list(dimnames(x)))) {
    dimnames(x) <- names
  }
  x
}

is_text <- function(column) {
  is.character(column) || is.factor(column)
}

plain_number <- "^\\s*[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?\\s*$"

# Words that spreadsheets and instruments write in place of a number.
missing_words <- paste0(
  "^\\s*(n\\.?/?a\\.?|n\\.?d\\.?|nan|null|none|missing|undetermined|not detected|[-?.]+|#.*|",
  "[<>\u2264\u2265].*|(below )?(l?lo[dq]|bdl|blq|oor).{0,2})\\s*$"
)

measurement_units <- paste0(
  "^([kdcmunp\u00b5\u03bc]?(g|[lL]|m|s|M|mol|Hz|V|W|I?U|Pa|bp|Da|cal)|h|hrs?|min|sec|days?|weeks?|",
  "months?|years?|yrs?|lbs?|oz|ft|mmHg|bpm|ppm|\u00b0\\s?[CF])[23\u00b2\u00b3]?(/.+)?$"
)

# Digits among signs, separators and symbols, perhaps with a unit. Dates, ranges and codes are not.
is_number_like <- function(text) {
  matches <- function(pattern, text) grepl(pattern, text, perl = TRUE)
  text <- sub("^(USD|EUR|GBP|CHF|JPY|[A-Z]{1,2}\\$)(?=\\h?[0-9]+[.,][0-9])", "", text, perl = TRUE)
  symbols <- "[^\\p{L}\\p{N}\u00b0]*"
  number <- paste0("^", symbols, "[0-9][^\\p{L}\u00b0_/:-]*([eE][-+\u2212]?[0-9]+)?", symbols)
  date_or_range <- "^\\s*[0-9]{1,4}\\. ?[0-9]{1,2}\\. ?[0-9]|^(\\(.+,.+\\]|\\[.+,.+[])])$"
  numbered <- matches(number, text) & !matches(date_or_range, text)
  suffix <- trimws(sub(number, "", text, perl = TRUE))
  worded <- numbered & !suffix %in% c("", "\u00b0")
  numbered & (!worded | are_units(suffix[worded], text[worded]))
}

# A few values such as "6h" and "24h" name treatments, and "1A" or "10x" are codes.
are_units <- function(suffixes, text) {
  spaced <- all(grepl("[0-9]\\h[\\p{L}\u00b0]", text, perl = TRUE))
  many <- length(text) > few_levels
  if (all(grepl(measurement_units, suffixes, perl = TRUE))) {
    return(spaced || many)
  }
  length(unique(suffixes)) == 1 && (spaced || (many && any(grepl("^[0-9]+\\.[0-9]", text))))
}

few_levels <- 10

# Whether a factor is a few groups, or the numbers of clusters, and not numbers that were misread.
is_coded <- function(column) {
  if (!is.factor(column)) {
    return(FALSE)
  }
  codes <- marked_utf8(levels(droplevels(column)))
  counting <- all(grepl("^[0-9]{1,3}$", codes)) && any(codes %in% 0:1)
  few <- min(if (counting) max_components else few_levels, length(column) / 2)
  misread <- grepl("^[-0-9.]+,[0-9]+$", codes) | grepl(missing_words, codes, TRUE, perl = TRUE)
  length(codes) <= few && !any(misread)
}

# Patterns then see characters, not bytes, in any locale.
marked_utf8 <- function(text) {
  `Encoding<-`(as_utf8(as.character(text)), "UTF-8")
}

# Stops if a column of text is really one of numbers, which must be neither dropped nor guessed.
check_not_numbers <- function(column, label, name) {
  if (!is_text(column) || is_coded(column)) {
    return(invisible())
  }
  text <- column[!is_blank(column)]
  if (!mostly_numbers(marked_utf8(text[spaced_rows(length(text))]))) {
    return(invisible())
  }
  abort_acdc(
    "text",
    paste0("Column ", label, " of `", name, "` holds numbers stored as text."),
    c(text_cause(unique(marked_utf8(text))), "If it is an id or a label, remove it.")
  )
}

# By its rows, or by its distinct values, since one word may stand in most rows.
mostly_numbers <- function(text) {
  values <- unique(text)
  # Classes such as "<50" and ">=50".
  if (length(values) > 1 && all(grepl("^[<>\u2264\u2265]", values))) {
    return(FALSE)
  }
  numbers <- is_number_like(values)
  words <- !numbers & !grepl(missing_words, values, ignore.case = TRUE, perl = TRUE)
  rows <- tabulate(match(text, values), length(values))
  any(numbers) && (sum(rows[numbers]) >= sum(rows[words]) || sum(numbers) > 5 * sum(words))
}

text_cause <- function(text) {
  example <- function(which, cause) paste0("It has values such as ", quoted(text[which][1]), cause)
  numbers <- is_number_like(text)
  commas <- numbers & grepl(",", text, fixed = TRUE)
  limits <- grepl("^\\s*[<>\u2264\u2265]", text, perl = TRUE)
  decorated <- numbers & !grepl(plain_number, text)
  if (any(commas)) {
    example(
      commas,
      ": a decimal comma (read the file with `dec = \",\"`) or a thousands separator (remove it)."
    )
  } else if (any(limits)) {
    example(limits, ", beyond a limit of detection: replace them with a number, or with NA.")
  } else if (any(!numbers)) {
    example(
      !numbers,
      ", probably a missing value (give it to the reader's `na.strings`), a heading or a total."
    )
  } else if (any(grepl("\u2212", text, fixed = TRUE))) {
    example(
      grepl("\u2212", text, fixed = TRUE),
      ", with a typographic minus: replace it with \"-\"."
    )
  } else if (any(decorated)) {
    example(decorated, ": remove the symbols, units or spaces, then use `as.numeric()`.")
  } else {
    example(1, ", probably from quotes, spaces or a factor: use `as.numeric(as.character())`.")
  }
}

# A file read with the wrong separator has each line in one cell.
is_lines_of_text <- function(columns) {
  is.list(columns) && length(columns) == 1 && is_text(columns[[1]])
}

check_separator <- function(columns, name) {
  if (!is_lines_of_text(columns)) {
    return(invisible())
  }
  lines <- as.character(utils::head(columns[[1]], 20))
  lines <- lines[!is_blank(lines)]
  marks <- c("\\t" = "\t.*[0-9]", ";" = ";.*[0-9]", "|" = "\\|.*[0-9]", "," = ",.*,.*[0-9]")
  found <- vapply(marks, function(mark) all(grepl(mark, lines, useBytes = TRUE)), logical(1))
  if (length(lines) > 0 && any(found)) {
    abort_acdc(
      "type",
      paste0("`", name, "` has whole lines of text in its only column."),
      paste0("Read the file with the right separator: `sep = \"", names(marks)[found][1], "\"`.")
    )
  }
}
