# Pairs the cells of an object with the rows of a result, by their names and their keys.

# The result's row for each cell, or NA.
match_cells <- function(object, result) {
  fitted <- result$data$layout$row_names
  cells <- as_utf8(colnames(object))
  pairs <- comparable_keys(object, result)
  if (!are_unique(fitted) || is.null(cells) || anyDuplicated(cells[cells %in% fitted])) {
    return(match_by_values(pairs, cells, result))
  }
  rows <- match(cells, fitted)
  if (all(is.na(rows))) {
    examples <- paste("has names such as", quoted(c(cells[1], fitted[1])))
    template <- "No cell of `object` is in the result: it %s, and the result %s."
    abort_acdc(
      "labels",
      sprintf(template, examples[1], examples[2]),
      "Cells are matched by name. After `RenameCells()` or `merge()`, run `RunACDC(object)` again."
    )
  }
  for (pair in pairs) {
    same <- are_close(pair$cells, pair$fitted[rows])
    if (isTRUE(mean(same, na.rm = TRUE) > pair$by_chance)) {
      return(replace(rows, same %in% FALSE, NA))
    }
  }
  check_names_suffice(object, result, rows)
  rows
}

# Each kind of key that both have: those of the `cells`, those `fitted`, and the most that could
# agree `by_chance`.
comparable_keys <- function(object, result) {
  adapter <- cell_adapter(object)
  known <- result[["coordinates"]] %||%
    coordinate_keys(result$embedding %||% unnormalised_rows(result))
  pairs <- lapply(if (!is.null(known)) adapter$reductions(object), function(name) {
    list(cells = cell_coordinates(object, adapter, name), fitted = known, by_chance = 0)
  })
  totals <- if (!is.null(result[["cell_totals"]])) adapter$cell_totals(object, result$totals_from)
  pairs <- c(pairs, list(list(cells = totals, fitted = result[["cell_totals"]], by_chance = 0.5)))
  Filter(function(pair) !is.null(pair$cells), pairs)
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
  adapter <- cell_adapter(object)
  first <- restore_rows(given_values(result)[, 1], result$data$layout)[rows]
  is_unrelated <- function(name) {
    is_namesake <- identical(
      colnames(adapter$embedding(object, name))[1],
      feature_names(result$data$layout)[1]
    )
    values <- if (is_namesake) Re(cell_coordinates(object, adapter, name))
    if (is_namesake) isTRUE(abs(stats::cor(values, first, use = "pairwise")) < 0.9)
  }
  has_keys <- !is.null(result[["coordinates"]] %||% result[["cell_totals"]] %||% result$embedding)
  unrelated <- if (!has_keys) unlist(lapply(adapter$reductions(object), is_unrelated))
  if (has_keys || (length(unrelated) > 0 && all(unrelated))) {
    abort_acdc(
      "labels",
      "The cells of `object` have the result's names, but neither its coordinates nor its counts.",
      c(
        "They may be of another sample, with the same barcodes. Run `RunACDC(object)` on them.",
        paste(
          "If they are the same cells, with fewer genes and a new PCA, copy the labels by name:",
          "`object$clusters <- unname(result$classification[colnames(object)])`."
        )
      )
    )
  }
}

# Where names are absent or repeat, the keys must tell the cells apart.
match_by_values <- function(pairs, cells, result) {
  for (pair in pairs) {
    rows <- match_keys(
      list(pair$cells, cells),
      list(pair$fitted, result$data$layout$row_names),
      result
    )
    if (
      !is.null(rows) && sum(!is.na(rows)) > pair$by_chance * min(length(rows), length(pair$fitted))
    ) {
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
