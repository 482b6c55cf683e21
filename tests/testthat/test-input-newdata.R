test_that("columns are matched by name", {
  expect_identical(predict(fit_x, x[, 2:1]), fit_x$classification)
  expect_identical(predict(fit_x, data.frame(note = "1,5", x[, 2:1])), fit_x$classification)
  expect_identical(predict(fit_x, c(b = x[[5, 2]], a = x[[5, 1]])), fit_x$classification[5])
  expect_error(predict(fit_x, x[, "a", drop = FALSE]), "`b`", class = "acdc_error_columns")
})

test_that("without names they are matched by position", {
  expect_identical(predict(fit_x, unname(x)), fit_x$classification)
  expect_error(predict(fit_x, unname(cbind(x, x))), "2 columns", class = "acdc_error_columns")
})

test_that("new data may be empty, but not partly missing", {
  expect_length(predict(fit_x, x[0, ]), 0)
  expect_error(predict(fit_x, rbind(x, c(1, NA))), class = "acdc_error_missing")
  expect_message(expect_identical(predict(fit_x, rbind(NA, x[1, ]))[1], NA_integer_))
})

test_that("a one-way table is one column, and a labelled vector one row", {
  expect_error(predict(fit_x, table(c("a", "b", "a"))), class = "acdc_error_columns")
  skip_if_not_installed("haven")
  row <- haven::labelled_spss(unname(x[5, ]), c(refused = 99), na_values = 99)
  expect_identical(predict(fit_x, row), fit_x$classification[5])
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(predict(fit_x, x[, "a", drop = FALSE]))
    signals(predict(fit_x, unname(cbind(x, x))))
    signals(predict(fit_x, data.frame(a = 1:2, b = NA)))
    signals(check_same_pca(x, list(pca_spread = 1), "newdata"))
    signals(check_types_named(mutation_types(), NULL, "reference"))
  })
})
