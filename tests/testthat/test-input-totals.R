test_that("a row of totals is left out, wherever it stands", {
  expect_message(last <- acdc_select(rbind(x, colSums(x)), 1:6, seed = 1), "row 601")
  expect_identical(last$classification, c(fit_x$classification, NA))
  expect_match(printed(last), "a row of totals left out")
  expect_false(grepl("missing", summary(last)$methods))
  first <- choose_quietly(rbind(colSums(x), x), 1:6)
  expect_identical(first$classification, c(NA, fit_x$classification))
  expect_false(anyNA(choose_quietly(rbind(x, colSums(x)), 1:6, as_is = TRUE)$classification))
})

test_that("a column of totals is left out of a factorisation", {
  counts <- unname(simulate_signatures(30, 2, seed = 1)$x)
  expect_message(fit <- acdc_select(cbind(counts, all = rowSums(counts)), 2, model_nmf(), seed = 1))
  expect_equal(fit$components, acdc_select(counts, 2, model_nmf(), seed = 1)$components)
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(without_total_row(clean_input(rbind(USArrests, all = colSums(USArrests)))))
  })
})
