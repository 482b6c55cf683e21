# Pairs the cells of an object with the rows of a result, by their names and their keys.

# The result's row for each cell, or NA.
match_cells <- function(object, result) {
  fitted <- result$data$layout$row_names
  cells <- cell_names(object)
  pairs <- comparable_keys(object, result)
  if (!are_unique(fitted) || is.null(cells) || anyDuplicated(cells[cells %in% fitted])) {
    return(match_by_values(pairs, cells, result))
  }
  rows <- match(cells, fitted)
  if (all(is.na(rows))) {
    abort_acdc(
      "labels",
      "No cell of `object` is in the result: it has names such as {quoted(cells[1])}, and the result
       such as {quoted(fitted[1])}.",
      "Cells are matched by name. After `RenameCells()` or `merge()`, run `RunACDC(object)` again."
    )
  }
  for (pair in pairs) {
    same <- are_close(pair$read() %||% NA, pair$fitted[rows])
    if (isTRUE(mean(same, na.rm = TRUE) > pair$by_chance)) {
      return(replace(rows, same %in% FALSE, NA))
    }
  }
  check_names_suffice(object, result, rows)
  rows
}

# Each kind of key that the result has: those `fitted`, the most that could agree `by_chance`, and a
# function to `read` the object's own, or NULL. Totals come last, since they may read counts.
comparable_keys <- function(object, result) {
  adapter <- cell_adapter(object)
  known <- result[["coordinates"]] %||%
    coordinate_keys(result$embedding %||% unnormalised_rows(result))
  # The reduction that agrees most goes first, or else the result's own. Integration leaves its
  # reference sample as it was, so the PCA may agree for those cells alone.
  reductions <- adapter$reductions(object)
  coordinates <- lapply(reductions, function(name) cell_coordinates(object, adapter, name))
  agreeing <- vapply(coordinates, function(keys) sum(!is.na(keys) & keys %in% known), numeric(1))
  coordinates <- coordinates[order(-agreeing, !reductions %in% result[["reduction"]])]
  as_pair <- function(keys) list(read = function() keys, fitted = known, by_chance = 0)
  read_totals <- function() cell_totals(object, adapter, result$totals_from)
  totals <- list(read = read_totals, fitted = result[["cell_totals"]], by_chance = 0.5)
  Filter(function(pair) !is.null(pair$fitted), c(lapply(coordinates, as_pair), list(totals)))
}

# The fitted rows as they were given, if the result still has them so.
unnormalised_rows <- function(result) {
  if (has_spatial_clusters(result) && is.null(result$data$normalisation)) {
    restore_rows(result$data$x, result$data$layout)
  }
}

# Names must do for the result of a plain table, unless the object has its first column, with other
# values. A result that has keys is of other cells if none agreed.
check_names_suffice <- function(object, result, rows) {
  has_keys <- !is.null(result[["coordinates"]] %||% result[["cell_totals"]] %||% result$embedding)
  if (has_keys || contradicts_first_column(object, result, rows)) {
    abort_acdc(
      "labels",
      "The cells of `object` have the result's names, but neither its coordinates nor its counts.",
      "They may be of another sample, with the same barcodes. Run `RunACDC(object)` on them.",
      "If they are the same cells, with fewer genes and a new PCA, copy the labels by name:
       `object$clusters <- unname(result$classification[colnames(object)])`."
    )
  }
}

# Whether some reductions start with the result's first column by name, and none with its values.
contradicts_first_column <- function(object, result, rows) {
  adapter <- cell_adapter(object)
  layout <- result$data$layout
  starts_alike <- function(name) {
    identical(colnames(adapter$embedding(object, name))[1], feature_names(layout)[1])
  }
  is_unrelated <- function(name) {
    fitted <- restore_rows(given_values(result)[, 1], layout)[rows]
    values <- Re(cell_coordinates(object, adapter, name))
    isTRUE(abs(stats::cor(values, fitted, use = "pairwise")) < 0.9)
  }
  namesakes <- Filter(starts_alike, adapter$reductions(object))
  length(namesakes) > 0 && all(vapply(namesakes, is_unrelated, logical(1)))
}

# Where names are absent or repeat, the keys must tell the cells apart.
match_by_values <- function(pairs, cells, result) {
  for (pair in pairs) {
    keys <- pair$read()
    known <- list(pair$fitted, result$data$layout$row_names)
    rows <- if (!is.null(keys)) match_keys(list(keys, cells), known, result)
    if (sum(!is.na(rows)) > pair$by_chance * min(length(rows), length(pair$fitted))) {
      return(rows)
    }
  }
  abort_acdc(
    "labels",
    "The cells' names are absent or repeat, and their values do not tell which is which.",
    "Give each cell a name of its own, as `make.unique()` does, and run `RunACDC(object)` again."
  )
}

# Each side is a list of the cells' keys and their names. NULL if cells with the same key and name
# had different results.
match_keys <- function(wanted, known, result) {
  if (identical(wanted, known)) {
    return(seq_along(known[[1]]))
  }
  has_names <- !is.null(wanted[[2]]) && !is.null(known[[2]])
  with_name <- function(side) {
    name <- if (has_names) match(side[[2]], known[[2]]) else 0
    complex(real = match(side[[1]], known[[1]]), imaginary = name)
  }
  keys <- with_name(known)
  outcomes <- row_outcomes(result)
  if (identical(outcomes[match(keys, keys), , drop = FALSE], outcomes)) {
    match(with_name(wanted), keys)
  }
}
