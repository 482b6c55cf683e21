whole <- `colnames<-`(items(600, 3, 6, seed = 1) + 10, paste0("q", 1:18))
with_gaps <- function(table, seed = 1) {
  replace(table, withr::with_seed(seed, stats::runif(length(table))) < 0.1, NA)
}
gappy <- with_gaps(whole)

test_that("every answer is used, and every row that has one is scored", {
  expect_error(analyse(gappy), "use the answers that are there", class = "acdc_error_missing")
  expect_message(fit <- analyse(gappy, na_rm = TRUE), class = "acdc_message_incomplete")
  expect_identical(fit$k, 3L)
  expect_equal(fit$data$items$correlation, unname(stats::cor(gappy, use = "pairwise")))
  expect_gt(min(apply(stats::cor(fit$scores, analyse(whole)$scores), 1, max)), 0.95)
  expect_match(printed(fit), paste(format(sum(is.na(gappy)), big.mark = ","), "answers missing"))
  expect_match(summary(fit)$methods, "that had both variables")
  expect_equal(predict(fit, gappy), fit$scores)
  expect_identical(acdc_stability(fit, times = 3, seed = 1)$choices, rep(3L, 3))
  expect_identical(acdc_compare(fit, c("parallel", "map"), seed = 1)$k, rep(3L, 3))

  padded <- suppressMessages(analyse(rbind(gappy, NA), na_rm = TRUE))
  expect_identical(which(is.na(padded$scores[, 1])), 601L)
  expect_identical(
    is.na(suppressMessages(predict(fit, rbind(gappy[1, ], NA)))[, 1]),
    c(FALSE, TRUE)
  )
})

test_that("a missing answer is put at its regression on the others", {
  correlation <- stats::cor(whole)
  row <- t(replace(whole[1, ] - 10, 1:3, NA))
  moments <- list(centre = numeric(18), scale = rep(1, 18))
  found <- expected_answers(row, moments, list(correlation = correlation, rows = Inf))
  regression <- correlation[1:3, -(1:3)] %*% solve(correlation[-(1:3), -(1:3)], row[-(1:3)])
  expect_equal(c(found), c(regression, row[-(1:3)]))
})

test_that("items that were never answered together are named", {
  apart <- whole
  apart[1:300, 1] <- NA
  apart[301:600, 2:3] <- NA
  expect_error(
    analyse(apart, na_rm = TRUE),
    "Too few rows answered `q1`",
    class = "acdc_error_missing"
  )
})

test_that("unmixing still leaves incomplete rows out", {
  spectra <- withr::with_seed(1, dirichlet_rows(matrix(0.4, 200, 3)) %*% noise(3, 30, stats::runif))
  spectra[5, 1] <- NA
  expect_message(fit <- analyse(spectra, 3, na_rm = TRUE), class = "acdc_message_left_out")
  expect_identical(which(is.na(fit$scores[, 1])), 5L)
})

test_that("600 rows of the Big Five, with a tenth of the answers missing, give five", {
  answers <- shared_data("read_suite", "factors")$bfi$x
  for (seed in 1:3) {
    rows <- withr::with_seed(seed, sample(nrow(answers), 600))
    expect_identical(
      suppressMessages(analyse(with_gaps(answers[rows, ], seed), na_rm = TRUE))$k,
      5L
    )
  }
})

test_that("an item that few answered is named, and one that enough did adds no factor", {
  answered_by <- function(rows) replace(whole, seq(rows + 1, 600), NA)
  expect_error(analyse(answered_by(20), na_rm = TRUE), "`q1`", class = "acdc_error_missing")
  expect_identical(suppressMessages(analyse(answered_by(80), na_rm = TRUE))$k, 3L)
})

test_that("an infinite value among missing ones is named", {
  expect_error(
    analyse(replace(gappy, 5, Inf), na_rm = TRUE),
    "Inf, in row 5",
    class = "acdc_error_missing"
  )
})
