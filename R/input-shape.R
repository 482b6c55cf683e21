# Tables that are not one observation a row: matrices of pairs, long tables and those on their side.

check_shape <- function(data) {
  check_size(nrow(data$x), 1e8, "`x`", "row", "Choose K on a sample, and `predict()` the rest.")
  check_size(ncol(data$x), 1e6, "`x`", "column", "Keep the most variable features.")
  if (nrow(data$x) < 2 || ncol(data$x) < 1) {
    abort_acdc(
      "shape",
      paste0(
        "`x` must have at least 2 rows and 1 column of numbers, not ",
        count_of(nrow(data$x), "row"),
        " and ",
        count_of(ncol(data$x), "column"),
        if (isTRUE(data$layout$turned)) " once transposed",
        "."
      ),
      "Observations go in the rows."
    )
  }
}

is_symmetric <- function(x) {
  agree <- function(a, b) max(abs(a - b)) <= 1e-6 * max(abs(a))
  isTRUE(agree(x[1, ], x[, 1]) && agree(x, Matrix::t(x)) && max(x) > min(x))
}

# A printed matrix of pairs often has only one triangle, or no diagonal.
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

# Rows of similarities can be clustered or factorised, but an analysis of correlations needs people.
check_not_pairs <- function(x, needs_observations = FALSE) {
  x <- if (nrow(x) == ncol(x) && nrow(x) > 2) with_both_triangles(x)
  if (is.null(x) || !is_symmetric(x)) {
    return(invisible())
  }
  diagonal <- Matrix::diag(x)
  if (all(diagonal == 0, min(x) == 0) && sum(x > 0) > 0.75 * nrow(x) * (nrow(x) - 1)) {
    abort_acdc("shape", paste0("`x` ", other_objects$dist[1], "."), other_objects$dist[2])
  }
  problem <- paste(
    "`x` is symmetric, like a correlation, covariance or similarity matrix,",
    "so its rows are not observations."
  )
  if (needs_observations && all(diagonal > 0)) {
    abort_acdc("shape", problem, rows_from_covariance)
  }
  warn_acdc(
    "symmetric",
    problem,
    "They are fitted as if they were. If you can, give the raw table."
  )
}

# One column of values, and two of labels that cross.
warn_long_table <- function(x) {
  if (!is.data.frame(x) || sum(vapply(x, is.numeric, logical(1))) != 1) {
    return(invisible())
  }
  labels <- Filter(is_text, as.list(x))
  sizes <- vapply(labels, function(column) length(unique(column)), numeric(1))
  crossed <- outer(sizes, sizes) == nrow(x) &
    outer(sizes, sizes, pmin) > 1 &
    upper.tri(diag(length(sizes)))
  for (pair in asplit(which(crossed, arr.ind = TRUE), 1)) {
    if (
      !anyDuplicated(paste(
        as.integer(factor(labels[[pair[1]]])),
        as.integer(factor(labels[[pair[2]]]))
      ))
    ) {
      return(warn_acdc(
        "long",
        paste0(
          "`x` looks like a long table, with one value for each ",
          list_all(quoted(names(labels)[pair], "`")),
          ", and is fitted as one column."
        ),
        how_to_widen
      ))
    }
  }
}

# The default would cluster the types themselves, which a named model may be meant to.
check_not_catalogue <- function(x, model_is_named) {
  found <- find_types(x)
  if (is.null(found)) {
    return(invisible())
  }
  # A list of mutations, to be clustered by their allele fractions, also repeats its types.
  if (repeats_of(found$types) > 1) {
    names_samples <- function(column) {
      length(unique(column)) < nrow(x) / 2 && !anyDuplicated(paste(found$types, column))
    }
    if (is.data.frame(x) && any(vapply(x, names_samples, logical(1)))) {
      abort_long("x")
    }
    return(invisible())
  }
  numbers <- if (is.data.frame(x)) unlist(Filter(is.numeric, lapply(x, plain_column))) else x
  counts <- !is.numeric(numbers) || all(numbers == round(numbers), na.rm = TRUE)
  (if (model_is_named || !counts) warn_acdc else abort_acdc)(
    "catalogue",
    "`x` has mutation types in its rows, so the types themselves would be clustered.",
    c(
      "To count signatures, give `model = model_nmf()`.",
      "To cluster the samples, put them in the rows."
    )
  )
}

# Ids, and families of symbols that nearly every list of genes or markers has some of.
gene_names <- paste0(
  "^(ENS[A-Z]*G[0-9]{6}|AT[1-5]G[0-9]{5}|FBgn[0-9]|WBGene[0-9]|gene[-_. ]?[0-9]+$|",
  "MT[-.]|RP[LS][0-9]|CD[0-9]{1,3}[A-Z]{0,2}$|HLA[-.]|",
  "S100A|SLC[0-9]|ZNF[0-9]|ZFP[0-9]|TMEM[0-9]|COL[0-9]+A|KRT[0-9])"
)
cell_names <- "[ACGT]{12}|^(cell|sample)s?[-_. ]?[0-9]+$|^TCGA[-.]|^(GSM|SRR)[0-9]{5}"

# The sizes of the standard sets of mutation types.
catalogue_sizes <- c(48, 78, 83, 96, 192, 288, 384, 1536)

# Why the rows seem to be features, or NULL.
sign_of_features <- function(rows, columns) {
  matching <- function(pattern, names) {
    grepl(pattern, names[spaced_rows(length(names), 5000)], ignore.case = TRUE, useBytes = TRUE)
  }
  genes <- function(names) {
    sum(matching(gene_names, names)) >= max(3, min(length(names), 5000) / 100)
  }
  cells <- function(names) length(names) > 2 && mean(matching(cell_names, names)) > 0.5
  if (genes(columns) || cells(rows) || are_mutation_types(columns)) {
    return(NULL)
  }
  # CD1, CD2, CD3 and so on are patients.
  if (genes(rows) && !all(paste0("CD", 1:3) %in% rows)) {
    "its rows are named like genes"
  } else if (cells(columns)) {
    "its columns are named like cells or samples"
  }
}

is_sized_as_catalogue <- function(x) {
  features <- "^(gene|feature|tax|otu|asv|species|word|term|item|band|channel)"
  named <- are_mutation_types(colnames(x)) || any(grepl(features, colnames(x), ignore.case = TRUE))
  nrow(x) %in% catalogue_sizes && !ncol(x) %in% catalogue_sizes[-1] && !named
}

# `row_labels` stand in for row names that the table keeps in a column.
warn_orientation <- function(data, row_labels = NULL, may_be_catalogue = FALSE) {
  x <- data$x
  sign <- sign_of_features(rownames(x) %||% row_labels, colnames(x))
  if (is.null(sign) && may_be_catalogue && is_sized_as_catalogue(x)) {
    sign <- "it has as many rows as a set of mutation types"
  }
  if (!is.null(sign) && !isTRUE(data$layout$turned)) {
    warn_acdc(
      "orientation",
      paste0(
        "`x` was read as ",
        count_of(nrow(x), "sample"),
        " in the rows, by ",
        count_of(ncol(x), "feature"),
        ", but ",
        sign,
        "."
      ),
      "If the cells or samples are in the columns, transpose its numbers with `t()`."
    )
  }
}

# The columns of text that tell nearly every row apart.
row_ids <- function(x) {
  is_id <- function(column) {
    first <- utils::head(column, 2000)
    is_text(column) && length(unique(first)) > 0.9 * length(first)
  }
  if (is.data.frame(x)) unlist(lapply(Filter(is_id, as.list(x)), as.character), use.names = FALSE)
}
