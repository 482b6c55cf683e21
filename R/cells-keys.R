# Keys that tell cells apart, since every sample draws on the same barcodes: each cell's first two
# `coordinates`, and `cell_totals` of its counts, which outlast a new PCA.

cell_key_fields <- c("coordinates", "cell_totals")

# Gives the result the keys of its `cells`, as the object has them now.
with_cell_keys <- function(result, object, adapter, cells) {
  reductions <- adapter$reductions(object)
  reduction <- utils::head(intersect(c(result[["reduction"]], reductions), reductions), 1)
  coordinates <- if (length(reduction) > 0) cell_coordinates(object, adapter, reduction)[cells]
  basis <- adapter$totals_basis(object, result[["assay"]])
  totals <- adapter$cell_totals(object, basis)[cells]
  # Totals that most cells share tell nothing.
  is_telling <- length(unique(totals)) > min(length(cells) / 2, 100)
  keys <- list(coordinates, if (is_telling) totals, if (is_telling) basis)
  replace(result, c(cell_key_fields, "totals_from"), keys)
}

# Each cell's key in a reduction, or NA if it has none there.
cell_coordinates <- function(object, adapter, reduction) {
  values <- adapter$embedding(object, reduction)
  keys <- coordinate_keys(values)
  if (nrow(values) < ncol(object)) keys[match(colnames(object), rownames(values))] else keys
}

# The first two columns, as one complex key a row that `match()` compares exactly.
coordinate_keys <- function(x) {
  if (length(x) > 0) complex(real = x[, 1], imaginary = x[, min(2, ncol(x))])
}

# Each column's total, with uneven weights, since plain totals of counts would often tie.
weighted_totals <- function(values) {
  as.double(Matrix::colSums(values * log1p(seq_len(nrow(values))), na.rm = TRUE))
}

most_totalled_features <- 500

# Those totals over some of the `features`, or of all rows. NULL if `values` lacks any of them.
totals_of_features <- function(values, features) {
  rows <- if (is.null(features)) {
    seq_len(nrow(values))
  } else {
    match(features, as_utf8(rownames(values)))
  }
  if (length(rows) > 0 && !anyNA(rows)) {
    rows <- rows[spaced_rows(length(rows), most_totalled_features)]
    weighted_totals(in_memory(values[rows, , drop = FALSE], "object", sparse = TRUE))
  }
}

# Seurat has each cell's total and number of features in two `columns`, so no counts are read.
totals_in_metadata <- function(metadata, columns) {
  if (!is.null(columns) && all(columns %in% names(metadata))) {
    coordinate_keys(do.call(cbind, metadata[columns]))
  }
}

totals_as_in_seurat <- function(counts) {
  coordinate_keys(cbind(Matrix::colSums(counts), Matrix::colSums(counts > 0)))
}

# Equal but for rounding, and for the signs of a PCA, which differ between machines.
are_close <- function(a, b) {
  abs(abs(Re(a)) - abs(Re(b))) + abs(abs(Im(a)) - abs(Im(b))) <= 1e-8 * Mod(b)
}
