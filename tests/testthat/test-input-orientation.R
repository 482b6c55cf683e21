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

test_that("labels that merely resemble genes or mutation types are labels", {
  labels <- list(c("CD4", "CD8", "CD14"), paste0("CD", 1:600), paste0("c.", 1:600, "C>T"))
  for (label in labels) {
    expect_named(said_of(data.frame(label, x)), "acdc_message_left_out")
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(cell_counts))
    signals(warn_orientation(clean_input(cell_counts)))
  })
})
