# The `layout` records which `rows` and `columns` of the user's table are in `data$x`, so that
# results and messages can refer to that table. `turned` is TRUE if it was transposed.

keep_columns <- function(data, keep) {
  data$x <- data$x[, keep, drop = FALSE]
  data$layout$columns <- data$layout$columns[keep]
  data$unanswered <- data[["unanswered"]][, keep, drop = FALSE]
  data$profile <- if (!is.null(data[["profile"]])) lapply(data$profile, `[`, keep)
  data$moments <- if (!is.null(data[["moments"]])) lapply(data$moments, `[`, keep)
  data
}

keep_rows <- function(data, keep) {
  data$x <- data$x[keep, , drop = FALSE]
  data$layout$rows <- data$layout$rows[keep]
  data$unanswered <- data[["unanswered"]][keep, , drop = FALSE]
  data
}

# For each row of the input, its place among the rows in use, or NA.
places_in_use <- function(layout) {
  match(seq_len(layout$n_rows), layout$rows)
}

# Expands a vector or matrix over the rows in use to all rows of the input, with NA for the others.
restore_rows <- function(values, layout) {
  if (length(layout$rows) < layout$n_rows) {
    values <- take_rows(values, places_in_use(layout))
  }
  names <- layout$row_names
  if (is.matrix(values)) `rownames<-`(values, names) else stats::setNames(values, names)
}

# The names of the columns in use, with V1, V2 and so on for those that have none.
feature_names <- function(layout) {
  names <- layout$column_names[layout$columns] %||% rep("", length(layout$columns))
  ifelse(is.na(names) | names == "", paste0("V", layout$columns), names)
}

# What a "row" or "column" of `data$x` is in the user's table.
input_noun <- function(data, line) {
  if (isTRUE(data$layout$turned)) setdiff(c("row", "column"), line) else line
}

# A quoted name, or else a number, for each of these columns of `data$x`.
input_column_labels <- function(data, which) {
  column_labels(data$layout$column_names, data$layout$columns[which])
}

# The same for rows, which go by number unless they were the user's columns.
input_row_labels <- function(data, which) {
  rows <- data$layout$rows[which]
  if (isTRUE(data$layout$turned)) column_labels(data$layout$row_names, rows) else rows
}

# Such as "2 rows".
input_count <- function(data, line, n) {
  say("{n} {quantity(n, input_noun(data, line))}{?s}")
}

# Such as "columns `a` and `b`".
named_columns <- function(names, positions) {
  say("column{?s} {some(column_labels(names, positions))}")
}

input_columns <- function(data, which) {
  named_columns(data$layout$column_names, data$layout$columns[which])
}

# Such as "rows 7 (`s7`) and 9 (`s9`)".
input_rows <- function(data, which) {
  labels <- input_row_labels(data, which)
  if (!isTRUE(data$layout$turned) && !is.null(data$layout$row_names)) {
    labels <- paste0(labels, " (", ticked(data$layout$row_names[labels]), ")")
  }
  say("{quantity(length(labels), input_noun(data, 'row'))}{?s} {some(labels)}")
}

# All values of a dense matrix, or the non-zero ones of a sparse one.
stored_values <- function(x) {
  if (is.matrix(x)) x else x@x
}

# The `row` and `column` of each stored value that is `flagged`.
locate_values <- function(x, flagged) {
  offsets <- which(flagged) - 1
  if (is.matrix(x)) {
    list(row = offsets %% nrow(x) + 1, column = offsets %/% nrow(x) + 1)
  } else {
    list(row = x@i[offsets + 1] + 1, column = findInterval(offsets, x@p))
  }
}

# Refuses the stored values that are `bad`, and says where the first is in the user's table.
abort_values <- function(cause, data, bad, name, kind, remedy) {
  turned <- isTRUE(data$layout$turned)
  places <- locate_values(data$x, bad)
  first <- which.min(if (turned) places$column else places$row)
  row <- as_words(input_row_labels(data, places$row[first]))
  column <- as_words(input_column_labels(data, places$column[first]))
  place <- if (turned) {
    say("row {as_words(data$layout$columns[places$column[first]])}, column {row} (type {column})")
  } else {
    say("row {row}, column {column}")
  }
  value <- format(stored_values(data$x)[which(bad)[first]], digits = 15)
  count <- say("{sum(bad)} {quantity(sum(bad), kind)}{?s}")
  abort_acdc(cause, "`{name}` has {count}. The first is {value}, in {place}.", remedy)
}
