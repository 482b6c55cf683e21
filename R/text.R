# Sentences from templates, and the values, numbers and lists inside them.

# Fills in cli templates, such as "{n} row{?s} of {names}". Numbers are formatted, a vector becomes
# "a, b and c", and NULL becomes nothing. A template may run over several lines.
say <- function(templates, env = parent.frame()) {
  fill <- function(template) {
    cli::pluralize(gsub("\\s+", " ", template), .envir = env, .transformer = as_quantity)
  }
  if (length(templates) > 0) vapply(templates, fill, "", USE.NAMES = !is.null(names(templates)))
}

# What `{code}` stands for: the number by which cli picks a plural, with the words to show.
as_quantity <- function(code, env) {
  value <- glue::identity_transformer(code, env)
  if (inherits(value, "acdc_quantity")) {
    value
  } else if (is.numeric(value) && length(value) == 1) {
    is_count <- isTRUE(value == round(value) && abs(value) < 1e15)
    quantity(value, if (is_count) big_number(value) else short_number(value))
  } else {
    quantity(length(value), listed(value))
  }
}

# With no `words`, it only sets the plural of what follows.
quantity <- function(number, words = "") {
  structure(as.double(number), words = words, class = "acdc_quantity")
}

#' @export
as.character.acdc_quantity <- function(x, ...) {
  attr(x, "words")
}

listed <- function(x, last = " and ") {
  c(cli::ansi_collapse(as_words(x), last = last), "")[1]
}

# The first few, and then such as "3 more".
some <- function(x, most = 6) {
  c(as_words(utils::head(x, most)), if (length(x) > most) say("{length(x) - most} more"))
}

# Numbers in a list get no commas of their own.
as_words <- function(x) {
  if (is.double(x)) vapply(x, format, "", digits = 15, scientific = 8) else as_utf8(as.character(x))
}

quoted <- function(x, mark = "\"") {
  ifelse(is.na(x), "NA", paste0(mark, as_utf8(x), mark))
}

ticked <- function(x) {
  quoted(x, "`")
}

capitalised <- function(x) {
  paste0(toupper(substr(x, 1, 1)), substring(x, 2))
}

# `name`, with a number after it if it is `taken`.
unused_name <- function(name, taken, separator) {
  utils::tail(make.unique(c(taken, name), separator), 1)
}

# For a plot, where a long name would cover its neighbours.
shortened <- function(x, most = 12) {
  x <- as.character(x)
  ifelse(nchar(x) > most, paste0(substr(x, 1, most - 2), ".."), x)
}

# In full, with thousands marked. Under a decimal comma (`OutDec`) they are left unmarked.
big_number <- function(n) {
  format(n, big.mark = if (getOption("OutDec") == ".") "," else "", scientific = FALSE, trim = TRUE)
}

# To three significant digits.
short_number <- function(x) {
  vapply(x, format, character(1), digits = 3)
}

percent <- function(share) {
  ifelse(share > 0 & share <= 0.005, "<1%", paste0(round(100 * share), "%"))
}

# Such as "1 to 5" or "2, 4 and 8".
describe_range <- function(k) {
  k <- sort(unique(k))
  if (length(k) > 2 && all(diff(k) == 1)) paste(min(k), "to", max(k)) else listed(some(k, 12))
}

describe_span <- function(from, to) {
  endless <- if (from > 0) "every rho above {from}" else "every rho"
  say(if (is.finite(to)) "rho from {from} to {to}" else endless)
}

# Returns NULL, not an empty string, if there are no clauses.
join_clauses <- function(..., by = "; ") {
  if (length(c(...)) > 0) paste(c(...), collapse = by)
}

# Columns by name where they have one, and by number otherwise.
column_labels <- function(names, positions) {
  names <- names[positions] %||% rep("", length(positions))
  ifelse(is.na(names) | names == "", positions, quoted(names, "`"))
}
