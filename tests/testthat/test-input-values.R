test_that("slips, codes, piles and empty samples are named by row or column", {
  for (model in list(NULL, model_gaussian())) {
    notice <- function(x, class) said_of(x, 1:5, model)[[class]]
    expect_match(notice(replace(x, 605, 1e6), "acdc_message_outliers"), "`b`.*1e\\+06, in row 5")
    expect_match(notice(replace(x, 11:40, -500), "acdc_warning_codes"), "`a`.*-500.*rows 11, 12")
    expect_match(notice(pmin(x, 8), "acdc_message_pile"), "`a` \\(1.% at 8\\)")
    expect_match(notice(replace(x + 20, c(7, 607), 0), "acdc_message_zero_rows"), "row 7")
  }
})

test_that("one-hot columns beside measurements are left out", {
  one_hot <- `colnames<-`(diag(3)[rep(1:3, 200), ], c("red", "green", "blue"))
  expect_message(fit <- acdc_select(cbind(x, one_hot), 1:6, seed = 1), "`red`, `green`")
  expect_identical(fit$classification, fit_x$classification)
  mostly <- withr::with_seed(1, cbind(x, noise(600, 8, stats::rbinom, 1, 0.5)))
  expect_named(said_of(mostly, 1), "acdc_warning_categories")
})

test_that("raw intensities are named, and those of a cytometer refused", {
  expect_match(said_of(5 * sinh(x))[["acdc_warning_transform"]], "asinh")
  channels <- `colnames<-`(5 * sinh(x), c("FL1-A", "FL2-A"))
  expect_error(acdc_select(channels), "asinh", class = "acdc_error_transform")
})

test_that("scores beside one measurement are not raw counts", {
  withr::local_seed(1)
  scores <- matrix(sample(0:3, 9000, TRUE, 4:1), 300)
  expect_length(said_of(cbind(scores, 0:1, age = stats::rpois(300, 40)), 1), 0)
  expect_named(said_of(noise(300, 30, stats::rnbinom, 1, mu = 3), 1), "acdc_warning_raw_counts")
})

test_that("a small far group, or one two-valued column among thousands, draws no warning", {
  withr::local_seed(1)
  expect_length(said_of(c(stats::rnorm(970, 5000, 120), stats::rnorm(30, 10000, 1000))), 0)
  expect_length(said_of(cbind(noise(40, 2999), 0:1)), 0)
  expect_named(said_of(cbind(noise(40, 99), 0:1)), "acdc_message_left_out")
  expect_named(said_of(stats::rlnorm(1000, 12, 2)), "acdc_warning_transform")
})

test_that("clean data of many shapes and units is quiet", {
  withr::local_seed(1)
  tables <- list(
    1e5 * x,
    round(x),
    around(rbind(c(0, 0), 1e4), c(590, 20))$x,
    noise(1000, 4, stats::rt, 3),
    noise(1000, 3, stats::rlnorm),
    matrix(sample(0:4, 9000, TRUE), 300),
    faithful,
    iris[1:4],
    USArrests
  )
  for (table in tables) {
    expect_identical(said_of(table), character())
  }
})

test_that("the suites' data draws no warning but for its constant columns", {
  models <- list(
    signatures = model_nmf(),
    factors = model_factor(nonnegative = TRUE, noise = "own")
  )
  files <- Sys.glob(shared_file("suite", "*", "*.rds"))
  expect_gt(length(files), 50)
  for (file in files) {
    model <- models[[basename(dirname(file))]] %||% new_tree_model()
    engine <- engine_of(model)
    said <- heard(engine$prepare(
      engine$read(readRDS(file)$x, model, FALSE),
      model,
      fixed_run()
    ))$said
    expect_length(setdiff(grep("warning", names(said), value = TRUE), "acdc_warning_constant"), 0)
  }
})

test_that("the messages are plain", {
  checked <- function(table, model_is_named = FALSE) {
    data <- clean_input(table)
    data$profile <- profile_columns(data$x, fixed_run())
    check_measurements(data, model_is_named)
  }
  flags <- withr::with_seed(1, noise(600, 8, stats::rbinom, 1, 0.5))
  expect_snapshot(cran = TRUE, {
    signals(checked(replace(x, 605, 1e6)))
    signals(checked(replace(x, 11:40, -500)))
    signals(checked(pmin(x, 8)))
    signals(checked(5 * sinh(x)))
    signals(checked(cbind(x, flags)))
    signals(checked(t(cell_counts)))
    signals(checked(t(cell_counts), model_is_named = TRUE))
    signals(inform_zero_rows(clean_input(replace(x + 20, c(7, 607), 0))))
  })
})
