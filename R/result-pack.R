# Compresses a large result to about a third of its size, for storage in a single-cell object.

least_packed_rows <- 50000

# Each value is rounded to a two-byte integer, which keeps it to 0.00002 of the largest.
packed_steps <- 32767

pack_result <- function(result) {
  x <- result$data$x
  if (is.null(result$data$normalisation) || nrow(x) < least_packed_rows) {
    return(result)
  }
  largest <- max(max(x), -min(x))
  to_bytes <- function(j) {
    writeBin(as.integer(round(x[, j] / largest * packed_steps)), raw(), size = 2, endian = "little")
  }
  result$packed <- list(
    columns = lapply(seq_len(ncol(x)), to_bytes),
    names = colnames(x),
    largest = largest
  )
  result$data["x"] <- list(NULL)
  # The layout has the cells' names, and each copy would be saved again.
  names(result$classification) <- names(result$confidence) <- NULL
  result
}

unpack_result <- function(result) {
  packed <- result[["packed"]]
  if (is.null(packed)) {
    return(result)
  }
  layout <- result$data$layout
  n <- length(layout$rows)
  from_bytes <- function(bytes) {
    readBin(bytes, "integer", n, size = 2, endian = "little") / packed_steps * packed$largest
  }
  x <- vapply(packed$columns, from_bytes, numeric(n))
  dimnames(x) <- list(layout$row_names[layout$rows], packed$names)
  result$data$x <- x
  names(result$classification) <- names(result$confidence) <- layout$row_names
  result$packed <- NULL
  result
}
