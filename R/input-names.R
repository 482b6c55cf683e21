# Matches rows or columns by name. Every table or vector that must line up with another comes here.

# The place of each `wanted` name among those `given` in the argument `name`. NULL means that names
# say nothing, so position decides. Any of the `needed` that is absent is refused.
match_by_name <- function(wanted, given, name, line = "row", needed = seq_along(wanted)) {
  if (is.null(wanted) || is.null(given)) {
    return(NULL)
  }
  if (identical(wanted, given)) {
    return(seq_along(wanted))
  }
  places <- match_names(wanted, given)
  if (line == "row" && all(is.na(places)) && any(name_no_rows(wanted), name_no_rows(given))) {
    return(NULL)
  }
  check_all_found(wanted, given, places, needed, name, line)
  if (line == "row") {
    check_repeats_agree(wanted, given, places, name)
  }
  places
}

# Like `match()`, but repeated names pair up in order. A name also matches what `read.csv()` makes
# of it, and a mutation type matches in any spelling.
match_names <- function(wanted, given) {
  names <- lapply(list(wanted, given), function(names) {
    names <- as_utf8(as.character(names))
    types <- if (are_mutation_types(names, 0.5)) standard_types(names)
    replace(replace(names, !is.na(types), types[!is.na(types)]), is.na(names), "")
  })
  places <- match(make.unique(names[[1]], "\r"), make.unique(names[[2]], "\r"))
  if (anyNA(places)) {
    unused <- setdiff(seq_along(given), places)
    mangled <- lapply(list(names[[1]][is.na(places)], names[[2]][unused]), make.names)
    is_clear <- !mangled[[1]] %in%
      c("X", unlist(lapply(mangled, function(own) own[duplicated(own)])))
    places[is.na(places)] <- ifelse(is_clear, unused[match(mangled[[1]], mangled[[2]])], NA)
  }
  places
}

# Whether names identify no rows: R's own 1, 2, 3, or the repeated names that a lookup leaves.
name_no_rows <- function(names) {
  length(unique(names)) < length(names) / 2 || are_row_numbers(names)
}

are_row_numbers <- function(names) {
  identical(names, as.character(seq_along(names)))
}

are_unique <- function(names) {
  !is.null(names) && !anyDuplicated(names)
}

check_all_found <- function(wanted, given, places, needed, name, line) {
  absent <- needed[is.na(places[needed])]
  if (length(absent) > 0) {
    spare <- given[!seq_along(given) %in% places]
    abort_acdc(
      if (line == "row") "labels" else "columns",
      "`{name}` lacks {length(absent)} {quantity(length(absent), line)}{?s}:
       {some(column_labels(wanted, absent))}.",
      if (length(spare) > 0) say("It has {some(ticked(spare), 3)} instead."),
      "Each {line} is matched by name. Correct the names, or if the order is right, remove them."
    )
  }
}

# Rows that share a name can be paired only if nothing was reordered.
check_repeats_agree <- function(wanted, given, places, name) {
  is_shared <- anyDuplicated(wanted) || anyDuplicated(given[given %in% wanted])
  if (is_shared && !identical(places, seq_along(given))) {
    abort_acdc(
      "labels",
      "`{name}` is in another order than the rows, and their names repeat.",
      "Give each row a name of its own, as `make.unique()` does."
    )
  }
}

# Puts a vector, or a table's rows, in the order of the rows that were fitted.
in_row_order <- function(values, layout, name) {
  given <- if (is.null(layout$row_names)) names_of_rows(values)
  if (length(given) > 0 && !are_row_numbers(given) && setequal(given, seq_along(given))) {
    abort_acdc(
      "labels",
      "The names of `{name}` are row numbers in another order, but the data had none.",
      "Put it in the order of the data, and remove its names."
    )
  }
  in_order_of(layout$row_names, values, name)
}

# The same for any `wanted` names.
in_order_of <- function(wanted, values, name) {
  places <- match_by_name(wanted, names_of_rows(values), name)
  if (is.null(places)) values else take_rows(values, places)
}
