test_that("a rerun repeats the warnings of the first run, once each", {
  folder <- withr::local_tempdir()
  load <- function() {
    warning("an odd file")
    x
  }
  rerun <- function() evaluate_promise(run_batch(list(load), k = 1:2, folder = folder))
  first <- rerun()
  second <- rerun()
  expect_length(first$warnings, 2)
  expect_identical(second$warnings, first$warnings)
  expect_identical(tidy(second$result)$status, "reused")
  expect_identical(second$result[[1]], first$result[[1]])
  expect_identical(tidy(readRDS(dir(folder, full.names = TRUE))), tidy(first$result[[1]]))
})

test_that("a rerun resumes, but never from other data or settings", {
  folder <- withr::local_tempdir()
  status <- function(data, ...) tidy(run_batch(data, folder = folder, ...))$status
  expect_identical(status(batch_sets["first"]), "fitted")
  expect_identical(status(batch_sets), c("reused", "fitted"))
  expect_identical(results_of(run_batch(batch_sets, folder = folder)), batch_alone)
  expect_identical(
    status(list(first = function() x + 1e-9, renamed = function() x)),
    c("fitted", "reused")
  )
  expect_identical(
    c(
      status(batch_sets[1], seed = 2),
      status(batch_sets[1], lambda = 0.04),
      status(batch_sets[1], k = 1:5)
    ),
    rep("fitted", 3)
  )
  expect_match(list.files(folder), "^[0-9a-f]+\\.rds$")
  lapply(list.files(folder, full.names = TRUE), writeLines, text = "cut short")
  expect_identical(status(batch_sets), c("fitted", "fitted"))
})

test_that("a result that cannot be reused or saved says so", {
  handle <- methods::new("externalptr")
  model <- model_custom(function(x, k) handle, function(fit, x) list(x), "normal")
  folder <- withr::local_tempdir()
  withr::local_dir(folder)
  expect_snapshot(cran = TRUE, {
    signals(new_store(folder, list(model = model)))
    signals(suppressWarnings(write_stored(fit_x, "absent/a.rds"), classes = "simpleWarning"))
  })
})
