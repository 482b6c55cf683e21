# The 96 single-base substitution types, and tables that list them down the rows.

substitutions <- c("C>A", "C>G", "C>T", "T>A", "T>C", "T>G")

# In the order of the field's plots.
mutation_types <- function() {
  bases <- c("A", "C", "G", "T")
  parts <- expand.grid(after = bases, before = bases, change = substitutions)
  paste0(parts$before, "[", parts$change, "]", parts$after)
}

# The standard spelling of each name, or NA. It knows A[C>A]A, the A.C.A.A that R makes of it,
# ACA>AAA, and C>A:ACA.
standard_types <- function(names) {
  letters <- toupper(gsub("[^A-Za-z0-9]", "", as.character(names), useBytes = TRUE))
  spellings <- c(
    "^(.)(.)(.)(.)$" = "\\1[\\2>\\3]\\4",
    "^(.)(.)(.)\\1(.)\\3$" = "\\1[\\2>\\4]\\3",
    "^(.)(.)(.)\\1(.)$" = "\\3[\\1>\\2]\\4"
  )
  types <- rep(NA_character_, length(letters))
  for (pattern in names(spellings)) {
    matched <- grepl(pattern, letters, perl = TRUE)
    types[matched] <- sub(pattern, spellings[[pattern]], letters[matched], perl = TRUE)
  }
  replace(types, !types %in% mutation_types(), NA)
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
