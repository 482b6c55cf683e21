traits <- items(300, 3, 4, seed = 1)
on_scale <- function(top) {
  pmin(pmax(round((top + 1) / 2 + traits * top / 5), 1), top)
}
some <- withr::with_seed(1, sample(3600, 110))

test_that("codes among answers are refused, also where no one column shows them", {
  cases <- list(c(5, 99), c(5, 9), c(7, 9), c(5, -1), c(5, -9), c(10, 88), c(5, 55), c(2, 9))
  for (case in cases) {
    coded <- replace(on_scale(case[1]), some, case[2])
    expect_error(analyse(coded), paste("value", case[2]), class = "acdc_error_codes")
  }
  once_each <- replace(on_scale(5), cbind(1:12, 1:12), 99)
  expect_error(analyse(once_each, na_rm = TRUE), class = "acdc_error_codes")
})

test_that("the remedies work", {
  coded <- replace(on_scale(5), some, 99)
  mended <- replace(coded, coded == 99, NA)
  expect_identical(suppressMessages(analyse(mended, na_rm = TRUE))$k, 3L)
  expect_identical(max(augment(analyse(coded, 1, as_is = TRUE))$V1), 99)
})

test_that("codes among measurements are refused by every model", {
  coded <- data.frame(replace(x, 11:40, -999))
  for (model in list(NULL, model_gaussian(), model_regression(b ~ a))) {
    expect_error(acdc_select(coded, 2, model), "`a`.*-999", class = "acdc_error_codes")
  }
})

test_that("real values that look like codes are fitted", {
  withr::local_seed(1)
  expect_length(said_of(cbind(x, age = round(stats::runif(600, 60, 99))), 3), 0)
  expect_length(said_of(matrix(sample(-3:3, 3000, TRUE), 300), 1), 0)
  expect_length(said_of(matrix(sample(c(1, 3, 5, 7, 9), 3000, TRUE), 300), 1), 0)
  counts <- noise(200, 400, stats::rnbinom, 0.3, mu = 1)
  expect_s3_class(heard(acdc_select(counts, 1, model_poisson(), seed = 1))$result, "acdc")
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(analyse(replace(on_scale(5), some, 99)))
  })
})
