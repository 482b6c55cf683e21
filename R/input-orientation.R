# Tables that have their features in the rows.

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

# Warns if the rows seem to be features. `row_labels` stand in for absent row names.
warn_orientation <- function(data, row_labels = NULL, may_be_catalogue = FALSE) {
  x <- data$x
  sign <- sign_of_swapped_names(rownames(x) %||% row_labels, colnames(x)) %||%
    if (may_be_catalogue && is_sized_as_catalogue(x)) "it has a catalogue's number of rows"
  if (!is.null(sign) && !isTRUE(data$layout$turned) && !is_all_as_is(data)) {
    warn_acdc(
      "orientation",
      "`x` was read as {nrow(x)} samples in the rows, by {ncol(x)} feature{?s}, but {sign}.",
      "If the cells or samples are in the columns, transpose its numbers with `t()`."
    )
  }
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
