test_that("a range that starts too high draws a warning, unless the tree rules out fewer", {
  for (model in list(NULL, model_gaussian())) {
    outcome <- heard(acdc_select(x, 5:10, model, seed = 1))
    expect_match(outcome$said[["acdc_warning_range"]], "smallest candidate, K = 5.*`k = 1:10`")
    expect_match(printed(outcome$result), "may be fewer")
    expect_length(said_of(x, 5, model), 0)
  }
  expect_length(said_of(x, 3:10), 0)
})

test_that("a misfit that no K mends is not blamed on `k`", {
  twice <- cbind(x, x[, 1])
  for (k in list(NULL, 1:8)) {
    fit <- expect_silent(acdc_select(twice, k, model_gaussian(), as_is = TRUE, seed = 1))
    expect_match(printed(fit), "repeated columns")
  }
  many <- withr::with_seed(1, around(square_grid(5, 12), 60))$x
  expect_match(said_of(many, 1:3, model_gaussian())[["acdc_warning_range"]], "Widen")
})

test_that("one cluster in a few rows is said to be no evidence", {
  few <- x[1:8, ]
  for (model in list(NULL, model_gaussian())) {
    outcome <- heard(acdc_select(few, model = model, seed = 1))
    expect_match(
      outcome$said[["acdc_warning_few_rows"]],
      "too few rows to tell: with 8 distinct rows"
    )
    expect_match(printed(outcome$result), "too few rows to tell")
    expect_match(summary(outcome$result)$methods, "too few observations")
  }
  copies <- heard(acdc_select(few[rep(1:8, 3), ], 1:2, rho = 1e3, seed = 1))
  expect_match(copies$said[["acdc_warning_few_rows"]], "8 distinct rows")
})

test_that("rows are not too few if they are many, or tied counts, or if K = 1 was asked for", {
  withr::local_seed(1)
  for (rows in list(noise(40, 2), stats::rpois(500, 3))) {
    expect_false("acdc_warning_few_rows" %in% names(said_of(rows, rho = 1e3)))
  }
  expect_length(said_of(x[1:8, ], k = 1), 0)
})
