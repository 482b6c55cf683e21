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
