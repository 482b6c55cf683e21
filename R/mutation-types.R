# Tables that list mutation types down the rows, and the types' many spellings.

# Each spelling is a pattern, and its replacement is the standard name.
respell <- function(names, spellings) {
  types <- rep(NA_character_, length(names))
  for (pattern in names(spellings)) {
    matched <- grepl(pattern, names, perl = TRUE)
    types[matched] <- sub(pattern, spellings[[pattern]], names[matched], perl = TRUE)
  }
  types
}

# A[C>A]A, the A.C.A.A that R makes of it, ACA>AAA, and C>A:ACA.
substitution_spellings <- c(
  "^(.)(.)(.)(.)$" = "\\1[\\2>\\3]\\4",
  "^(.)(.)(.)\\1(.)\\3$" = "\\1[\\2>\\4]\\3",
  "^(.)(.)(.)\\1(.)$" = "\\3[\\1>\\2]\\4"
)

# 1:Del:C:0, the X1.Del.C.0 that R makes of it, and DEL_C_1_0 or DEL_repeats_5+_0.
indel_spellings <- c(
  "^X?(\\d)DEL([CTRM])(\\d)$" = "\\1:Del:\\2:\\3",
  "^X?(\\d)INS([CTR])(\\d)$" = "\\1:Ins:\\2:\\3",
  "^DEL([CTRM])(?:EPEATS|H)?(\\d)(\\d)$" = "\\2:Del:\\1:\\3",
  "^INS([CTR])(?:EPEATS)?(\\d)(\\d)$" = "\\2:Ins:\\1:\\3"
)

# Only its separator tells the doublet AC>GA from the substitution ACGA. Tools differ in which
# strand they name.
standard_doublets <- function(words) {
  pair <- "^([ACGT])([ACGT]) ([ACGT])([ACGT])$"
  as_given <- respell(words, stats::setNames("\\1\\2>\\3\\4", pair))
  other_strand <- chartr("ACGT", "TGCA", respell(words, stats::setNames("\\2\\1>\\4\\3", pair)))
  ifelse(as_given %in% mutation_layouts$doublets$type, as_given, other_strand)
}

# The standard spelling of each name, or NA.
standard_types <- function(names) {
  words <- toupper(gsub("[^A-Za-z0-9]+", " ", as.character(names), useBytes = TRUE))
  types <- respell(gsub(" ", "", words, fixed = TRUE), c(substitution_spellings, indel_spellings))
  doublets <- standard_doublets(trimws(words))
  types <- ifelse(is.na(doublets), types, doublets)
  replace(types, !types %in% unlist(lapply(mutation_layouts, `[[`, "type")), NA)
}

# Wider contexts and strand labels, such as T:AA[C>A]AA, are mutation types too.
are_mutation_types <- function(names) {
  if (!is.character(names) && !is.factor(names)) {
    return(FALSE)
  }
  names <- utils::head(as.character(names[!is_blank(names)]), 2000)
  typed <- !is.na(standard_types(names)) |
    grepl("[ACGT]>[ACGT]|^[0-9]:(Del|Ins):", names, useBytes = TRUE)
  length(names) > 1 && mean(typed) > 0.9
}

# Turns a table with mutation types down the rows, as the field's tools write it, on its side.
types_to_columns <- function(x, name = "x", sparse = FALSE) {
  if (length(dim(x)) != 2 || ncol(x) == 0) {
    return(x)
  }
  types <- rownames(x)
  if (is.data.frame(x) && are_mutation_types(x[[1]])) {
    x <- as.data.frame(x)
    paired <- has_context_column(x)
    types <- if (paired) paste(x[[1]], x[[2]], sep = ":") else trimws(x[[1]])
    x <- x[-seq_len(1 + paired)]
  }
  if (!are_mutation_types(types)) {
    return(x)
  }
  numbers <- as_numbers(x, name, sparse)
  rownames(numbers) <- types
  check_one_row_a_type(types, numbers, name)
  inform_acdc(
    "transposed",
    paste0("`", name, "` has mutation types in its rows, so it was transposed.")
  )
  Matrix::t(numbers)
}

# A row of totals would be fitted as one more mutation type.
check_one_row_a_type <- function(types, numbers, name) {
  filled <- Matrix::rowSums(!is.na(numbers[, 1, drop = FALSE])) > 0
  stray <- filled & !vapply(types, function(type) are_mutation_types(c(type, type)), logical(1))
  if (any(stray)) {
    abort_acdc(
      "type",
      paste0(
        "`",
        name,
        "` has mutation types in its rows, but also ",
        list_some(quoted(types[stray])),
        "."
      ),
      "Remove rows of totals or headings."
    )
  }
}

# Some tools give the substitution and its context in two columns.
has_context_column <- function(x) {
  ncol(x) > 1 && anyDuplicated(x[[1]]) > 0 && all(grepl("^[ACGT]{3}$", x[[2]], useBytes = TRUE))
}
