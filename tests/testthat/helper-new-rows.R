# nolint start: object_usage_linter. The linter does not see the other helpers.

# `augment()` of new rows, without its warnings.
labelled <- function(fit, newdata, ...) heard(augment(fit, newdata = newdata, ...))$result

outside_of <- function(...) labelled(...)$.outside

# Unit normal types in ten columns, 8 along an axis each, all moved by `shift`.
types_at <- function(types, sizes = 100, shift = 0, seed = 2) {
  set <- withr::with_seed(seed, around(8 * diag(10)[types, , drop = FALSE], sizes))
  list(x = sweep(set$x, 2, shift * diag(10)[10, ], "+"), types = types[set$labels])
}

four_types <- types_at(1:4, seed = 1)
fit_of_four <- acdc_select(four_types$x, seed = 1)

# The share of a `set`'s known rows that get a cluster of their own type, and no flag.
share_right <- function(found, set, fit = fit_of_four, fitted = four_types) {
  type_of <- fitted$types[match(seq_len(fit$k), fit$classification)]
  mean((type_of[found$.cluster] == set$types & !found$.outside)[set$types %in% type_of])
}

# Counts of 400 genes in cells of these `types`, from 1 to 6, which each have 40 markers. A `bias`
# scales each gene, as another protocol would.
type_counts <- function(types, seed, bias = 0) {
  scales <- withr::with_seed(seed, exp(stats::rnorm(400, sd = bias)))
  means <- scales * (1 + 5 * outer(rep(1:10, 40), types, "=="))
  counts <- withr::with_seed(seed, matrix(stats::rnbinom(length(means), 5, mu = means), 400))
  dimnames(counts) <- list(paste0("GENE", 1:400), paste0("s", seed, "cell", seq_along(types)))
  methods::as(counts, "CsparseMatrix")
}

object_of <- function(kind, counts, ...) {
  testthat::skip_if_not_installed(if (kind == "Seurat") "SeuratObject" else kind)
  testthat::skip_if_not_installed("irlba")
  about <- data.frame(..., row.names = colnames(counts))
  if (kind == "Seurat") {
    suppressWarnings(SeuratObject::CreateSeuratObject(counts, meta.data = if (...length()) about))
  } else {
    SingleCellExperiment::SingleCellExperiment(list(counts = counts), colData = about)
  }
}

with_pca <- function(object, counts) {
  logs <- log1p(1e4 * proportions(as.matrix(counts), 2))
  pcs <- `colnames<-`(stats::prcomp(t(logs), scale. = TRUE, rank. = 12)$x, paste0("PC_", 1:12))
  if (inherits(object, "Seurat")) {
    object[["pca"]] <- SeuratObject::CreateDimReducObject(pcs, key = "PC_", assay = "RNA")
    object
  } else {
    SingleCellExperiment::`reducedDim<-`(object, "PCA", value = pcs)
  }
}

type_names <- c("alpha", "beta", "gamma", "delta")

# A reference of the first four types, whose identities are their names.
reference_of <- function(kind, counts = type_counts(rep(1:4, 60), 1), ...) {
  type <- type_names[rep_len(1:4, ncol(counts))]
  object <- run_quietly(with_pca(object_of(kind, counts, type = type), counts), ...)
  with_identities(object, factor(type, type_names))
}

# A query with the same four types, and one more.
query_types <- rep(1:5, 40)
query_counts <- type_counts(query_types, 2, bias = 0.3)

label_quietly <- function(query, reference, ...) {
  RunACDC(query, reference = reference, ..., verbose = FALSE)
}

expect_labels <- function(query, types = query_types) {
  expected <- c(type_names, "new 1", "new 2")[types]
  testthat::expect_gt(mean(as.character(query$acdc_label) == expected), 0.98)
  testthat::expect_gt(mean(query$acdc_outside == (types > 4)), 0.98)
}

# nolint end
