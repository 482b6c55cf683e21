test_that("the misfit plot puts a merged pair first", {
  two <- update(fit_x, k = 2)
  worst <- utils::tail(levels(autoplot(two, "misfit")$data$name), 1)
  expect_match(worst, paste0("(", max(tabulate(two$classification)), " rows)"), fixed = TRUE)
})

test_that("the tree accounts for every row, and draws with one level", {
  tree <- tree_tables(fit_x)
  expect_true(all(tapply(tree$nodes$size, tree$nodes$level, sum) == 600))
  expect_identical(sum(tree$edges$level == 3), 3L)
  expect_true("K = 4" %in% drawn_text(autoplot(acdc_select(x, k = 4, seed = 1), "tree")))
})
