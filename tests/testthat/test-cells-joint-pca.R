test_that("the scores are those of prcomp() on standardised genes", {
  skip_if_not_installed("irlba")
  for (cells in c(8, 200)) {
    values <- log_normalise(query_counts[, seq_len(cells)] + 1)
    values <- as_sparse_counts(values)
    scores <- fit_gene_pca(values, 4, fixed_run())(values)
    expected <- stats::prcomp(t(as.matrix(values)), scale. = TRUE, rank. = 4)$x
    expect_gt(min(abs(diag(stats::cor(scores, expected)))), 0.999)
  }
})

test_that("the variable genes are the markers", {
  genes <- variable_genes(log_normalise(type_counts(rep(1:2, 150), 1, bias = 1)), 60)
  expect_gt(mean(as.integer(sub("GENE", "", genes)) %% 10 %in% 1:2), 0.8)
})

test_that("cells beyond those in the PCA are projected in their order", {
  types <- rep(1:5, each = 4100)
  query <- object_of("SingleCellExperiment", type_counts(types, 2))
  expect_labels(label_quietly(query, reference_of("SingleCellExperiment")), types)
})
