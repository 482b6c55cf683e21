# Tables that are not one observation a row: pairwise matrices, long tables and transposed ones.

check_shape <- function(data) {
  check_size(nrow(data$x), 1e8, "`x`", "row", "Choose K on a sample, and `predict()` the rest.")
  check_size(ncol(data$x), 1e6, "`x`", "column", "Keep the most variable features.")
  if (nrow(data$x) < 2 || ncol(data$x) < 1) {
    abort_acdc(
      "shape",
      "`x` has {input_count(data, 'row', nrow(data$x))} of observations and
       {input_count(data, 'column', ncol(data$x))} of numbers, but needs at least 2 and 1."
    )
  }
}

# Refuses a matrix of distances. Any other symmetric matrix draws a warning, since its rows can be
# clustered or factorised, unless the model `needs_observations`, as a factor analysis does.
check_not_pairs <- function(x, needs_observations = FALSE) {
  x <- if (nrow(x) == ncol(x) && nrow(x) > 2) with_both_triangles(x)
  if (is.null(x) || !is_symmetric(x)) {
    return(invisible())
  }
  diagonal <- Matrix::diag(x)
  if (all(diagonal == 0, min(x) == 0) && sum(x > 0) > 0.75 * nrow(x) * (nrow(x) - 1)) {
    abort_acdc("shape", "`x` {refused_classes$dist[1]}.", refused_classes$dist[2])
  }
  symmetric <- "`x` is symmetric, like a correlation matrix, so its rows are not observations."
  if (needs_observations && all(diagonal > 0)) {
    abort_acdc("shape", symmetric, covariance_remedy)
  }
  warn_acdc("symmetric", symmetric, "They are fitted anyway. If you can, give the raw table.")
}

# The first row and column are compared first, which settles most matrices without a transpose.
is_symmetric <- function(x) {
  agree <- function(a, b) max(abs(a - b)) <= 1e-6 * max(abs(a))
  isTRUE(agree(x[1, ], x[, 1]) && agree(x, Matrix::t(x)) && max(x) > min(x))
}

# Fills in a blank triangle or diagonal, as printed correlation matrices often have.
with_both_triangles <- function(x) {
  blank <- function(values) all(is.na(values) | values == 0)
  if (!is.matrix(x) || !any(anyNA(x[1:2, 1:2]), blank(x[1, -1]), blank(x[-1, 1]))) {
    return(x)
  }
  for (side in list(upper.tri(x), lower.tri(x))) {
    if (blank(x[side]) && isTRUE(mean(t(x)[side] != 0) > 0.75)) {
      x[side] <- t(x)[side]
    }
  }
  `diag<-`(x, replace(diag(x), is.na(diag(x)), 1))
}

long_table_remedy <- "Widen it to one row a sample, as in `xtabs(count ~ sample + type, x)`."

# A long table has one column of numbers, and two of labels whose every pairing occurs once.
check_not_long <- function(x) {
  if (!is.data.frame(x) || sum(vapply(x, is.numeric, logical(1))) != 1) {
    return(invisible())
  }
  labels <- Filter(is_text, as.list(x))
  sizes <- vapply(labels, function(column) length(unique(column)), numeric(1))
  crossed <- outer(sizes, sizes) == nrow(x) & outer(sizes, sizes, pmin) > 1
  codes <- function(j) as.integer(factor(labels[[j]]))
  for (pair in asplit(which(crossed & upper.tri(crossed), arr.ind = TRUE), 1)) {
    if (!anyDuplicated(paste(codes(pair[1]), codes(pair[2])))) {
      abort_acdc(
        "shape",
        "`x` looks like a long table, with one value for each {ticked(names(labels)[pair])}.",
        long_table_remedy,
        "To cluster the values themselves, give that column alone."
      )
    }
  }
}

# Gene ids, and families of symbols that nearly every list of genes or markers has some of.
gene_pattern <- paste0(
  "^(ENS[A-Z]*G[0-9]{6}|AT[1-5]G[0-9]{5}|FBgn[0-9]|WBGene[0-9]|gene[-_. ]?[0-9]+$|",
  "MT[-.]|RP[LS][0-9]|CD[0-9]{1,3}[A-Z]{0,2}$|HLA[-.]|",
  "S100A|SLC[0-9]|ZNF[0-9]|ZFP[0-9]|TMEM[0-9]|COL[0-9]+A|KRT[0-9])"
)

# Cell barcodes and sample accessions.
sample_pattern <- "[ACGT]{12}|^(cell|sample)s?[-_. ]?[0-9]+$|^TCGA[-.]|^(GSM|SRR)[0-9]{5}"

# The sizes of the standard sets of mutation types.
catalogue_sizes <- c(48, 78, 83, 96, 192, 288, 384, 1536)

# Warns if the rows seem to be features. `row_labels` stand in for absent row names.
warn_orientation <- function(data, row_labels = NULL, may_be_catalogue = FALSE) {
  x <- data$x
  sign <- sign_of_swapped_names(rownames(x) %||% row_labels, colnames(x))
  if (is.null(sign) && may_be_catalogue && is_sized_as_catalogue(x)) {
    sign <- "it has as many rows as a set of mutation types"
  }
  if (!is.null(sign) && !isTRUE(data$layout$turned) && !is_all_as_is(data)) {
    warn_acdc(
      "orientation",
      "`x` was read as {nrow(x)} samples in the rows, by {ncol(x)} feature{?s}, but {sign}.",
      "If the cells or samples are in the columns, transpose its numbers with `t()`."
    )
  }
}

some_names_match <- function(pattern, names) {
  grepl(pattern, names[spaced_rows(length(names), 5000)], ignore.case = TRUE, useBytes = TRUE)
}

are_gene_names <- function(names) {
  sum(some_names_match(gene_pattern, names)) >= max(3, min(length(names), 5000) / 100)
}

are_sample_names <- function(names) {
  length(names) > 2 && mean(some_names_match(sample_pattern, names)) > 0.5
}

# Refuses to cluster genes where the names on both sides show that the cells are in the columns.
check_not_transposed <- function(data, row_labels) {
  rows <- rownames(data$x) %||% row_labels
  if (are_gene_names(rows) && are_sample_names(colnames(data$x)) && !is_all_as_is(data)) {
    abort_acdc(
      "orientation",
      "`x` has genes in its rows and cells or samples in its columns, so genes would be clustered.",
      "Transpose its numbers with `t()`. To cluster the genes, give `as_is = TRUE`."
    )
  }
  warn_orientation(data, row_labels)
}

# Why the names of the `rows` and `columns` suggest a transposed table, or NULL.
sign_of_swapped_names <- function(rows, columns) {
  if (are_gene_names(columns) || are_sample_names(rows) || are_mutation_types(columns)) {
    return(NULL)
  }
  # A series CD1, CD2, CD3 numbers patients, and is not a list of markers.
  if (are_gene_names(rows) && !all(paste0("CD", 1:3) %in% rows)) {
    "its rows are named like genes"
  } else if (are_sample_names(columns)) {
    "its columns are named like cells or samples"
  }
}

is_sized_as_catalogue <- function(x) {
  features <- "^(gene|feature|tax|otu|asv|species|word|term|item|band|channel)"
  named <- are_mutation_types(colnames(x)) || any(grepl(features, colnames(x), ignore.case = TRUE))
  nrow(x) %in% catalogue_sizes && !ncol(x) %in% catalogue_sizes[-1] && !named
}

# The values of the columns of text that tell nearly every row apart.
row_ids <- function(x) {
  is_id <- function(column) {
    first <- utils::head(column, 2000)
    is_text(column) && length(unique(first)) > 0.9 * length(first)
  }
  if (is.data.frame(x)) unlist(lapply(Filter(is_id, as.list(x)), as.character), use.names = FALSE)
}
