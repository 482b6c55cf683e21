test_that("the profile shows each cluster's median within its column's range", {
  fit <- acdc_select(iris[1:4], seed = 1)
  medians <- tapply(iris$Petal.Width, fit$classification, stats::median)
  ends <- stats::quantile(iris$Petal.Width, c(0.01, 0.99), names = FALSE)
  plot <- autoplot(fit, "profile")
  expect_equal(
    plot$data$level[plot$data$column == "Petal.Width"],
    unname(c(medians) - ends[1]) / diff(ends)
  )
  expect_true(all(names(iris)[1:4] %in% drawn_text(plot)))
  expect_identical(levels(autoplot(fit, "profile", columns = 4:3)$data$column), names(iris)[4:3])
  expect_error(autoplot(fit, "profile", columns = "CD4"), class = "acdc_error_argument")
})

test_that("of many columns, those that differ most are drawn", {
  withr::local_seed(1)
  fit <- acdc_select(cbind(noise(600, 60), x), seed = 1)
  expect_true(all(
    c("a", "b", "The 50 columns that differ most are drawn.") %in%
      drawn_text(autoplot(fit, "profile"))
  ))
})

test_that("with an object, the profile draws each cluster's mean of some genes", {
  cells <- run_quietly(donor_cells("SingleCellExperiment"))
  fit <- acdc_result(cells)
  plot <- autoplot(fit, "profile", data = cells, columns = c("gene2", "gene1"))
  counts <- as.matrix(SummarizedExperiment::assay(cells))
  means <- tapply(log1p(1e4 * counts["gene2", ] / colSums(counts)), fit$classification, mean)
  expect_equal(plot$data$level[1:3], as.vector(means / max(means)))
  expect_length(grep("^gene", drawn_text(autoplot(fit, "profile", data = cells))), 9)
  expect_error(
    autoplot(fit, "profile", data = cells, columns = "CD3"),
    class = "acdc_error_columns"
  )
  expect_error(autoplot(fit, "profile", columns = "gene1"), "as `data`")
})
