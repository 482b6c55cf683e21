# Pairs the cells of an object with the rows of a result. Names do that, unless they are absent or
# repeat, as barcodes do across samples. Then the cells' own values tell them apart.

# The result's row for each cell, or NA.
match_cells <- function(object, result) {
  fitted <- result$data$layout$row_names
  cells <- as_utf8(colnames(object))
  if (!are_unique(fitted) || is.null(cells) || anyDuplicated(cells[cells %in% fitted])) {
    return(match_by_values(object, result))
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
  if (inherits(object, "Seurat") || identical(cells, fitted)) {
    return(rows)
  }
  replace(rows, barcode_collisions(object, result, rows), NA)
}

# The cells that have a fitted cell's barcode but other coordinates, and so are of another sample.
# They are found only if the object still has the result's embedding. Seurat allows no such cells.
barcode_collisions <- function(object, result, rows) {
  known <- coordinate_keys(result$embedding)[rows]
  for (values in if (!is.null(known)) reduction_keys(object)) {
    if (any(values == known, na.rm = TRUE)) {
      return(which(values != known))
    }
  }
  integer()
}

# The cells' keys in each of the object's reductions.
reduction_keys <- function(object) {
  adapter <- cell_adapter(object)
  lapply(adapter$reductions(object), function(name) {
    coordinate_keys(adapter$embedding(object, name))
  })
}

# Matches by a key for each cell: its weighted total of the fitted features, or its coordinates.
match_by_values <- function(object, result) {
  fitted <- result$data$layout$row_names
  cells <- as_utf8(colnames(object))
  known <- result[["cell_totals"]] %||%
    coordinate_keys(result$embedding %||% unnormalised_rows(result))
  options <- if (is.null(result[["cell_totals"]])) {
    reduction_keys(object)
  } else if (!inherits(object, "Seurat")) {
    list(cell_totals(object, result$assay, result$data$layout$column_names))
  }
  for (values in if (!is.null(known)) Filter(Negate(is.null), options)) {
    rows <- match_keys(list(values, cells), list(known, fitted), result)
    if (!is.null(rows)) {
      return(rows)
    }
  }
  match_by_position(cells, ncol(object), result)
}

# The last resort, for a result of a plain matrix that the object does not hold.
match_by_position <- function(cells, count, result) {
  layout <- result$data$layout
  from_object <- !is.null(result[["cell_totals"]] %||% result$embedding)
  if (from_object || count != layout$n_rows || !identical(cells, layout$row_names)) {
    abort_acdc(
      "labels",
      "The cells' names are absent or repeat, and their values do not tell which is which.",
      "Give each cell a name of its own, as `make.unique()` does, and run `RunACDC(object)` again."
    )
  }
  warn_acdc(
    "labels",
    "The cells' names are absent or repeat, so they were matched with the result by position.",
    "If any were reordered since the fit, the labels are wrong: run `RunACDC(object)` again."
  )
  seq_len(count)
}

# The first two columns, as one complex key a row that `match()` compares exactly.
coordinate_keys <- function(x) {
  if (!is.null(x)) complex(real = x[, 1], imaginary = x[, min(2, ncol(x))])
}

# The fitted rows as they were given, if the result still has them so.
unnormalised_rows <- function(result) {
  if (is_mixture(result) && is.null(result$data$normalisation)) {
    restore_rows(result$data$x, result$data$layout)
  }
}

# A key for each cell: a weighted total of up to 500 of the `features`. The weights are uneven,
# since plain totals of counts would often tie.
cell_totals <- function(object, assay, features) {
  assay <- if (isTRUE(assay %in% SummarizedExperiment::assayNames(object))) assay else 1L
  values <- read_assay(object, assay)
  rows <- match(features, as_utf8(rownames(values)), nomatch = 0)
  rows <- if (any(rows > 0)) rows[rows > 0] else seq_len(nrow(values))
  values <- in_memory(values[rows[spaced_rows(length(rows), 500)], , drop = FALSE], "object", TRUE)
  as.double(Matrix::colSums(values * log1p(seq_len(nrow(values))), na.rm = TRUE))
}

# Each side is a list of the cells' keys and their names. NULL if no cell matches, or if cells with
# the same key and name had different results.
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
  rows <- match(with_name(wanted), keys)
  outcomes <- unname(as.matrix(result$classification %||% result$scores))
  twins <- outcomes[match(keys, keys), , drop = FALSE]
  if (!all(is.na(rows)) && identical(twins, outcomes)) rows
}
