local_plan <- function(..., frame = parent.frame()) {
  previous <- future::plan(..., substitute = FALSE)
  withr::defer(future::plan(previous), frame)
}

die <- at_prompt(function() tools::pskill(Sys.getpid(), tools::SIGKILL))

# Keeps a worker busy for a while, and gives its process id.
slow_future <- function() {
  future::future({
    Sys.sleep(3)
    Sys.getpid()
  })
}

test_that("a dead worker is replaced, so that the user's plan still works", {
  skip_on_cran()
  local_plan(future::multisession, workers = 2)
  batch <- suppressWarnings(run_batch(list(dies = die, first = x)))
  expect_s3_class(batch$dies, "acdc_error_worker")
  expect_identical(batch$first, batch_alone$first)
  later <- list(slow_future(), slow_future())
  expect_length(setdiff(unlist(lapply(later, future::value)), Sys.getpid()), 2)
})

test_that("a dead worker leaves the user's other futures alone", {
  skip_on_cran()
  skip_if_not_installed("future", "1.40.0")
  local_plan(future::multisession, workers = 2)
  own <- slow_future()
  batch <- suppressWarnings(run_batch(list(dies = die, first = x)))
  expect_identical(batch$first, batch_alone$first)
  expect_type(future::value(own), "integer")
})

test_that("multisession workers match a sequential run, on a core each, and one may die", {
  skip_on_cran()
  local_plan(future::multisession, workers = 2)
  withr::defer(rm(list = "geyser_rows", envir = globalenv()))
  assign("geyser_rows", batch_sets$second, globalenv())
  loader <- at_prompt(function() geyser_rows)
  expect_warning(
    batch <- run_batch(list(dies = die, first = x, second = loader, again = x)),
    "`dies`",
    class = "acdc_warning_batch"
  )
  expect_s3_class(batch$dies, "acdc_error_worker")
  expect_identical(results_of(batch)[2:3], batch_alone)
  expect_identical(batch$again, batch_alone$first)
  threads <- run_jobs(2, function(i) list(work = worker_threads, arguments = list()), "")
  expect_identical(threads, list(1L, 1L))
})

test_that("one job spreads its values of K, with the same result", {
  skip_on_cran()
  local_plan(future::multisession, workers = 2)
  expect_identical(acdc_select(x, k = 1:6, seed = 1, distribute = TRUE), fit_x)
  counts <- simulate_signatures(60, 2, seed = 1)$x
  factorise <- function(...) acdc_select(counts, 1:4, model_nmf(), seed = 1, ...)
  expect_identical(factorise(distribute = TRUE), factorise())
})

test_that("batchtools jobs match a sequential run, and one may die", {
  skip_on_cran()
  skip_if_not_installed("future.batchtools")
  withr::local_dir(withr::local_tempdir())
  local_plan(future.batchtools::batchtools_local)
  batch <- suppressWarnings(run_batch(c(list(dies = die), batch_sets), folder = "results"))
  expect_identical(tidy(batch)$status, c("failed", "fitted", "fitted"))
  expect_identical(results_of(batch)[2:3], batch_alone)
  expect_length(list.files("results"), 2)
})

test_that("the user's functions in a formula travel to workers", {
  assign("halve", at_prompt(function(values) values / 2), globalenv())
  withr::defer(rm(list = "halve", envir = globalenv()))
  expect_named(needs_of(model_regression(at_prompt(y ~ halve(log(dose)))))$globals, "halve")
})

test_that("so do the helpers of a custom model that a calibration brings", {
  skip_on_cran()
  assign(
    "groups_of",
    at_prompt(function(x, k) stats::kmeans(x, k, nstart = 5)$cluster),
    globalenv()
  )
  withr::defer(rm(list = "groups_of", envir = globalenv()))
  model <- model_custom(
    at_prompt(function(x, k) groups_of(x, k)),
    at_prompt(function(groups, x) lapply(split(x, groups), scale)),
    "normal"
  )
  calibration <- acdc_calibrate(choose_quietly(faithful$eruptions, 1:4, model), 2)
  local_plan(future::multisession, workers = 2)
  expect_identical(tidy(run_batch(list(faithful$eruptions), rho = calibration))$k, 2L)
})
