test_that("the misfit plot puts a merged pair first", {
  two <- update(fit_x, k = 2)
  worst <- utils::tail(levels(autoplot(two, "misfit")$data$name), 1)
  expect_match(worst, paste0("(", max(tabulate(two$classification)), " rows)"), fixed = TRUE)
})
