# Keys that tell cells apart, since every sample draws on the same barcodes: each cell's first two
# `coordinates`, and `cell_totals` of its counts, which outlast a new PCA.

cell_key_fields <- c("coordinates", "cell_totals")

# The keys of the object's `cells`, and what the totals are from, as fields of a result. `origin`
# names the `reduction` and the `assay` that were fitted.
cell_keys <- function(object, adapter, cells, origin) {
  reduction <- first_available(origin[["reduction"]], adapter$reductions(object))
  basis <- totals_basis(object, adapter, origin[["assay"]])
  totals <- cell_totals(object, adapter, basis)[cells]
  # Totals that most cells share tell nothing.
  is_telling <- length(unique(totals)) > min(length(cells) / 2, 100)
  list(
    coordinates = if (length(reduction) > 0) cell_coordinates(object, adapter, reduction)[cells],
    cell_totals = if (is_telling) totals,
    totals_from = if (is_telling) basis
  )
}

with_cell_keys <- function(result, object, adapter, cells) {
  keys <- cell_keys(object, adapter, cells, result)
  replace(result, names(keys), keys)
}

# The first of the `preferred` names that is `available`, or else the first that is.
first_available <- function(preferred, available) {
  utils::head(intersect(c(preferred, available), available), 1)
}

# Each cell's key in a reduction, or NA if it has none there.
cell_coordinates <- function(object, adapter, reduction) {
  values <- adapter$embedding(object, reduction)
  coordinate_keys(values)[reduction_rows(values, object)]
}

# The first two columns, as one complex key a row that `match()` compares exactly.
coordinate_keys <- function(x) {
  if (length(x) > 0) complex(real = x[, 1], imaginary = x[, min(2, ncol(x))])
}

most_totalled_features <- 500

# What to total: an `assay`, and either some of its `features`, or the `columns` of metadata that
# have its totals already. Counts are preferred, since they are not recomputed.
totals_basis <- function(object, adapter, assay) {
  columns <- adapter$total_columns(object)
  if (!is.null(columns)) {
    return(list(assay = "counts", columns = columns))
  }
  list(
    assay = first_available(c("counts", assay), adapter$assays(object)),
    features = rownames(object)[spaced_rows(nrow(object), most_totalled_features)]
  )
}

# Each cell's key on that `basis`, which may be from another object. NULL if this one lacks it.
cell_totals <- function(object, adapter, basis) {
  if (!is.null(basis$columns) && all(basis$columns %in% names(adapter$metadata(object)))) {
    return(coordinate_keys(do.call(cbind, adapter$metadata(object)[basis$columns])))
  }
  values <- adapter$whole_assay(object, basis$assay)
  if (!is.null(values) && !is.null(basis$columns)) {
    counts <- in_memory(values, "object", sparse = TRUE)
    return(coordinate_keys(cbind(Matrix::colSums(counts), Matrix::colSums(counts > 0))))
  }
  rows <- seq_len(NROW(values))
  if (!is.null(basis$features)) {
    rows <- match(basis$features, rownames(values))
  }
  if (length(rows) > 0 && !anyNA(rows)) {
    rows <- rows[spaced_rows(length(rows), most_totalled_features)]
    weighted_totals(in_memory(values[rows, , drop = FALSE], "object", sparse = TRUE))
  }
}

# Each column's total, with uneven weights, since plain totals of counts would often tie.
weighted_totals <- function(values) {
  as.double(Matrix::colSums(values * log1p(seq_len(nrow(values))), na.rm = TRUE))
}

# Equal but for rounding, and for the signs of a PCA, which differ between machines.
are_close <- function(a, b) {
  abs(abs(Re(a)) - abs(Re(b))) + abs(abs(Im(a)) - abs(Im(b))) <= 1e-8 * Mod(b)
}
