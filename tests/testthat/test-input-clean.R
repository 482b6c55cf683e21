test_that("too few rows and impossible magnitudes are refused", {
  expect_error(acdc_select(x[0, ]), "`x`.*0 rows", class = "acdc_error_shape")
  expect_error(acdc_select(as.data.frame(x)[0, ]), "0 rows", class = "acdc_error_shape")
  expect_error(acdc_select(x[1, , drop = FALSE]), "1 row", class = "acdc_error_shape")
  expect_error(acdc_select(x * 1e200), class = "acdc_error_range")
  expect_error(acdc_select(x * 1e-200), class = "acdc_error_range")
  expect_error(acdc_select(matrix(1, 20, 2)), class = "acdc_error_constant")
})

test_that("a constant column is named and changes nothing", {
  expect_warning(
    fit <- acdc_select(cbind(flat = 2, x), k = 1:6, seed = 1),
    "`flat`",
    class = "acdc_warning_constant"
  )
  expect_identical(fit$discrepancies, fit_x$discrepancies)
  expect_identical(predict(fit, x), fit_x$classification)
})

test_that("odd names stay intact", {
  odd <- c("CD4 %s {x} <b>", "\u00b5m")
  named <- `colnames<-`(x, odd)
  fit <- acdc_select(named, k = 1:4, seed = 1)
  expect_true(all(odd %in% names(tidy(fit))))
  expect_identical(c(autoplot(fit, "clusters")$labels$x, autoplot(fit, "clusters")$labels$y), odd)
  named[3, 1] <- NA
  expect_error(acdc_select(named), odd[1], fixed = TRUE)
  twins <- `colnames<-`(x, c("a", "a"))
  expect_identical(predict(acdc_select(twins, k = 1:6, seed = 1), twins), fit_x$classification)
})

test_that("distinct rows are counted exactly", {
  withr::local_seed(1)
  for (levels in 2:6) {
    values <- matrix(sample(levels, 300, replace = TRUE), 100)
    expect_identical(count_distinct_rows(values, 200L), nrow(unique(values)))
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(cbind(x, flat = 1, level = 2), 3, seed = 1))
    signals(acdc_select(matrix(1, 20, 2)))
  })
})
