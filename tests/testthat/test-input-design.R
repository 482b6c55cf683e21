test_that("a regression's terms are counted before they are made", {
  rows <- data.frame(y = sin(1:24), a = cos(1:24), f = gl(3, 8), g = letters[1:4], l = 1:24 > 9)
  for (formula in c(y ~ 1, y ~ ., y ~ f * g, y ~ f / a, y ~ poly(a, 3):g + l, y ~ a - 1)) {
    frame <- stats::model.frame(formula, rows)
    expect_equal(count_terms(frame), ncol(stats::model.matrix(formula, rows)))
  }
  withr::local_options(acdcselect.memory = 2e7)
  rows <- data.frame(y = sin(1:4000), f = gl(400, 10))
  expect_error(acdc_select(rows, model = model_regression(y ~ f)), "GB", class = "acdc_error_size")
})

test_that("the messages are plain", {
  table <- as.data.frame(x)
  expect_snapshot(cran = TRUE, {
    signals(new_design(a ~ b + I(2 * b), table))
    signals(new_design(a ~ offset(b), table))
    signals(design_response(new_design(a > 0 ~ b, table), table))
    signals(read_variables(table, c("a", "dose"), "x"))
    signals(read_variables(cbind(table, n = 1:600), c("a", "."), "x"))
  })
})
