test_that("a seed gives the same result on any number of threads", {
  large <- simulate_skew_normal(10000, seed = 1)$x
  on_threads <- function(threads) {
    acdc_select(
      large,
      k = 1:5,
      model = model_gaussian("full", "drawn"),
      seed = 3,
      threads = threads
    )
  }
  expect_identical(on_threads(1), on_threads(2))
})

test_that("set.seed governs the result, and a seed leaves R's state alone", {
  under <- function(seed) {
    withr::with_seed(seed, acdc_select(x, 1:5, model_gaussian(membership = "drawn")))
  }
  expect_identical(under(1), under(1))
  expect_false(identical(under(1)$discrepancies, under(2)$discrepancies))
  withr::local_seed(1)
  before <- .Random.seed
  predict(update(acdc_select(x, k = 1:5, seed = 1), k = 2), x)
  expect_identical(.Random.seed, before)
})

test_that("forked children work after a threaded fit", {
  skip_on_os("windows")
  children <- parallel::mclapply(1:2, function(i) acdc_select(x, k = 1:6, seed = 1), mc.cores = 2)
  expect_identical(children, list(fit_x, fit_x))
})

test_that("a saved result works in a new process", {
  skip_if_not_installed("callr")
  path <- withr::local_tempfile()
  saveRDS(fit_x, path)
  labels <- callr::r(
    function(path, x) {
      loadNamespace("acdcselect")
      predict(update(readRDS(path), k = 2), x)
    },
    list(path, x)
  )
  expect_identical(labels, update(fit_x, k = 2)$classification)
})

test_that("an interrupt stops a long fit, and the next call works", {
  skip_if_not_installed("callr")
  skip_on_os("windows")
  marker <- withr::local_tempfile()
  child <- callr::r_bg(
    function(marker, x) {
      large <- acdcselect::simulate_skew_normal(50000, 5, 60, seed = 1)$x
      endless <- acdcselect::model_gaussian("full", restarts = 1000)
      outcome <- tryCatch(
        {
          file.create(marker)
          acdcselect::acdc_select(large, k = 1:100, model = endless)
        },
        interrupt = function(condition) "interrupted"
      )
      list(outcome, acdcselect::acdc_select(x, seed = 1)$k)
    },
    list(marker, x)
  )
  withr::defer(child$kill())
  while (child$is_alive() && !file.exists(marker)) {
    Sys.sleep(0.1)
  }
  Sys.sleep(1)
  child$interrupt()
  child$wait(60000)
  expect_identical(child$get_result(), list("interrupted", 3L))
})

test_that("a fault in Rust is an R error, with its text intact", {
  search <- list(start_rows = 100, restarts = 1)
  expect_error(
    run_rust(
      rust_mixture_starts,
      x,
      list(name = "only 5% survive %s%n"),
      2,
      search,
      run = fixed_run()
    ),
    "5% survive %s%n",
    class = "acdc_error_internal"
  )
  too_short <- rust_family(gaussian_x$data, floor = 1)
  expect_error(
    run_rust(rust_mixture_starts, x, too_short, 2, search, run = fixed_run()),
    "out of bounds",
    class = "acdc_error_internal"
  )
})

test_that("a panic is that error alone, and prints nothing", {
  skip_if_not_installed("callr")
  output <- withr::local_tempfile()
  class <- callr::r(
    function(x, family) {
      package <- asNamespace("acdcselect")
      search <- list(start_rows = 100, restarts = 1)
      entry <- package$rust_mixture_starts
      tryCatch(
        package$run_rust(entry, x, family, 2, search, run = package$fixed_run()),
        error = class
      )
    },
    list(x, rust_family(gaussian_x$data, floor = 1)),
    stderr = output
  )
  expect_identical(class[1], "acdc_error_internal")
  expect_false(any(grepl("panic", readLines(output))))
})
