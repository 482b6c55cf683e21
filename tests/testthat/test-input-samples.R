rows <- two_samples$x
batch <- two_samples$batch
labels_of <- function(...) unname(acdc_select(..., seed = 1)$classification)
expected <- labels_of(rows, batch = batch)

test_that("a batch may be a column, a factor, numbers, or named", {
  table <- data.frame(rows, plate = match(batch, letters))
  fit <- expect_silent(acdc_select(table, batch = "plate", seed = 1))
  expect_identical(fit$classification, expected)
  expect_identical(predict(fit, table), expected)
  expect_identical(labels_of(as.matrix(table), batch = "plate"), expected)
  expect_identical(labels_of(rows, batch = factor(batch, c("a", "unused", "b"))), expected)
  rownames(rows) <- paste0("cell", seq_along(batch))
  named <- stats::setNames(batch, rownames(rows))
  expect_identical(labels_of(rows, batch = named[order(rows[, 5])]), expected)
  expect_identical(labels_of(rows, batch = data.frame(named)), expected)
  names(named)[1] <- "typo"
  expect_error(labels_of(rows, batch = rev(named)), "`cell1`", class = "acdc_error_labels")
  expect_identical(
    suppressMessages(labels_of(rbind(NA, two_samples$x), batch = c(NA, batch)))[-1],
    expected
  )
})

test_that("one batch and a batch of a few rows get a message", {
  expect_match(said_of(x, batch = rep("a", 600))[["acdc_message_batch"]], "one value")
  few <- heard(acdc_select(rows, batch = replace(batch, 1:3, "tiny"), seed = 1))
  expect_match(few$said[["acdc_message_batch"]], "\"tiny\"")
  expect_identical(few$result$k, 3L)
})

test_that("a bad batch is refused, with its cause", {
  refused <- function(why, ...) expect_error(acdc_select(...), why, class = "acdc_error_batch")
  refused("479 values for 480 rows", rows, batch = batch[-1])
  refused("2 missing values, the first in row 7", rows, batch = replace(batch, 7:8, NA))
  refused("missing value", rows, batch = addNA(replace(batch, 7, NA)))
  refused("not its id", rows, batch = rows[, 1])
  refused("Did you mean \"donor\"", data.frame(rows, donor = batch), batch = "donr")
  refused("default model", rows, model = model_gaussian(), batch = batch)
  refused("default model", rows, preset = "paper", batch = batch)
  refused("metadata has no such column", as_cells(rows), batch = "sample")
  expect_error(acdc_select(rows, batch = cbind(batch, batch)), class = "acdc_error_argument")
})

test_that("what is wrong with `batch` is said plainly", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(data.frame(x, donor = "a"), batch = "Donor"))
    signals(acdc_select(x, batch = 1:2))
    signals(acdc_select(x, batch = c(NA, rep(1, 599))))
    signals(acdc_select(x, batch = 1:600))
    signals(acdc_select(x, model = model_gaussian(), batch = rep(1:2, 300)))
  })
})

test_that("several variables may be named or given, and `augment()` keeps them", {
  table <- data.frame(rows, donor = batch, lane = 1:2)
  fit <- acdc_select(table, batch = c("donor", "lane"), seed = 1)
  expect_identical(metric_ari(two_samples$types, fit$classification), 1)
  expect_identical(labels_of(rows, batch = table[c("donor", "lane")]), fit$classification)
  expect_identical(augment(fit)[11:12], data.frame(lapply(table[11:12], factor)))
  expect_identical(predict(fit, table), fit$classification)
  expect_identical(acdc_stability(fit, times = 2, seed = 1)$choices, c(3L, 3L))
})

test_that("variables that are wrong, or add nothing, are named", {
  table <- data.frame(rows, donor = batch, run = toupper(batch), site = "x", id = 1:480 / 7)
  with_batch <- function(...) invisible(acdc_select(rows, batch = table[c(...)], seed = 1))
  expect_snapshot(cran = TRUE, {
    signals(with_batch("donor", "run"))
    signals(with_batch("donor", "site"))
    signals(with_batch("donor", "id"))
    signals(acdc_select(table, batch = c("donor", "rum")))
  })
})

test_that("a second variable that the clusters follow is suggested", {
  table <- data.frame(rows, donor = batch, library = c("p", "q"))
  table$X9 <- table$X9 + c(0, 9)
  said <- said_of(table, batch = "donor")
  expect_match(said[["acdc_message_batch"]], 'c("donor", "library")', fixed = TRUE)
})
