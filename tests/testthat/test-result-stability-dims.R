# Two types part in the first dimension, and a third only in the eighteenth.
pcs <- withr::with_seed(1, {
  centres <- rbind(0, 14 * diag(30)[1, ], 9 * diag(30)[18, ])
  around(centres, c(250, 150, 100))$x %*% diag(seq(1.3, 1, length.out = 30))
})

test_that("a cluster that needs the later dimensions does not survive fewer", {
  stability <- acdc_stability(as_cells(pcs), times = 1, seed = 1)
  expect_equal(stability$dims, data.frame(dims = c(20, 10, 15, 30), k = c(3, 2, 2, 3)))
  expect_identical(tidy(stability)$survives, c(FALSE, TRUE, FALSE))
  expect_match(
    printed(stability),
    "K is 2, 2 and 3\\. 1 cluster survives\\. Clusters 1 and 3 do not"
  )
})

test_that("a result alone gives back its dimensions, and so can try only fewer", {
  fit <- acdc_select(as_cells(pcs), seed = 1)
  expect_equal(reduction_of_result(fit), pcs[, 1:20], ignore_attr = TRUE)
  stability <- acdc_stability(fit, times = 1, seed = 1)
  expect_equal(stability$dims$dims, c(20, 10, 15))
  expect_match(printed(stability), "To try more, give an object")
})

test_that("samples are aligned at each number of dimensions", {
  cells <- donor_cells("SingleCellExperiment", shift = 8)
  stability <- acdc_stability(cells, batch = "donor", times = 1, seed = 1)
  unshifted <- acdc_stability(donor_cells("SingleCellExperiment"), times = 1, seed = 1)
  expect_identical(stability$dims$k, unshifted$dims$k)
})

test_that("a table has no dimensions to vary", {
  expect_null(acdc_stability(fit_x, times = 1, seed = 1)$dims)
})

test_that("fewer dimensions are the first, in whatever order they were given", {
  fit <- acdc_select(as_cells(pcs), dims = 20:1, seed = 1)
  expect_equal(reduction_of_result(fit), pcs[, 1:20], ignore_attr = TRUE)
  expect_equal(reduction_of_object(fit, as_cells(pcs)), pcs, ignore_attr = TRUE)
})
