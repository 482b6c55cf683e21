# One PCA of a query and its reference. The reference's own has no axis for a type that it lacks,
# and would put that type's cells among its others.

# The scores of the `fitted` cells and of the `new` ones, which are the query's `cells` that have
# counts. `reference` and `query` are from `read_genes()`, and `variable` names the genes of the
# reference's reduction, or is NULL.
joint_pca <- function(reference, query, variable, count, run) {
  need_package("irlba", "to compare a query with its reference")
  all_fitted <- seq_along(reference$columns)
  variable <- intersect(gene_keys(variable), reference$genes)
  if (length(variable) == 0) {
    variable <- variable_genes(shared_log_values(reference, all_fitted, unique(reference$genes)))
  }
  check_shared_genes(variable, query)
  shared <- intersect(reference$genes, query$genes)
  cells <- cells_with_counts(query, shared)
  drawn <- cells[sample_rows(length(cells), compared_rows, run$seed)]
  new <- shared_log_values(query, drawn, shared)
  # Among few cells, a gene varies because one of them has it by chance.
  own <- variable_genes(new, min(query_gene_count, ncol(new) %/% 2))
  genes <- intersect(union(variable, own), shared)
  fitted <- shared_log_values(reference, all_fitted, shared, genes)
  new <- new[genes, , drop = FALSE]
  # Copies of a cell would make a component of its noise.
  both <- cbind(fitted, new)
  is_copy <- duplicated(as.vector(Matrix::crossprod(both, log1p(seq_along(genes)))))
  project <- fit_gene_pca(if (any(is_copy)) both[, !is_copy, drop = FALSE] else both, count, run)
  project_cells <- function(own) project(shared_log_values(query, own, shared, genes))
  blocks <- if (identical(drawn, cells)) {
    list(project(new))
  } else {
    lapply(in_blocks(cells), project_cells)
  }
  list(fitted = project(fitted), new = do.call(rbind, blocks), cells = cells)
}

gene_moments <- function(values) {
  means <- Matrix::rowMeans(values)
  values@x <- values@x^2
  list(means = means, variances = pmax(Matrix::rowMeans(values) - means^2, 0))
}

# The genes whose variance is most above that of genes with a like mean.
variable_genes <- function(values, count = variable_gene_count) {
  moments <- gene_moments(values)
  expressed <- which(moments$variances > 0)
  expressed <- expressed[order(moments$means[expressed])]
  variances <- moments$variances[expressed]
  trend <- stats::runmed(variances, 2 * min(length(variances) %/% 10, 100) + 1, "constant")
  rownames(values)[utils::head(expressed[order(trend - variances)], count)]
}

# A function that takes such `values` to their scores. Genes are standardised, and capped at 10 SD
# as in Seurat, so that one cell cannot make a component.
fit_gene_pca <- function(values, count, run) {
  moments <- gene_moments(values)
  weights <- ifelse(moments$variances > 1e-12, 1 / sqrt(moments$variances), 0)
  caps <- moments$means * weights + 10
  # They are not centred, so that they stay sparse.
  standardise <- function(values) {
    values@x <- pmin(values@x * weights[values@i + 1], caps[values@i + 1])
    Matrix::t(values)
  }
  x <- standardise(values)
  centre <- Matrix::colMeans(x)
  count <- min(count, min(nrow(x), sum(weights > 0)) - 1)
  axes <- if (count < min(dim(x)) / 3) {
    with_seed(run$seed, irlba::irlba(x, count, center = centre, tol = 0.01))$v
  } else {
    svd(sweep(as.matrix(x), 2, centre), 0, count)$v
  }
  function(values) sweep(as.matrix(standardise(values) %*% axes), 2, drop(centre %*% axes))
}
