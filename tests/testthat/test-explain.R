test_that("each cluster has its nearest, their gap, and what sets it apart", {
  set <- withr::with_seed(1, around(rbind(0, c(5, 0, 0), c(5, 9, 0)), c(900, 600, 300)))
  colnames(set$x) <- c("CD4", "CD8", "noise")
  fit <- acdc_select(set$x, seed = 1)
  reasons <- acdc_explain(fit)
  expect_identical(as.integer(reasons$nearest), c(2L, 1L, 2L))
  expect_near(reasons$strength, c(5, 5, 9), 1.2)
  expect_identical(reasons$markers, c("CD4 (lower)", "CD4", "CD8"))
  expect_identical(reasons$follows, rep(NA_character_, 3))

  sides <- split(set$x[, "CD8"], fit$classification)[3:2]
  cohen <- (mean(sides[[1]]) - mean(sides[[2]])) / sqrt(mean(vapply(sides, stats::var, 0)))
  expect_equal(reasons$effect[3], cohen)
  expect_equal(tidy(reasons)$mean[3], mean(sides[[1]]))
  expect_equal(
    acdc_explain(acdc_select(set$x + 1e9, seed = 1))$effect,
    reasons$effect,
    tolerance = 1e-2
  )
})

test_that("a split that follows the samples says so, until they are aligned", {
  table <- data.frame(donor = two_samples$batch, cell_type = two_samples$types)
  split <- acdc_explain(acdc_select(two_samples$x, seed = 1), table)
  expect_identical(split$follows, rep("donor", 6))
  expect_match(printed(split), "follow \"donor\"")
  aligned <- acdc_explain(acdc_select(two_samples$x, batch = table$donor, seed = 1), table)
  expect_identical(aligned$follows, rep(NA_character_, 3))
})

test_that("a type that one sample has does not follow the samples", {
  set <- in_samples(rbind(matrix(30, 2, 10), c(60, rep(0, 9))), matrix(0, 10, 10))
  reasons <- acdc_explain(acdc_select(set$x, seed = 1), data.frame(sample = set$batch))
  expect_identical(reasons$follows, rep(NA_character_, 3))
})

test_that("with a batch, a sample's shift is no marker", {
  set <- in_samples(rbind(matrix(80, 3, 2), c(0, 60)), shift_of(6))
  markers <- tidy(acdc_explain(acdc_select(set$x, batch = set$batch, seed = 1)))
  expect_setequal(markers$marker, paste0("V", 1:4))
  expect_near(markers$effect, 8, 1.5)
})

test_that("amounts and categories are followed, but not annotations or ids", {
  first <- fit_x$classification == 1
  follows <- function(..., covariates = NULL) {
    acdc_explain(fit_x, data.frame(...), covariates = covariates)[1, ]
  }
  share <- 3 * first + withr::with_seed(1, stats::rnorm(600))
  reason <- follows(percent.mt = share, nCount_RNA = seq_len(600) %% 7)
  other <- fit_x$classification == as.integer(reason$nearest)
  expect_identical(reason$follows, "percent.mt")
  expect_equal(reason$auc, mean(outer(share[first], share[other], ">")))
  expect_identical(follows(Phase = ifelse(first, c("S", "G2M"), "G1"))$follows, "Phase")
  expect_identical(follows(doublet_score = replace(-share, 1:50, NA))$follows, "doublet_score")
  expect_true(is.na(follows(cell_type = first, leiden = 1 * first, sample = 1:600)$follows))
  expect_identical(follows(sex = first, covariates = "sex")$follows, "sex")
  expect_error(follows(sex = first, covariates = "age"), "`age`", class = "acdc_error_columns")
})

test_that("an object's genes are the markers, in any order of its cells", {
  cells <- RunACDC(seurat_cells(), seed = 1)
  reasons <- acdc_explain(cells)
  markers <- tidy(reasons)
  type_of <- cell_types[match(markers$cluster, cells$acdc_clusters)]
  expect_equal((as.integer(sub("gene", "", markers$marker)) - 1) %% 8 + 1, type_of)
  expect_identical(nrow(markers), 20L)
  expect_match(printed(reasons), "No split follows \"orig.ident\"")
  expect_match(drawn_text(autoplot(reasons)), markers$marker[1], all = FALSE)

  counts <- methods::as(cell_counts, "CsparseMatrix")[, 240:1]
  for (raw in list(
    Seurat::CreateSeuratObject(counts),
    SingleCellExperiment::SingleCellExperiment(list(counts = counts))
  )) {
    expect_equal(tidy(acdc_explain(acdc_result(cells), raw)), markers)
  }
  some <- heard(acdc_explain(cells[, cells$acdc_clusters != 1]))
  expect_match(some$said, "180 of the result's 240 cells")
  expect_identical(some$result$markers[1], NA_character_)
  expect_match(printed(some$result), "unknown")
})

test_that("counts stay sparse", {
  counts <- withr::with_seed(1, abs(Matrix::rsparsematrix(2e6, 600, nnz = 5000)))
  skip_if_not_installed("SingleCellExperiment")
  cells <- SingleCellExperiment::SingleCellExperiment(
    list(counts = counts),
    reducedDims = list(PCA = x)
  )
  expect_s4_class(feature_values(row_source(fit_x, cells), 1:600)$values, "dgCMatrix")
})

test_that("any model of clusters is explained, also steered, and others are refused", {
  expect_identical(acdc_explain(gaussian_x)$size, tabulate(gaussian_x$classification))
  halves <- acdc_explain(update(fit_x, split = 1))
  expect_identical(as.integer(halves$nearest[c(1, 4)]), c(4L, 1L))
  expect_lt(halves$strength[4], nats_to_gap(fit_x$rho))
  expect_match(printed(acdc_explain(update(fit_x, k = 1))), "one cluster")
  expect_output(print(halves[c("cluster", "strength")]), "strength")
  factors <- choose_quietly(simulate_signatures(30, 2, seed = 1)$x, 2, model_nmf())
  expect_error(acdc_explain(factors), class = "acdc_error_kind")
  expect_error(acdc_explain(x), class = "acdc_error_argument")
  expect_error(acdc_explain(fit_x, iris), "150 rows", class = "acdc_error_argument")
})
