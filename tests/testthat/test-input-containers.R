same_as_x <- function(input, plain = fit_x) {
  testthat::expect_identical(
    acdc_select(input, k = 1:6, seed = 1)$discrepancies,
    plain$discrepancies
  )
}

test_that("Bioconductor's containers give the result of a plain matrix", {
  skip_if_not_installed("SummarizedExperiment")
  skip_if_not_installed("DelayedArray")
  same_as_x(DelayedArray::DelayedArray(x))
  same_as_x(DelayedArray::DelayedArray(Matrix::Matrix(x, sparse = TRUE)))
  same_as_x(S4Vectors::DataFrame(a = S4Vectors::Rle(x[, 1]), b = x[, 2]))
  experiment <- SummarizedExperiment::SummarizedExperiment(t(x))
  same_as_x(experiment)
  expect_identical(predict(fit_x, experiment), fit_x$classification)
  two <- SummarizedExperiment::SummarizedExperiment(list(raw = t(exp(x)), logged = t(x)))
  expect_error(acdc_select(two), "`assay`.*\"logged\"", class = "acdc_error_reduction")
  expect_identical(acdc_select(two, 1:6, assay = "logged", seed = 1)$intervals, fit_x$intervals)
  sparse <- DelayedArray::DelayedArray(Matrix::Matrix(diag(3), sparse = TRUE, doDiag = FALSE)[,
    3:1
  ])
  expect_s4_class(as_numbers(sparse, sparse = TRUE), "dgCMatrix")
})

test_that("a PCA gives its scores, and of many only the first", {
  pca <- stats::prcomp(x)
  fit <- acdc_select(pca, seed = 1)
  expect_identical(fit$discrepancies, acdc_select(pca$x, seed = 1)$discrepancies)
  expect_identical(predict(fit, predict(pca, x)), fit$classification)
  for (other in list(unname(x), stats::prcomp(x[1:300, ]))) {
    expect_error(predict(fit, other), "predict\\(pca", class = "acdc_error_columns")
  }
  expect_identical(acdc_select(stats::princomp(x), seed = 1)$k, 3L)
  expect_message(fit <- acdc_select(stats::prcomp(t(log1p(cell_counts))), seed = 1), "20 of 240")
  expect_gt(metric_ari(cell_types, fit$classification), 0.98)
  expect_error(acdc_select(stats::prcomp(x, retx = FALSE)), "retx", class = "acdc_error_argument")
})

test_that("an image is read pixel by pixel, and keeps its height", {
  pixels <- withr::with_seed(1, noise(60, 2, stats::runif) %*% noise(2, 8, stats::runif))
  unmix <- function(x) choose_quietly(x, 2, model_factor(nonnegative = TRUE))
  expect_message(fit <- unmix(array(pixels, c(6, 10, 8))), "6 high and 10 wide")
  expect_identical(fit$scores, unmix(pixels)$scores)
  expect_identical(
    ggplot2::layer_data(autoplot(fit, "abundance")),
    ggplot2::layer_data(autoplot(unmix(pixels), "abundance", height = 6))
  )
})

test_that("what is not a table says what to call instead", {
  refused <- function(x, remedy, ...) {
    expect_error(acdc_select(x, ...), remedy, class = "acdc_error")
  }
  refused(stats::dist(iris[1:4]), "distances.*cmdscale")
  refused(table(c(1, 1, 2, 5)), "rep\\(", model = model_poisson())
  refused(as.data.frame(table(c(1, 1, 2, 5))), "frequency table")
  refused("data/cells.csv", "read.csv")
  refused("tube 1.FCS", "read.FCS")
  refused(structure(list(), class = "flowFrame"), "exprs")
  refused(x > 0, "logical.*x \\+ 0")
  refused(Harman74.cor, "covariance.*mvrnorm", model = model_factor())
  refused(list(x, x), "acdc_batch")
  refused(y ~ x, "model_regression")
  # Counts of named things are data.
  expect_identical(as_numbers(table(c("a", "a", "b"))), cbind(c(a = 2, b = 1)))
})

test_that("a matrix on disk is refused before it is read", {
  skip_if_not_installed("DelayedArray")
  skip_if_not_installed("SummarizedExperiment")
  withr::local_options(acdcselect.memory = 2e7)
  delayed <- function(...) DelayedArray::DelayedArray(Matrix::sparseMatrix(..., x = 1))
  full <- delayed(rep(1:2000, 500), rep(1:500, each = 2000))
  holding <- function(counts) SummarizedExperiment::SummarizedExperiment(list(counts = counts))
  for (input in list(full, holding(full))) {
    expect_error(acdc_select(input, 2, model_nmf()), "sparse copy", class = "acdc_error_size")
  }
  expect_error(acdc_select(holding(delayed(1:3000, 1:3000))), "dense copy of `object`")
  expect_error(predict(fit_x, holding(delayed(1:3000, 1:3000))), class = "acdc_error_size")
  expect_s4_class(in_memory(delayed(1:3000, 1:3000), "x", sparse = TRUE), "dgCMatrix")
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(stats::dist(1:5)))
    signals(acdc_select("cells.csv"))
    signals(acdc_select(table(c(1, 1, 2))))
    signals(acdc_select(Harman74.cor))
    signals(as_table(stats::prcomp(t(cell_counts))))
    signals(as_table(array(0, c(6, 10, 1))))
  })
})
