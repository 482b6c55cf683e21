table <- data.frame(x, row = as.character(1:600))
sorted <- table[order(table$b), ]
expect_right_rows <- function(fit, data) {
  augmented <- augment(fit, data)
  rows <- as.integer(augmented$row)
  testthat::expect_identical(as.integer(augmented$.cluster), unname(fit$classification[rows]))
}

test_that("a table that was sorted since the fit gets its own rows' labels", {
  tables <- list(table, sorted, `rownames<-`(sorted, NULL), sorted[c("a", "row")])
  for (fit in list(
    fit_x,
    choose_quietly(scale(x), 1:6),
    choose_quietly(table, 2, model_regression(b ~ a))
  )) {
    for (data in tables) {
      expect_right_rows(fit, data)
    }
  }
  expect_identical(row_lookup(fit_x, sorted)$metadata$row, table$row)
})

test_that("so does one with missing values or repeated rows", {
  table[c(5, 90), "a"] <- NA
  table[1:2, 1:2] <- table[c(3, 3), 1:2]
  expect_right_rows(choose_quietly(table[1:2], 1:6, na_rm = TRUE), table[order(table$b), ])
})

test_that("a sorted catalogue gets its own rows' scores", {
  counts <- simulate_signatures(30, 2, seed = 1)$x
  rownames(counts) <- NULL
  fit <- acdc_select(counts, 2, model_nmf(), seed = 1)
  expect_identical(augment(fit, counts[30:1, ])$.score1, unname(fit$scores[30:1, 1]))
})

test_that("rows that cannot be found are refused", {
  other <- withr::with_seed(1, data.frame(a = stats::rnorm(600), b = stats::rnorm(600)))
  expect_error(augment(fit_x, other), class = "acdc_error_labels")
  expect_error(augment(fit_x, sorted["row"]), class = "acdc_error_labels")
  expect_right_rows(fit_x, table["row"])
})

test_that("columns that were renamed, or had no names, are known by their values", {
  renamed <- data.frame(first = sorted$a, second = sorted$b, more = 1, row = sorted$row)
  expect_right_rows(fit_x, renamed)
  expect_right_rows(choose_quietly(unname(scale(x)), 1:6), renamed)
})
