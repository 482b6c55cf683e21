test_that("a full covariance on 20,000 genes is refused, with the remedy", {
  genes <- matrix(as.double(seq_len(20 * 20000)), 20)
  expect_error(
    acdc_select(genes, model = model_gaussian("full")),
    "principal components",
    class = "acdc_error_size"
  )
})

test_that("a job beyond the memory limit is refused", {
  withr::local_options(acdcselect.memory = 2e7)
  wide <- simulate_skew_normal(100, 1, 300, seed = 1)$x
  expect_error(acdc_select(wide, model = model_gaussian("full")), "GB", class = "acdc_error_size")
  huge <- Matrix::sparseMatrix(1, 1, x = 1, dims = c(1e6, 1e5))
  expect_error(acdc_select(huge), "dense copy", class = "acdc_error_size")
})

test_that("a regression's terms are counted before they are made", {
  rows <- data.frame(y = sin(1:24), a = cos(1:24), f = gl(3, 8), g = letters[1:4], l = 1:24 > 9)
  for (formula in c(y ~ 1, y ~ ., y ~ f * g, y ~ f / a, y ~ poly(a, 3):g + l, y ~ a - 1)) {
    frame <- stats::model.frame(formula, rows)
    expect_equal(count_terms(frame), ncol(stats::model.matrix(formula, rows)))
  }
  withr::local_options(acdcselect.memory = 2e7)
  rows <- data.frame(y = sin(1:4000), f = gl(400, 10))
  expect_error(acdc_select(rows, model = model_regression(y ~ f)), "GB", class = "acdc_error_size")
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

test_that("where free memory is unknown, a refusal says that it is assumed", {
  withr::local_options(acdcselect.memory = NULL)
  expect_error(
    check_memory(1e10, "It", "Less.", available_memory(free = NA)),
    "16 GB is assumed.*acdcselect.memory",
    class = "acdc_error_size"
  )
})

test_that("under a real memory cap, a large job is refused and R lives on", {
  skip_if_not(Sys.info()[["sysname"]] == "Linux")
  script <- withr::local_tempfile(
    lines = c(
      "library(acdcselect)",
      "wide <- matrix(rnorm(2e5), 200)",
      "refusal <- tryCatch(acdc_select(wide, 1:12, model_gaussian('full')), error = identity)",
      "ids <- data.frame(y = rnorm(4e4), id = gl(2e4, 2))",
      "terms <- tryCatch(acdc_select(ids, 1:2, model_regression(y ~ id)), error = identity)",
      "cat(class(refusal)[1], class(terms)[1], acdc_select(faithful, seed = 1)$k)"
    )
  )
  command <- paste(
    "ulimit -v 2500000;",
    shQuote(file.path(R.home("bin"), "Rscript")),
    shQuote(script)
  )
  withr::local_envvar(R_TESTS = "", OPENBLAS_NUM_THREADS = "1")
  expect_identical(system(command, intern = TRUE), "acdc_error_size acdc_error_size 2")
})
