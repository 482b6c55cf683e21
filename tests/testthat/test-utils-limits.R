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
