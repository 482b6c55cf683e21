# Pieces of sentences.

describe_value <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (!is.atomic(x) || is.object(x) || !is.null(dim(x))) {
    return(paste0("an object of class <", class(x)[1], ">"))
  }
  if (length(x) == 0) {
    return("an empty vector")
  }
  list_some(if (is.character(x)) quoted(x) else as.character(x))
}

quoted <- function(x, mark = "\"") {
  ifelse(is.na(x), "NA", paste0(mark, as_utf8(x), mark))
}

capitalised <- function(x) {
  paste0(toupper(substr(x, 1, 1)), substring(x, 2))
}

# For a plot, where a long name would cover its neighbours.
shortened <- function(x, most = 12) {
  x <- as.character(x)
  ifelse(nchar(x) > most, paste0(substr(x, 1, most - 2), ".."), x)
}

list_some <- function(x, most = 6) {
  shown <- paste(utils::head(x, most), collapse = ", ")
  if (length(x) > most) paste(shown, "and", length(x) - most, "more") else shown
}

list_all <- function(x) {
  paste(toString(x[-length(x)]), "and", x[length(x)])
}

count_of <- function(n, noun, plural = paste0(noun, "s")) {
  paste(big_number(n), if (n == 1) noun else plural)
}

# Numbers follow `OutDec`, as R's tables and axes do. Beside decimal commas, thousands are unmarked.
big_number <- function(n) {
  format(n, big.mark = if (getOption("OutDec") == ".") "," else "", scientific = FALSE, trim = TRUE)
}

short_number <- function(x) {
  vapply(x, format, character(1), digits = 3)
}

percent <- function(share) {
  paste0(round(100 * share), "%")
}

describe_range <- function(k) {
  k <- sort(unique(k))
  if (length(k) > 2 && all(diff(k) == 1)) paste(min(k), "to", max(k)) else list_some(k, 12)
}

# Columns by name where they have one, and by number otherwise.
column_labels <- function(names, positions) {
  names <- names[positions] %||% rep("", length(positions))
  ifelse(is.na(names) | names == "", positions, quoted(names, "`"))
}
