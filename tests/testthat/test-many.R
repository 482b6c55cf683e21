test_that("one failed data set is reported, and the rest are kept", {
  broken <- list(text = letters, absent = function() stop("no such 100% {file}"))
  expect_warning(batch <- run_batch(c(broken, batch_sets)), "2 of 4", class = "acdc_warning_batch")
  expect_identical(results_of(batch)[3:4], batch_alone)
  expect_s3_class(batch$text, "acdc_error_type")
  expect_output(print(batch), "no such 100% {file}", fixed = TRUE)
  expect_warning(
    run_batch(batch_sets["first"], k = 1:2),
    "`first`.*largest",
    class = "acdc_warning_data_set"
  )
})

test_that("a part of a batch is a batch", {
  batch <- run_batch(batch_sets)
  expect_identical(batch[2], run_batch(batch_sets[2]))
  expect_identical(tidy(batch[c("second", "first")])$k, rev(tidy(batch)$k))
  expect_identical(batch[], batch)
  expect_identical(nrow(tidy(batch[0])), 0L)
  expect_error(batch["third"], "third", class = "acdc_error_argument")
})

test_that("bad settings stop the batch at once", {
  expect_error(run_batch(batch_sets, lamda = 1), "lamda", class = "acdc_error_argument")
  expect_error(run_batch(batch_sets, k = 0), class = "acdc_error_argument")
  expect_error(run_batch(faithful), class = "acdc_error_argument")
})

test_that("`summary()` has a row for each data set, also if it failed", {
  table <- summary(suppressWarnings(run_batch(list(broken = letters, first = x))))
  expect_identical(table$status, c("failed", "fitted"))
  expect_identical(table$logLik, c(NA, c(logLik(batch_alone$first))))
})

test_that("failures and warnings name their data sets, and so does the printout", {
  odd <- function() {
    warning("an odd {file}")
    x
  }
  sets <- list(odd = odd, absent = function() stop("no such {file}"), function() stop("nor this"))
  expect_snapshot(cran = TRUE, {
    signals(results <- run_batch(sets, rho = 5))
    results
    results["odd"]
    signals(results["other"])
  })
})
