# Each function stands for a user's, with a variable that the model does not need.
secret_value <- 0.123456789
reloaded <- function(fit) unserialize(serialize(fit, NULL))

test_that("a regression keeps the functions that its formula calls, and nothing else", {
  analysis <- at_prompt(function(table, secret) {
    a <- secret
    shift <- 2
    shifted <- function(values) values + shift
    acdc_select(table, 1:2, model_regression(b ~ shifted(a), ~ poly(a, 2)), seed = 1)
  })
  fit <- suppressWarnings(analysis(data.frame(x), secret_value))
  expect_false(holds(fit, secret_value))
  expect_identical(predict(reloaded(fit), data.frame(x)), fit$classification)
  expect_false(holds(acdc_calibrate(fit, 2), secret_value))
})

custom_analysis <- at_prompt(function(values, secret, run, ...) {
  x <- secret
  offset <- 0
  memo <- new.env()
  memo$calls <- 0
  centre <- function(values) values - mean(values)
  predict.slices <- function(object, x, ...) findInterval(x, object$cuts) + 1 # nolint
  fit <- function(x, k) {
    memo$calls <- memo$calls + 1
    cuts <- stats::quantile(x, seq_len(k - 1) / k, ...) + get("offset")
    structure(list(cuts = cuts, line = stats::lm(x ~ 1), law = stats::ecdf(x)), class = "slices")
  }
  noise <- function(fit, x) {
    lapply(split(x, predict(fit, x)), function(own) do.call("centre", list(own)))
  }
  run(
    values,
    k = 1:2,
    model = model_custom(fit, noise, "normal", function(fit, x) predict(fit, x)),
    seed = 1
  )
})

test_that("a custom model keeps what its functions use, however they find it", {
  fit <- reloaded(suppressWarnings(custom_analysis(x[, 1], secret_value, acdc_select, type = 1)))
  expect_false(holds(fit, secret_value))
  expect_identical(predict(fit, x[, 1]), fit$classification)
  expect_identical(fit$model$fit(x[, 1], 2)$cuts, stats::quantile(x[, 1], 0.5, type = 1))
  expect_false(anyNA(acdc_stability(fit, times = 1, seed = 1)$choices))
  expect_identical(stats::knots(fit$parameters$fit$law), sort(x[, 1]))
})

test_that("so does a batch folder", {
  folder <- withr::local_tempdir()
  run <- function(values, ...) acdc_batch(list(values), ..., folder = folder)
  batch <- suppressWarnings(custom_analysis(x[, 1], secret_value, run))
  expect_identical(tidy(batch)$status, "fitted")
  expect_false(holds(list(batch, readRDS(dir(folder, full.names = TRUE))), secret_value))
})

test_that("the script that a function was read from is not saved", {
  script <- "key <- 'hunter2'; model_custom(function(x, k) k, function(fit, x) list(x), 'normal')"
  model <- eval(parse(text = script, keep.source = TRUE), new.env(parent = globalenv()))
  expect_true(holds(model, "hunter2"))
  expect_false(holds(acdc_select(x[, 1], 1, model, seed = 1), "hunter2"))
})

test_that("a variable that is only sometimes reassigned, or is named in a template, is kept", {
  used <- function(f) names_read(body(f), names(formals(f)), columns = "y")
  expect_true(
    "unit" %in%
      used(function(x) {
        if (max(x) > 100) {
          unit <- 60
        }
        x / unit
      })
  )
  expect_false(any(
    c("unit", "i", "y", "part") %in%
      used(function(x) {
        unit <- 60
        for (i in x) {
          stats::lm(y ~ i, x$part / unit)
        }
      })
  ))
  expect_true("size" %in% names_in_strings("of {size} rows"))
})

test_that("a variable that shares a column's name is not kept, and a list of helpers is", {
  analysis <- at_prompt(function(table, secret) {
    b <- secret
    helpers <- list(twice = function(values) 2 * values)
    line <- function(x, k) stats::lm(b ~ a, x)
    custom <- model_custom(line, function(fit, x) list(scale(stats::residuals(fit))), "normal")
    lapply(list(custom, model_regression(b ~ helpers$twice(a))), acdc_select, x = table, k = 1)
  })
  fits <- reloaded(analysis(data.frame(x), secret_value))
  expect_false(holds(fits, secret_value))
  expect_identical(predict(fits[[2]], data.frame(x)), fits[[2]]$classification)
})
