test_that("the misfit plot puts a merged pair first", {
  two <- update(fit_x, k = 2)
  worst <- utils::tail(levels(autoplot(two, "misfit")$data$name), 1)
  expect_match(worst, paste0("(", max(tabulate(two$classification)), " rows)"), fixed = TRUE)
})

test_that("the misfit plot doubts only what is over the line, and writes out a zero", {
  fit <- fit_x
  expect_match(autoplot(fit, "misfit")$labels$subtitle, "All are within")
  expect_match(autoplot(update(fit, k = 2), "misfit")$labels$subtitle, "may hide another")
  fit$discrepancies$discrepancy[] <- 0
  expect_length(grep("None", drawn_text(autoplot(fit, "misfit"))), fit$k)
})
