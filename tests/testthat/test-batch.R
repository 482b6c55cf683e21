sets <- list(first = x, second = as.matrix(faithful))
alone <- lapply(sets, acdc_select, k = 1:4, seed = 1)
run_batch <- function(data, ..., k = 1:4, seed = 1) acdc_batch(data, ..., k = k, seed = seed)
results_of <- function(batch) c(unclass(batch))

local_plan <- function(..., frame = parent.frame()) {
  previous <- future::plan(..., substitute = FALSE)
  withr::defer(future::plan(previous), frame)
}

# Written as a user would at the prompt, so that it carries none of the tests with it.
at_prompt <- function(f) `environment<-`(f, globalenv())
die <- at_prompt(function() tools::pskill(Sys.getpid(), tools::SIGKILL))

test_that("one failed data set is reported, and the rest are kept", {
  broken <- list(text = letters, absent = function() stop("no such 100% {file}"))
  expect_warning(batch <- run_batch(c(broken, sets)), "2 of 4", class = "acdc_warning_batch")
  expect_identical(results_of(batch)[3:4], alone)
  expect_s3_class(batch$text, "acdc_error_type")
  expect_output(print(batch), "no such 100% {file}", fixed = TRUE)
  expect_warning(
    run_batch(sets["first"], k = 1:2),
    "`first`.*largest",
    class = "acdc_warning_data_set"
  )
})

test_that("a part of a batch is a batch", {
  batch <- run_batch(sets)
  expect_identical(batch[2], run_batch(sets[2]))
  expect_identical(tidy(batch[c("second", "first")])$k, rev(tidy(batch)$k))
  expect_identical(batch[], batch)
  expect_identical(nrow(tidy(batch[0])), 0L)
  expect_error(batch["third"], "third", class = "acdc_error_argument")
})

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

test_that("bad settings stop the batch at once", {
  expect_error(run_batch(sets, lamda = 1), "lamda", class = "acdc_error_argument")
  expect_error(run_batch(sets, k = 0), class = "acdc_error_argument")
  expect_error(run_batch(faithful), class = "acdc_error_argument")
})

test_that("a rerun resumes, but never from other data or settings", {
  folder <- withr::local_tempdir()
  status <- function(data, ...) tidy(run_batch(data, folder = folder, ...))$status
  expect_identical(status(sets["first"]), "fitted")
  expect_identical(status(sets), c("reused", "fitted"))
  expect_identical(results_of(run_batch(sets, folder = folder)), alone)
  expect_identical(
    status(list(first = function() x + 1e-9, renamed = function() x)),
    c("fitted", "reused")
  )
  expect_identical(
    c(status(sets[1], seed = 2), status(sets[1], lambda = 0.04), status(sets[1], k = 1:5)),
    rep("fitted", 3)
  )
  expect_match(list.files(folder), "^[0-9a-f]+\\.rds$")
  lapply(list.files(folder, full.names = TRUE), writeLines, text = "cut short")
  expect_identical(status(sets), c("fitted", "fitted"))
})

test_that("a custom model is known by its code and by the values that it uses", {
  key <- function(spread) {
    model <- model_custom(function(x, k) k, function(fit, x) list(x / spread), "normal")
    new_store(tempdir(), list(model = model))$key$hash
  }
  expect_identical(key(1), key(1))
  expect_false(key(1) == key(2))
})

test_that("so are values that it looks up by name, or through a formula", {
  withr::defer(rm(list = c("gain", "scaled"), envir = globalenv()))
  assign("scaled", at_prompt(y ~ I(dose * gain)), globalenv())
  for (f in lapply(
    expression(.GlobalEnv$gain, get("gain"), scaled),
    rlang::new_function,
    args = NULL,
    env = globalenv()
  )) {
    keys <- vapply(
      c(1, 1, 2),
      function(gain) {
        assign("gain", gain, globalenv())
        fingerprint(f)$hash
      },
      ""
    )
    expect_identical(keys == keys[1], c(TRUE, TRUE, FALSE))
  }
})

test_that("an environment counts by its content, and a data.table resumes", {
  skip_if_not_installed("data.table")
  folder <- withr::local_tempdir()
  status <- function(data, ...) tidy(suppressWarnings(run_batch(data, folder = folder, ...)))$status
  model_with <- function(settings) {
    noise <- function(fit, x) rep(list(x / settings$spread), fit)
    model_custom(function(x, k) k, noise, "normal")
  }
  settings <- list2env(list(spread = 1, helper = function() settings))
  model <- model_with(settings)
  expect_identical(
    c(status(sets[1], model = model), status(sets[1], model = model)),
    c("fitted", "reused")
  )
  settings$spread <- 2
  expect_identical(status(sets[1], model = model), "fitted")
  twins <- replicate(2, model_with(list2env(list(spread = 3))), simplify = FALSE)
  expect_identical(
    vapply(twins, function(model) status(sets[1], model = model), ""),
    c("fitted", "reused")
  )
  table <- data.table::as.data.table(x)
  expect_identical(status(list(table, unserialize(serialize(table, NULL)))), c("fitted", "reused"))

  settings$handle <- methods::new("externalptr")
  for (run in 1:2) {
    expect_message(expect_identical(status(sets[1], model = model), "fitted"), "pointer")
  }
})

test_that("a dead worker leaves the user's other futures alone, where future can replace it", {
  skip_on_cran()
  local_plan(future::multisession, workers = 2)
  replaces_workers <- utils::packageVersion("future") >= "1.40.0"
  own <- if (replaces_workers) {
    future::future(Sys.sleep(3) %||% "done", globals = list("%||%" = `%||%`))
  }
  batch <- suppressWarnings(run_batch(list(dies = die, first = x)))
  expect_identical(batch$first, alone$first)
  if (replaces_workers) {
    expect_identical(future::value(own), "done")
  }
})

test_that("multisession workers match a sequential run, on a core each, and one may die", {
  skip_on_cran()
  local_plan(future::multisession, workers = 2)
  withr::defer(rm(list = "geyser_rows", envir = globalenv()))
  assign("geyser_rows", sets$second, globalenv())
  loader <- at_prompt(function() geyser_rows)
  expect_warning(
    batch <- run_batch(list(dies = die, first = x, second = loader, again = x)),
    "`dies`",
    class = "acdc_warning_batch"
  )
  expect_s3_class(batch$dies, "acdc_error_worker")
  expect_identical(results_of(batch)[2:3], alone)
  expect_identical(batch$again, alone$first)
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
  batch <- suppressWarnings(run_batch(c(list(dies = die), sets), folder = "results"))
  expect_identical(tidy(batch)$status, c("failed", "fitted", "fitted"))
  expect_identical(results_of(batch)[2:3], alone)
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
