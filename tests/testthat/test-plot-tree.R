test_that("the tree accounts for every row, and draws with one level", {
  tree <- tree_tables(fit_x)
  expect_true(all(tapply(tree$nodes$size, tree$nodes$level, sum) == 600))
  expect_identical(sum(tree$edges$level == 3), 3L)
  expect_true("K = 4" %in% drawn_text(autoplot(acdc_select(x, k = 4, seed = 1), "tree")))
})

test_that("the levels are marked, however many clusters there are", {
  expect_true("Broad, default, fine: K = 3" %in% drawn_text(autoplot(fit_x, "tree")))
  many <- acdc_select(withr::with_seed(1, around(square_grid(5, 5), 60))$x, seed = 1)
  text <- drawn_text(autoplot(many, "tree"))
  for (level in level_names) {
    mark <- paste0(level, ".*K = ", level_counts(many)[[level]], "$")
    expect_match(text, mark, ignore.case = TRUE, all = FALSE)
  }
})

test_that("it shows a column's mean or its typical category", {
  shown <- function(...) {
    nodes <- autoplot(fit_x, "tree", ...)$data
    nodes$value[nodes$chosen]
  }
  means <- as.vector(tapply(x[, "a"], fit_x$classification, mean))
  expect_equal(shown(colour = "a"), means)
  expect_equal(shown(colour = x[, "a"]), means)
  table <- data.frame(kind = ifelse(fit_x$classification == 1, "first", c("p", "q")))
  expect_identical(shown(colour = "kind", data = table), c("first", "mixed", "mixed"))
  expect_true("mixed" %in% drawn_text(autoplot(fit_x, "tree", colour = rep(c("p", "q"), 300))))
  expect_error(shown(colour = "kind"), "`data`", class = "acdc_error_columns")
  expect_error(shown(colour = 1:3), class = "acdc_error_argument")
  expect_error(autoplot(fit_x, colour = "a"), class = "acdc_error_argument")
})

test_that("it shows an object's gene", {
  cells <- RunACDC(seurat_cells(), seed = 1)
  nodes <- autoplot(acdc_result(cells), "tree", colour = "gene1", data = cells)$data
  means <- tapply(Seurat::FetchData(cells, "gene1")[[1]], cells$acdc_clusters, mean)
  expect_equal(nodes$value[nodes$chosen], as.vector(means))
})
