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
    c(status(batch_sets[1], model = model), status(batch_sets[1], model = model)),
    c("fitted", "reused")
  )
  settings$spread <- 2
  expect_identical(status(batch_sets[1], model = model), "fitted")
  twins <- replicate(2, model_with(list2env(list(spread = 3))), simplify = FALSE)
  expect_identical(
    vapply(twins, function(model) status(batch_sets[1], model = model), ""),
    c("fitted", "reused")
  )
  table <- data.table::as.data.table(x)
  expect_identical(status(list(table, unserialize(serialize(table, NULL)))), c("fitted", "reused"))

  settings$handle <- methods::new("externalptr")
  for (run in 1:2) {
    expect_message(expect_identical(status(batch_sets[1], model = model), "fitted"), "pointer")
  }
})
