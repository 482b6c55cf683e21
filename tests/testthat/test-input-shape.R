test_that("a matrix of pairs is not taken for observations", {
  items <- withr::with_seed(1, noise(200, 8) + stats::rnorm(200))
  triangle <- function(blank) replace(stats::cor(items), upper.tri(diag(8)), blank)
  for (pairs in list(
    triangle(0),
    triangle(NA),
    stats::cor(items),
    stats::cov(items),
    as.data.frame(stats::cor(items))
  )) {
    expect_error(acdc_select(pairs, model = model_factor()), "mvrnorm", class = "acdc_error_shape")
  }
  expect_named(said_of(stats::cor(items), k = 1), "acdc_warning_symmetric")
  expect_error(acdc_select(as.matrix(stats::dist(x))), "cmdscale", class = "acdc_error_shape")
  expect_length(said_of(items[1:8, ], k = 1), 0)
})

test_that("genes in the rows and raw counts are refused if their names show it, and else noticed", {
  skip_if_not_installed("SeuratObject")
  counts <- SeuratObject::GetAssayData(SeuratObject::pbmc_small[["RNA"]], "counts")
  expect_error(acdc_select(counts), class = "acdc_error_orientation")
  expect_error(acdc_select(Matrix::t(counts)), class = "acdc_error_raw_counts")
  expect_length(said_of(Matrix::t(counts), as_is = TRUE), 0)
  expect_named(said_of(unname(t(as.matrix(counts)))), "acdc_warning_raw_counts")
  by_genes <- data.frame(gene = rownames(counts), unname(as.matrix(counts)))
  expect_match(said_of(by_genes, 2, model_nmf())[["acdc_warning_orientation"]], "like genes")
  expect_length(said_of(Matrix::t(counts), 2, model_nmf()), 0)
})

test_that("a long table is refused, but labels that do not cross are not", {
  long <- data.frame(cell = paste0("c", 1:600), marker = rep(c("a", "b"), each = 600), level = c(x))
  expect_error(acdc_select(long), "`cell` and `marker`", class = "acdc_error_shape")
  long$cell <- paste0("c", 1:1200)
  expect_named(said_of(long), "acdc_message_left_out")
})

test_that("labels that merely resemble genes or mutation types are labels", {
  labels <- list(c("CD4", "CD8", "CD14"), paste0("CD", 1:600), paste0("c.", 1:600, "C>T"))
  for (label in labels) {
    expect_named(said_of(data.frame(label, x)), "acdc_message_left_out")
  }
})
