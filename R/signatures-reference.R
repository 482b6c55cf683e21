# Reads a catalogue of known signatures, and lines it up with the data.

# A matrix of named signatures by types.
check_reference <- function(reference) {
  if (length(dim(reference)) != 2 || any(dim(reference) == 0)) {
    remedy <- if (is.character(reference)) "Read a file first, as with `read.delim()`."
    abort_argument("reference", "a matrix or data frame of signatures", reference, remedy)
  }
  reference <- suppressMessages(types_to_columns(reference, "reference"), "acdc_message_transposed")
  data <- read_numbers(as_labelled_matrix(reference, "reference"), "reference", sparse = FALSE)
  is_empty <- rowSums(!is.na(data$x)) == 0 & !is_blank(rownames(data$x) %||% "")
  if (any(is_empty)) {
    problem <- say("`reference` has no values for {some(quoted(rownames(data$x)[is_empty]))}.")
    abort_acdc("missing", problem, "Remove what is empty.")
  }
  # Spreadsheets export empty rows and columns.
  data <- without_missing(data, "reference", least_rows = 1)
  if (min(data$x) < 0) {
    remedy <- "Signatures must add up. Set any negative noise in them to 0."
    abort_values("argument", data, data$x < 0, "reference", "negative value", remedy)
  }
  names <- rownames(data$x) %||% character(nrow(data$x))
  names <- ifelse(is_blank(names), data$layout$rows, names)
  if (anyDuplicated(names)) {
    repeated <- some(quoted(unique(names[duplicated(names)])))
    abort_acdc("argument", "`reference` has {repeated} twice.", "Give each signature its own name.")
  }
  `rownames<-`(data$x, names)
}

# Adds the `reference` in the data's own columns, with each signature summing to 1.
with_reference <- function(data, given) {
  check_same_kind(colnames(data$x), colnames(given))
  # SigProfiler counts a few kinds of indel that COSMIC's signatures leave out.
  is_further <- grepl(further_indels, colnames(data$x) %||% "", ignore.case = TRUE) &
    is.na(match_names(colnames(data$x) %||% "", colnames(given)))
  if (any(is_further)) {
    further <- some(input_column_labels(data, is_further))
    inform_acdc("left_out", "Left out the indels that `reference` does not count: {further}.")
    data <- keep_columns(data, !is_further)
  }
  reference <- read_reference(given, data$layout)
  warn_absent_types(colnames(given), colnames(data$x))
  empty <- rowSums(reference) == 0
  if (any(empty)) {
    abort_acdc(
      "argument",
      "{some(quoted(rownames(reference)[empty]))} of `reference` {quantity(sum(empty))}{?is/are}
       zero in every column of `x`.",
      "Remove {quantity(sum(empty))}{?it/them} from `reference`."
    )
  }
  replace(data, "reference", list(reference / rowSums(reference)))
}

check_same_kind <- function(fitted, known) {
  kind_of <- function(names) {
    holds <- function(set) {
      isTRUE(mean(standard_types(utils::head(names, 2000)) %in% set$type) > 0.5)
    }
    names(Filter(holds, mutation_type_sets))
  }
  kinds <- c(kind_of(fitted), kind_of(known))
  if (length(unique(kinds)) == 2) {
    problem <- say("`x` counts {kinds[1]}, but `reference` has {kinds[2]}.")
    abort_acdc("columns", problem, "Give the signatures of {kinds[1]}.")
  }
}

# A table of the mutations that were seen lacks the types that were not, though their zeros are
# evidence.
warn_absent_types <- function(known, fitted) {
  absent <- if (!is.null(known) && !is.null(fitted)) known[is.na(match_names(known, fitted))]
  if (length(absent) > 0) {
    warn_acdc(
      "columns",
      "`x` lacks {length(absent)} of the types in `reference`, so only the others are fitted:
       {some(ticked(absent), 3)}.",
      "If those were looked for but never seen, add them to `x` as zeros."
    )
  }
}
