typed_cells <- function(types, each, gap) {
  withr::local_seed(1)
  labels <- rep(seq_len(types), each)
  values <- matrix(stats::rnorm(types * 40, sd = gap), types)[labels, ] +
    stats::rnorm(length(labels) * 40)
  list(x = stats::prcomp(values, rank. = 20)$x, labels = labels)
}

test_that("the default range suits an atlas, and a single type", {
  for (types in c(1L, 35L)) {
    cells <- typed_cells(types, max(80, 500 / types), 1.4)
    fit <- expect_silent(acdc_select(cells$x, model = model_graph(), seed = 1))
    expect_identical(fit$k, types)
    expect_identical(predict(fit, cells$x), fit$classification)
  }
})

test_that("cells outside the graph are labelled too", {
  cells <- typed_cells(3, 7000, 1)
  fit <- acdc_select(cells$x, model = model_graph(resolutions = 0.1), seed = 1)
  expect_gt(metric_ari(cells$labels, fit$classification), 0.99)
  expect_output(print(fit), "starts from 20,000 rows")
})

test_that("a K that no resolution gives is reached by merging", {
  cells <- typed_cells(6, 60, 3)
  expect_warning(
    fit <- acdc_select(cells$x, k = 2:3, model = model_graph(), seed = 1),
    class = "acdc_warning_range"
  )
  expect_identical(fit$candidates$k, 2:3)
  expect_identical(
    max(acdc_select(cells$x, k = 8, model = model_graph(), seed = 1)$classification),
    8L
  )
  expect_error(acdc_select(cells$x, k = 150, model = model_graph()), class = "acdc_error_argument")
})

test_that("sorted blood cells are counted", {
  blood <- shared_data("read_single_cell", "zhengmix8eq_pca")
  fit <- acdc_select(blood$pca[, 1:20], model = model_graph(), seed = 1)
  expect_near(fit$k, 8, 1)
  expect_gt(metric_ari(blood$cell_type, fit$classification), 0.65)
})

test_that("thousands of copies of one cell do not swamp the graph", {
  cells <- typed_cells(3, 200, 3)
  fit <- choose_quietly(cells$x[c(1:600, rep(1, 15000)), ], model = model_graph(resolutions = 0.5))
  expect_finite_fit(fit)
  expect_length(unique(fit$classification[-(1:600)]), 1)
})
