test_that("values that SPSS declares missing are missing", {
  skip_if_not_installed("haven")
  coded <- replace(x[, 1], 1:30, 99)
  clean <- acdc_select(x[-(1:30), ], seed = 1)$classification
  columns <- list(
    haven::labelled_spss(coded, na_values = 99),
    haven::labelled_spss(coded, c(refused = 99), na_range = c(90, Inf))
  )
  for (column in columns) {
    table <- data.frame(a = column, b = x[, 2])
    expect_error(suppressMessages(acdc_select(table)), "30 missing.*na_rm")
    outcome <- heard(acdc_select(table, na_rm = TRUE, seed = 1))
    expect_match(outcome$said[["acdc_message_declared_missing"]], "30 values.*`a`")
    expect_identical(outcome$result$classification, c(rep(NA, 30), clean))
    expect_error(suppressMessages(acdc_select(table, model = model_regression(b ~ a))), "na_rm")
  }
  expect_identical(as_numbers(haven::labelled(c(1, 2), c(yes = 1))), as_numbers(c(1, 2)))
})

test_that("a duration is a number, whatever unit new data has", {
  table <- data.frame(a = as.difftime(x[, 1], units = "days"), b = x[, 2])
  fit <- expect_silent(acdc_select(table, k = 1:6, seed = 1))
  expect_identical(fit$discrepancies, fit_x$discrepancies)
  units(table$a) <- "hours"
  expect_identical(predict(fit, table), fit_x$classification)
})

test_that("ordered answers give the result of their numbers", {
  answers <- withr::with_seed(1, noise(400, 2)[, rep(1:2, 4)] + noise(400, 8))
  answers <- as.data.frame(pmin(pmax(round(answers), -2), 2) + 3)
  scale <- c("never", "rarely", "sometimes", "often", "always")
  analyse <- function(items) acdc_select(items, model = model_factor(), seed = 1)
  plain <- analyse(answers)
  for (coding in list(ordered, function(item) ordered(scale[item], scale))) {
    for (columns in list(1:8, 1:2)) {
      items <- replace(answers, columns, lapply(answers[columns], coding))
      expect_message(fit <- analyse(items), class = "acdc_message_ordered")
      expect_identical(fit$scores, plain$scores)
      expect_equal(predict(fit, droplevels(items[2:3, ])), predict(plain, answers[2:3, ]))
    }
  }
  expect_identical(
    suppressMessages(analyse(data.frame(lapply(answers, factor))))$scores,
    plain$scores
  )
  expect_error(predict(fit, transform(items, V1 = "Never")), "Never", class = "acdc_error_labels")
  words <- data.frame(lapply(answers, function(item) factor(scale[item])))
  expect_error(analyse(words), "levels = ", class = "acdc_error_type")
  expect_error(
    analyse(data.frame(lapply(words, ordered))),
    "always < never",
    class = "acdc_error_ordered"
  )
})

test_that("among measurements, ordered factors are labels", {
  grades <- ordered(rep(1:3, 200))
  expect_message(fit <- acdc_select(data.frame(x, grades, again = grades), 1:6, seed = 1), "labels")
  expect_identical(fit$discrepancies, fit_x$discrepancies)
})

test_that("the messages are plain", {
  skip_if_not_installed("haven")
  scale <- c("never", "often", "always")
  answers <- ordered(scale, scale)
  expect_snapshot(cran = TRUE, {
    signals(as_numbers(data.frame(q1 = answers, q2 = answers)))
    signals(as_numbers(data.frame(q1 = ordered(scale))))
    signals(recode_like(data.frame(q1 = "Never"), list(q1 = answers)))
    signals(as_numbers(data.frame(a = haven::labelled_spss(c(1, 99), na_values = 99))))
  })
})
