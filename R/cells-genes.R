# Reads the genes of a query and of its reference on one scale, however each was normalised.

# One side's `values`, genes by cells; the `columns` of these `cells`; its `genes`; and the `base`
# of its logarithm, or NULL. `name` is the argument that gave the object.
read_genes <- function(object, cells, assay, preferred, name) {
  adapter <- cell_adapter(object)
  check_assay(assay, adapter$assays(object))
  found <- adapter$raw_values(object, assay, preferred)
  if (is.null(rownames(found$values))) {
    abort_acdc(
      "columns",
      "`{name}` has no named genes, by which to match a query with its reference.",
      "Give an object that has its counts.",
      "If one reduction was made for both, give its dimensions to `augment(fit, newdata = )`."
    )
  }
  columns <- assay_columns(found$values, object, cells)
  if (anyNA(columns)) {
    remedy <- "Give an `assay` that has all the cells, or take a subset."
    abort_acdc("size", "The assay {quoted(found$assay)} of `{name}` lacks some cells.", remedy)
  }
  genes <- gene_keys(rownames(found$values))
  side <- c(found, list(columns = columns, genes = genes, name = name))
  c(side, list(base = log_base(side)))
}

# Seurat turns each underscore in a name into a dash.
gene_keys <- function(names) {
  chartr("_", "-", as_utf8(as.character(names)))
}

# The values of some of a side's cells, in memory and sparse, as amounts.
gene_amounts <- function(side, cells) {
  values <- side$values
  if (!identical(side$columns[cells], seq_len(ncol(values)))) {
    values <- values[, side$columns[cells], drop = FALSE]
  }
  values <- as_sparse_counts(in_memory(values, side$name, sparse = TRUE))
  if (anyNA(values@x) || any(values@x < 0 | is.infinite(values@x))) {
    abort_acdc(
      "counts",
      "The assay {quoted(side$assay)} of `{side$name}` has negative or missing values.",
      "Give counts, or values that are normalised but not scaled."
    )
  }
  if (!is.null(side[["base"]])) {
    values@x <- side$base^values@x - 1
  }
  values
}

# No logarithm of an amount is larger than this, and in some gene any amount is.
most_log_value <- 25

# NULL for amounts, such as counts or TPM. For logarithms, the base that gives all cells one total,
# as each had before the logarithm was taken.
log_base <- function(side) {
  values <- gene_amounts(side, spaced_rows(length(side$columns), 500))
  if (all(values@x == round(values@x)) || max(values@x) > most_log_value) {
    return(NULL)
  }
  unevenness <- function(base) {
    values@x <- base^values@x - 1
    stats::mad(log1p(Matrix::colSums(values)))
  }
  bases <- c(exp(1), 2, 10)
  spreads <- vapply(bases, unevenness, numeric(1))
  if (min(spreads) > 0.1) {
    abort_acdc(
      "counts",
      "The assay {quoted(side$assay)} of `{side$name}` has no counts, and a normalisation that
       cannot be undone.",
      "Give an object that has its counts. Both sides are then normalised alike."
    )
  }
  bases[which.min(spreads)]
}

# A large query is read a block of cells at a time.
in_blocks <- function(cells) {
  unname(split(cells, (seq_along(cells) - 1L) %/% 20000L))
}

shared_totals <- function(values, side, shared) {
  as.vector(Matrix::crossprod(values, as.double(side$genes %in% shared & !duplicated(side$genes))))
}

# The cells that have any of the `shared` genes. Nothing tells the type of the others.
cells_with_counts <- function(query, shared) {
  totals_of <- function(cells) shared_totals(gene_amounts(query, cells), query, shared)
  cells <- which(unlist(lapply(in_blocks(seq_along(query$columns)), totals_of)) > 0)
  if (length(cells) == 0) {
    remedy <- "Check its counts, or give another `assay`."
    abort_acdc("counts", "No cell of `object` has a count in any of the reference's genes.", remedy)
  }
  cells
}

# As `log_normalise()`, for these `genes`. A cell's total is of all the `shared` ones.
shared_log_values <- function(side, cells, shared, genes = shared) {
  values <- gene_amounts(side, cells)
  totals <- shared_totals(values, side, shared)
  values <- values[match(genes, side$genes), , drop = FALSE]
  `dimnames<-`(log_normalise(values, totals), list(genes, NULL))
}

# Refuses a query that has too few of the reference's `variable` genes, and reports any that it
# lacks.
check_shared_genes <- function(variable, query) {
  missing <- setdiff(variable, query$genes)
  is_enough <- function(held) mean(held) >= least_gene_share
  problem <- say(
    "The query lacks {length(missing)} of the reference's {length(variable)} variable gene{?s}:
     {some(ticked(missing), 4)}."
  )
  if (is_enough(variable %in% query$genes)) {
    if (length(missing) > 0) {
      inform_acdc("genes", problem, "Both are compared on the genes that they share.")
    }
  } else if (is_enough(toupper(variable) %in% toupper(query$genes))) {
    own <- stats::na.omit(query$genes[match(toupper(missing), toupper(query$genes))])
    abort_acdc(
      "columns",
      problem,
      "It spells them otherwise, as another species does: {some(ticked(own), 2)}.",
      "Rename its genes to their orthologues in the reference."
    )
  } else {
    abort_acdc(
      "columns",
      problem,
      "Its assay {quoted(query$assay)} has names such as {some(ticked(query$genes), 2)}.",
      "Name its genes as the reference does, or give another `assay`.",
      "For a smaller panel, first fit the reference on that panel's genes."
    )
  }
}
