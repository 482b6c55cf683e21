# Takes the table out of whatever holds it, or says what to call instead.

# Returns a matrix, Matrix, data frame or vector. Anything unknown is returned as it is.
as_table <- function(x, name = "x", sparse = FALSE) {
  check_readable(x, name)
  if (is_pca(x)) {
    leading_scores(x, name)
  } else if (inherits(x, "DataFrame")) {
    bioconductor_frame(x)
  } else if (inherits(x, "SummarizedExperiment")) {
    only_assay(x, name, sparse)
  } else if (inherits(x, c("DelayedArray", "IterableMatrix"))) {
    as_table(in_memory(x, name, sparse), name)
  } else if (is_image(x)) {
    image_pixels(x, name)
  } else {
    x
  }
}

# For each class, what it is and how to get a table from it.
other_objects <- list(
  dist = c(
    "holds distances, not measurements",
    "Give the table that they came from, or else coordinates such as `cmdscale(x, k = 5)`."
  ),
  flowFrame = c(
    "is a flowFrame",
    "Give its transformed marker channels, such as `asinh(flowCore::exprs(x)[, markers] / 150)`."
  ),
  flowSet = c(
    "is a flowSet",
    "Take its events with `flowCore::fsApply(x, flowCore::exprs)`, and transform the markers."
  ),
  DimReduc = c("is a Seurat reduction", "Give the whole Seurat object, and name the `reduction`."),
  formula = c("is a formula", "Write `acdc_select(data, model = model_regression(formula))`."),
  kmeans = c("is a clustering", "Give the data, and the labels to `model_partitions()`."),
  hclust = c("is a clustering", "Give the data, and `cutree(x, 1:10)` to `model_partitions()`.")
)

check_readable <- function(x, name) {
  refuse <- function(cause, problem, remedy) {
    abort_acdc(cause, paste0("`", name, "` ", problem, "."), remedy)
  }
  known <- other_objects[inherits(x, names(other_objects), which = TRUE) > 0]
  if (length(known) > 0) {
    refuse("argument", known[[1]][1], known[[1]][2])
  }
  if (rlang::is_string(x) && grepl("[/\\\\]|\\.[A-Za-z]", x, useBytes = TRUE)) {
    refuse("type", "is a file's path, not its data", how_to_read(as_utf8(x)))
  }
  check_not_frequencies(x, name)
  if (rlang::is_bare_list(x) && is.matrix(x[["cov"]])) {
    refuse("argument", "holds a covariance matrix, not observations", rows_from_covariance)
  }
}

rows_from_covariance <- c(
  "Give the table that it came from, with one row for each person or sample.",
  paste(
    "If only the matrix S of n rows is known, `MASS::mvrnorm(n, rep(0, ncol(S)), S,",
    "empirical = TRUE)` draws rows that have it."
  )
)

how_to_read <- function(path) {
  readers <- c(
    csv = "read.csv(x)",
    rds = "readRDS(x)",
    fcs = "flowCore::exprs(flowCore::read.FCS(x))",
    xlsx = "readxl::read_excel(x)",
    xls = "readxl::read_excel(x)",
    sav = "haven::read_sav(x)",
    mtx = "Matrix::readMM(x)",
    h5 = "Seurat::Read10X_h5(x)",
    h5ad = "zellkonverter::readH5AD(x)"
  )
  reader <- readers[sub(".*\\.", "", sub("\\.gz$", "", tolower(path)))]
  paste0(
    "Read it first, with ",
    if (is.na(reader)) "`read.delim(x)` or `read.csv(x)`" else quoted(reader, "`"),
    "."
  )
}

check_not_frequencies <- function(x, name) {
  numbered <- function(values) any(grepl(plain_number, values, useBytes = TRUE))
  problem <- paste0("`", name, "` is a frequency table, not the values that it counts.")
  if (is.table(x) && length(dim(x)) == 1 && numbered(names(x))) {
    abort_acdc(
      "argument",
      problem,
      c(
        "For the values, write `rep(as.numeric(names(x)), x)`.",
        "If the frequencies are themselves the data, write `c(x)`."
      )
    )
  }
  if (is.data.frame(x) && identical(names(x)[-1], "Freq") && numbered(x[[1]])) {
    abort_acdc(
      "text",
      problem,
      "For the values, write `rep(as.numeric(as.character(x[[1]])), x$Freq)`."
    )
  }
}

is_pca <- function(x) {
  inherits(x, c("prcomp", "princomp"))
}

# Columns count alike whatever their scale, so the many last components would drown the first.
leading_scores <- function(pca, name) {
  scores <- pca[["x"]] %||%
    pca[["scores"]] %||%
    abort_argument(
      name,
      "a PCA with its scores",
      pca,
      "Run `prcomp()` on the rows, with `retx = TRUE`."
    )
  most <- default_dim_count(nrow(scores))
  if (ncol(scores) <= most || ncol(scores) < length(pca$sdev)) {
    return(scores)
  }
  inform_acdc(
    "left_out",
    paste0(
      "Read the first ",
      most,
      " of ",
      count_of(ncol(scores), "principal component"),
      ". For others, give their scores as a matrix."
    )
  )
  scores[, seq_len(most)]
}

# `as.data.frame()` would change names such as `A[C>A]A`.
bioconductor_frame <- function(x) {
  columns <- lapply(as.list(x), function(column) {
    if (inherits(column, "Rle")) S4Vectors::decode(column) else column
  })
  columns[vapply(columns, isS4, logical(1))] <- list(rep("an object", nrow(x)))
  names <- rownames(x)
  structure(columns, class = "data.frame", row.names = names %||% .set_row_names(nrow(x)))
}

only_assay <- function(x, name, sparse) {
  if (length(SummarizedExperiment::assays(x)) != 1) {
    abort_argument(name, "a table, or hold just one assay", x, "Give `t(assay(x, \"its name\"))`.")
  }
  values <- in_memory(SummarizedExperiment::assay(x), name, sparse)
  Matrix::t(values)
}

# Reads a matrix that is kept on disk, or computed on demand.
in_memory <- function(x, name, sparse) {
  if (!inherits(x, c("DelayedArray", "IterableMatrix"))) {
    return(if (is.matrix(x) || inherits(x, "Matrix")) x else as.matrix(x))
  }
  stored_sparse <- !inherits(x, "DelayedArray") || DelayedArray::is_sparse(x)
  if (sparse && stored_sparse) {
    check_sparse_copy(x, name)
    return(methods::as(x, "dgCMatrix"))
  }
  check_dense_copy(x, name)
  if (inherits(x, "DelayedArray")) as.array(x) else methods::as(x, "dgCMatrix")
}

# A small piece tells how full it is. Each value is held with its place, and copied as it is read.
check_sparse_copy <- function(x, name) {
  piece <- x[spaced_rows(nrow(x), 2000), spaced_rows(ncol(x), 50), drop = FALSE]
  filled <- length(methods::as(piece, "dgCMatrix")@x) / max(1, prod(dim(piece)))
  check_memory(
    4 * filled * prod(dim(x)),
    paste0("A sparse copy of `", name, "`"),
    "Keep the most variable features, or a sample of the observations."
  )
}

check_dense_copy <- function(x, name) {
  check_memory(
    2 * prod(dim(x)),
    paste0("A dense copy of `", name, "`"),
    "Reduce it to principal components first, or use `model_nmf()`, which keeps it sparse."
  )
}

is_image <- function(x) {
  length(dim(x)) == 3 && !is.table(x) && (is.numeric(x) || inherits(x, "DelayedArray"))
}

image_pixels <- function(x, name) {
  shape <- dim(x)
  inform_acdc(
    "image",
    sprintf(
      "Read `%s` as an image, %d high and %d wide, with %s. `aperm()` can put the bands last.",
      name,
      shape[1],
      shape[2],
      count_of(shape[3], "band")
    )
  )
  matrix(as.double(x), prod(shape[1:2]), shape[3], dimnames = list(NULL, dimnames(x)[[3]]))
}
