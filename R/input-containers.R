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
  } else if (is_lazy_matrix(x)) {
    as_table(in_memory(x, name, sparse), name)
  } else if (is_image(x)) {
    image_pixels(x, name)
  } else {
    x
  }
}

# How to get a table from each class that is refused.
refused_classes <- c(
  dist = "For distances, give the table that they came from, or else `cmdscale(x, k = 5)`.",
  flowFrame = "Give its transformed markers, such as `asinh(flowCore::exprs(x)[, markers] / 150)`.",
  flowSet = "Give a list of each sample's transformed `flowCore::exprs()`, with `batch`.",
  DimReduc = "Give the whole Seurat object, and name the `reduction`.",
  formula = "Write `acdc_select(data, model = model_regression(formula))`.",
  kmeans = "Give the data, and the labels to `model_partitions()`.",
  hclust = "Give the data, and `cutree(x, 1:10)` to `model_partitions()`."
)

covariance_remedy <- c(
  "Give the table that it came from, with one row for each person or sample.",
  "Or draw n rows that have this matrix S: `MASS::mvrnorm(n, 0 * diag(S), S, empirical = TRUE)`."
)

# Refuses what is not a table of observations.
check_readable <- function(x, name) {
  for (remedy in refused_classes[inherits(x, names(refused_classes), which = TRUE) > 0]) {
    abort_acdc("argument", "`{name}` is a <{class(x)[1]}>, not a table of observations.", remedy)
  }
  if (rlang::is_string(x) && grepl("[/\\\\]|\\.[A-Za-z]", x, useBytes = TRUE)) {
    abort_acdc(
      "type",
      "`{name}` is a file's path, not its data.",
      "Read it first, as with `read.csv()`, `readRDS()` or `flowCore::read.FCS()`."
    )
  }
  if (rlang::is_bare_list(x) && is.matrix(x[["cov"]])) {
    abort_acdc("argument", "`{name}` holds a covariance matrix, not its rows.", covariance_remedy)
  }
  check_not_frequencies(x, name)
}

# Refuses a one-way `table()` of numbers, or its data frame.
check_not_frequencies <- function(x, name) {
  is_frame <- is.data.frame(x) && identical(names(x)[-1], "Freq")
  values <- if (is_frame) {
    x[[1]]
  } else if (is.table(x) && length(dim(x)) == 1) {
    names(x)
  }
  if (any(is_plain_number(values))) {
    abort_acdc(
      if (is_frame) "text" else "argument",
      "`{name}` is a frequency table, not the values that it counts.",
      "Give `rep(values, frequencies)`, with the values as numbers, or else the frequencies alone."
    )
  }
}

is_pca <- function(x) {
  inherits(x, c("prcomp", "princomp"))
}

# The first scores of a PCA, or all if the user set its rank. Columns are standardised later, so
# the many trailing components would outweigh the leading ones.
leading_scores <- function(pca, name) {
  scores <- pca[["x"]] %||% pca[["scores"]]
  if (is.null(scores)) {
    remedy <- "Run `prcomp()` on the rows, with `retx = TRUE`."
    abort_argument(name, "a PCA with its scores", pca, remedy)
  }
  most <- default_dim_count(nrow(scores))
  if (ncol(scores) <= most || ncol(scores) < length(pca$sdev)) {
    return(scores)
  }
  inform_acdc(
    "left_out",
    "Read the first {most} of {ncol(scores)} components. For others, give their scores as a matrix."
  )
  scores[, seq_len(most)]
}

# Converts a DataFrame by hand, since `as.data.frame()` would change names such as `A[C>A]A`.
bioconductor_frame <- function(x) {
  columns <- lapply(as.list(x), function(column) {
    if (inherits(column, "Rle")) S4Vectors::decode(column) else column
  })
  columns[vapply(columns, isS4, logical(1))] <- list(rep("an object", nrow(x)))
  structure(columns, class = "data.frame", row.names = rownames(x) %||% .set_row_names(nrow(x)))
}

only_assay <- function(x, name, sparse) {
  if (length(SummarizedExperiment::assays(x)) != 1) {
    abort_argument(name, "a table, or hold just one assay", x, "Give `t(assay(x, \"its name\"))`.")
  }
  values <- in_memory(SummarizedExperiment::assay(x), name, sparse)
  Matrix::t(values)
}

# Whether a matrix is kept on disk, or computed on demand.
is_lazy_matrix <- function(x) {
  inherits(x, c("DelayedArray", "IterableMatrix"))
}

# Returns a matrix or Matrix. A lazy one is read only if it will fit.
in_memory <- function(x, name, sparse) {
  if (!is_lazy_matrix(x)) {
    return(if (is.matrix(x) || inherits(x, "Matrix")) x else as.matrix(x))
  }
  delayed <- inherits(x, "DelayedArray")
  sparse <- sparse && (!delayed || DelayedArray::is_sparse(x))
  if (sparse) {
    check_sparse_copy(x, name)
  } else {
    check_dense_copy(x, name)
  }
  if (delayed && !sparse) as.array(x) else methods::as(x, "dgCMatrix")
}

# Estimates the share of non-zeros from a small part. Each is held with its index, and then copied.
check_sparse_copy <- function(x, name) {
  part <- x[spaced_rows(nrow(x), 2000), spaced_rows(ncol(x), 50), drop = FALSE]
  filled <- length(methods::as(part, "dgCMatrix")@x) / max(1, prod(dim(part)))
  remedy <- "Keep the most variable features, or a sample of the observations."
  check_memory(4 * filled * prod(dim(x)), say("A sparse copy of `{name}`"), remedy)
}

check_dense_copy <- function(x, name) {
  remedy <- "Reduce it to principal components first, or use `model_nmf()`, which keeps it sparse."
  check_memory(2 * prod(dim(x)), say("A dense copy of `{name}`"), remedy)
}

is_image <- function(x) {
  length(dim(x)) == 3 && !is.table(x) && (is.numeric(x) || inherits(x, "DelayedArray"))
}

# A row for each pixel, and a column for each band.
image_pixels <- function(x, name) {
  shape <- dim(x)
  inform_acdc(
    "image",
    "Read `{name}` as an image, {shape[1]} high and {shape[2]} wide, with {shape[3]} band{?s}.
     `aperm()` can put the bands last."
  )
  matrix(as.double(x), prod(shape[1:2]), shape[3], dimnames = list(NULL, dimnames(x)[[3]]))
}
