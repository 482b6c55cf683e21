same_as_plain <- function(input, plain = fit_x) {
  fit <- acdc_select(input, k = 1:6, seed = 1)
  testthat::expect_identical(fit$discrepancies, plain$discrepancies)
  testthat::expect_identical(colnames(fit$parameters$means), c("a", "b"))
}

test_that("every container gives the result of a plain matrix", {
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  same_as_plain(as.data.frame(x))
  same_as_plain(tibble::as_tibble(x))
  same_as_plain(data.table::as.data.table(x))
  same_as_plain(Matrix::Matrix(x))
  same_as_plain(Matrix::Matrix(x, sparse = TRUE))
  same_as_plain(stats::ts(x))
})

test_that("vectors and integers are read as doubles, with their names", {
  whole <- round(100 * x)
  integers <- array(as.integer(whole), dim(whole))
  expect_identical(choose_quietly(integers)$intervals, choose_quietly(whole)$intervals)
  named <- stats::setNames(x[, 2], paste0("cell", 1:600))
  expect_named(choose_quietly(named)$classification, names(named))
  expect_identical(choose_quietly(named)$intervals, choose_quietly(x[, 2, drop = FALSE])$intervals)
})

test_that("columns of labels are left out by name", {
  table <- data.frame(
    id = paste0("s", 1:600),
    x,
    type = factor(letters[three$labels]),
    day = "2024-01-05"
  )
  expect_message(same_as_plain(table), "`id`, `type` and `day`", class = "acdc_message_left_out")
})

test_that("things that hold no numbers are refused", {
  expect_error(acdc_select(list(1, 2)), class = "acdc_error_argument")
  expect_error(acdc_select(NULL), class = "acdc_error_argument")
  expect_error(acdc_select(array(1:16, c(2, 2, 2, 2))), class = "acdc_error_argument")
  expect_error(acdc_select(letters), class = "acdc_error_type")
})

test_that("codes, dates and names that begin with a digit are labels", {
  labels <- list(
    factor(three$labels - 1),
    "02.01.2020",
    "2020.01.02 12:30",
    "1/2/20",
    as.Date("2020-01-02"),
    "10x",
    c("1A", "2B"),
    c("0 T cells", "1 B cells"),
    ordered(c("early", "late")),
    I(lapply(1:600, rep, 2)),
    c("0h", "6h", "24h"),
    factor(c("ctrl", "10 uM", "100 uM")),
    cut(x[, 1], 3),
    c("<50", ">=50"),
    factor(c("<5", ">=5")),
    factor(c("<25", "25-35", ">35"))
  )
  for (column in labels) {
    expect_message(same_as_plain(data.frame(x, tag = column)), "labels.*`tag`")
  }
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(as_numbers(iris))
    signals(as_numbers(letters))
    signals(as_numbers(x > 0))
  })
})
