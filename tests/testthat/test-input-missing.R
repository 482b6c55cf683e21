holes <- replace(x, cbind(c(7, 40), 1:2), c(NA, NaN))

test_that("the error names `na_rm`, which gives the result of the complete rows", {
  expect_error(acdc_select(holes), "na_rm = TRUE.*2 rows", class = "acdc_error_missing")
  expect_error(acdc_select(x, na_rm = NA), class = "acdc_error_argument")
  custom <- model_custom(
    function(x, k) stats::kmeans(x, k),
    function(fit, x) lapply(split.data.frame(as.matrix(x), fit$cluster), scale),
    "normal",
    function(fit, x) fit$cluster
  )
  for (model in list(NULL, model_gaussian(), model_regression(b ~ a), model_factor(), custom)) {
    k <- if (identical(model$family, "factor")) 1 else 1:4
    select <- function(x, ...) choose_quietly(as.data.frame(x), k, model, ...)
    expect_message(fit <- select(holes, na_rm = TRUE), "2 of the 600 rows.*7 and 40")
    expect_identical(fit$discrepancies, select(x[-c(7, 40), ])$discrepancies)
    expect_identical(which(is.na(as.matrix(predict(fit))[, 1])), c(7L, 40L))
    expect_identical(nrow(augment(fit)), 600L)
    expect_output(print(fit), "2 incomplete rows")
  }
})

test_that("such a result labels incomplete new rows NA, and labelings keep their places", {
  fit <- suppressMessages(acdc_select(holes, na_rm = TRUE, seed = 1))
  expect_identical(suppressMessages(predict(fit, holes)), fit$classification)
  expect_identical(suppressMessages(predict(fit, holes[7, ])), NA_integer_)
  given <- model_partitions(list(replace(three$labels, 7, NA)))
  judged <- suppressMessages(acdc_select(holes, model = given, na_rm = TRUE, seed = 1))
  expect_identical(judged$classification, replace(three$labels, c(7, 40), NA))
})

test_that("a sparse matrix stays sparse, and infinite values are still refused", {
  counts <- Matrix::Matrix(replace(simulate_signatures(30, 2, seed = 1)$x, 3, NA), sparse = TRUE)
  fit <- suppressMessages(acdc_select(counts, 2, model_nmf(), na_rm = TRUE, seed = 1))
  expect_identical(unname(which(is.na(fit$scores[, 1]))), 3L)
  expect_error(acdc_select(replace(x, 5, -Inf), na_rm = TRUE), "log of zero")
})

test_that("where no row is complete, the columns are named", {
  joined <- rbind(cbind(x, CD3 = x[, 1], CD19 = NA), cbind(x, CD3 = NA, CD19 = x[, 2]))
  for (na_rm in c(FALSE, TRUE)) {
    expect_error(
      acdc_select(scale(cbind(x, flat = 1)), na_rm = na_rm),
      "1 column: `flat`.*scale",
      class = "acdc_error_missing"
    )
    expect_error(
      acdc_select(joined, na_rm = na_rm),
      "`CD3` and `CD19`",
      class = "acdc_error_missing"
    )
  }
  expect_error(acdc_select(cbind(x, rare = c(1, NA, NA))), "Most are in 1 column: `rare`")
})

test_that("empty rows and columns are left out, and positions are kept", {
  padded <- data.frame(x[c(1:10, NA, 11:600, NA), ], blank = NA, spaces = " ")
  expect_message(
    expect_message(fit <- acdc_select(padded, k = 1:6, seed = 1), "`blank` and `spaces`"),
    "11 and 602"
  )
  expect_identical(which(is.na(fit$classification)), c(11L, 602L))
  expect_identical(fit$classification[-c(11, 602)], fit_x$classification)
  expect_identical(nrow(augment(fit)), 602L)
})

test_that("other missing values are an error with the first place and the count", {
  for (bad in c(NA, NaN, Inf, -Inf)) {
    damaged <- x
    damaged[cbind(c(40, 7), 1:2)] <- bad
    expect_error(acdc_select(damaged), "2 missing.*row 7, column `b`", class = "acdc_error_missing")
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(holes))
    signals(acdc_select(holes, 3, na_rm = TRUE, seed = 1))
    signals(clean_input(cbind(rbind(x, NA), blank = NA)))
    signals(clean_input(cbind(x, rare = c(1, NA, NA))))
    signals(clean_input(scale(cbind(x, flat = 1))))
    signals(clean_input(replace(x, 5, Inf)))
    signals(clean_input(replace(x, 5, 1e200)))
  })
})
