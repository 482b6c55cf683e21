# Between the rows and columns that were used, and those that the user gave.

# Gives values for the used rows their places among all rows of the input.
restore_rows <- function(values, layout) {
  places <- if (length(layout$rows) < layout$n_rows) match(seq_len(layout$n_rows), layout$rows)
  if (is.matrix(values)) {
    if (!is.null(places)) {
      values <- values[places, , drop = FALSE]
    }
    rownames(values) <- layout$row_names
    return(values)
  }
  stats::setNames(if (is.null(places)) values else values[places], layout$row_names)
}

feature_names <- function(layout) {
  names <- layout$column_names[layout$columns] %||% rep("", length(layout$columns))
  ifelse(is.na(names) | names == "", paste0("V", layout$columns), names)
}

# Puts a vector in the order of the rows, if both have names.
in_row_order <- function(values, layout) {
  names <- layout$row_names
  if (!is.null(names) && !anyDuplicated(names) && all(names %in% names(values))) {
    values[names]
  } else {
    values
  }
}

# The same, but names that match only in part, and in another order, are refused.
by_row <- function(values, layout, name) {
  values <- in_row_order(values, layout)
  wanted <- layout$row_names
  places <- match(wanted, names(values))
  if (!anyDuplicated(wanted) && any(places != seq_along(places), na.rm = TRUE)) {
    abort_acdc(
      "labels",
      paste0("`", name, "` has nothing named ", list_some(quoted(wanted[is.na(places)]), 3), "."),
      "It is matched with the rows by name. Correct its names, or remove them."
    )
  }
  values
}
