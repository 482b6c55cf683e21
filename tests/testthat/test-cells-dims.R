test_that("a reduction with no order is used whole, and as its principal axes would be", {
  withr::local_seed(1)
  set <- around(7 * diag(30)[1:4, ], 80)
  cells <- as_cells(stats::prcomp(set$x)$x)
  SingleCellExperiment::reducedDim(cells, "scvi") <- set$x[, 30:1]
  SingleCellExperiment::reducedDim(cells, "scvi_harmony") <- set$x %*% qr.Q(qr(noise(30, 30)))
  by_axes <- choose_quietly(cells, dims = 1:30)
  for (name in c("scvi", "scvi_harmony")) {
    fit <- choose_quietly(cells, reduction = name)
    expect_identical(fit$dims, 1:30)
    expect_gt(metric_ari(set$labels, fit$classification), 0.98)
    expect_equal(tcrossprod(fit$data$x), tcrossprod(by_axes$data$x))
    expect_gt(
      mean(predict(fit, SingleCellExperiment::reducedDim(cells, name)) == fit$classification),
      0.99
    )
  }
})

test_that("one whose variances fall keeps its first dimensions, whatever its name", {
  cells <- as_cells(withr::with_seed(1, stats::prcomp(noise(100, 30))$x))
  SingleCellExperiment::reducedDimNames(cells) <- "mine"
  expect_identical(choose_quietly(cells, 1, reduction = "mine")$dims, 1:20)
})

test_that("JackStraw sets the dimensions, however many of those tested were scored", {
  cells <- seurat_cells()
  tested <- function(count, significant) {
    empirical <- withr::with_seed(1, matrix(stats::runif(200 * count), 200))
    empirical[1:80, significant] <- 0
    SeuratObject::JS(cells[["pca"]]) <- methods::new(
      "JackStrawData",
      empirical.p.values = empirical
    )
    cells
  }
  dims_of <- function(object) choose_quietly(object, 4)$dims
  expect_identical(dims_of(tested(12, c(1:7, 9))), 1:7)
  expect_identical(dims_of(Seurat::ScoreJackStraw(tested(12, c(1:7, 9)))), 1:7)
  expect_identical(dims_of(tested(6, 1:6)), 1:20)
})

test_that("a count is not taken for one dimension or one feature", {
  cells <- donor_cells("SingleCellExperiment")
  expect_error(RunACDC(cells, dims = 10), "1:10", class = "acdc_error_argument")
  expect_error(RunACDC(cells, model = model_nmf(), features = 20), "how many")
})
