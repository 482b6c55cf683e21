test_that("the misfit plot puts a merged pair first", {
  two <- update(fit_x, k = 2)
  worst <- utils::tail(levels(autoplot(two, "misfit")$data$name), 1)
  expect_match(worst, paste0("(", max(tabulate(two$classification)), " rows)"), fixed = TRUE)
})

test_that("the misfit plot doubts only what is over the line, and gives the zeros one row", {
  fit <- fit_x
  expect_match(autoplot(fit, "misfit")$labels$subtitle, "All are within")
  expect_match(autoplot(update(fit, k = 2), "misfit")$labels$subtitle, "may hide another")
  fit$discrepancies$discrepancy[] <- 0
  expect_identical(levels(autoplot(fit, "misfit")$data$name), "All 3")
  fit$discrepancies$discrepancy[match(3, fit$discrepancies$k)] <- 0.01
  expect_identical(levels(autoplot(fit, "misfit")$data$name)[1], "The other 2")
  expect_length(grep("None", drawn_text(autoplot(fit, "misfit"))), 1)
})
