expect_left_out <- function(table, name, ...) {
  testthat::expect_message(
    fit <- acdc_select(table, 1:6, ..., seed = 1),
    name,
    class = "acdc_message_left_out"
  )
  fit
}

test_that("ids, labels and clocks are left out, whatever their order", {
  withr::local_seed(1)
  columns <- list(
    shuffled = sample(600),
    two_sites = sample(c(1001:1300, 2001:2300)),
    with_dropouts = sample(700, 600),
    one_twice = sample(c(1001:1300, 2001:2299, 1001)),
    in_tens = sample(600) * 10,
    three_visits = rep(sample(200), 3),
    "Event #" = sample(1e5, 600),
    patient_id = sample(1e5, 600),
    cluster = rep(0:2, 200),
    Time = rep(cumsum(stats::rexp(300)), 2)
  )
  for (name in names(columns)) {
    fit <- expect_left_out(data.frame(x, columns[name], check.names = FALSE), name)
    expect_identical(fit$classification, fit_x$classification)
  }
})

test_that("the row numbers that `write.csv()` adds are left out, also of a sample of the rows", {
  file <- withr::local_tempfile()
  for (table in list(iris[1:4], iris[withr::with_seed(1, sample(150, 70)), 1:4])) {
    utils::write.csv(table, file)
    fit <- expect_left_out(utils::read.csv(file), "`X`")
    expect_identical(fit$classification, unname(choose_quietly(table, 1:6)$classification))
  }
})

test_that("whole-number measurements are kept", {
  withr::local_seed(1)
  columns <- list(
    sample(2000:5000, 600),
    sample(400:1400, 600),
    stats::rpois(600, 400),
    rep(20:79, 10),
    round(stats::runif(600, 0, 600))
  )
  for (column in columns) {
    expect_false(any(are_ids(cbind(x, weight = column))))
  }
  expect_false(any(are_ids(as.matrix(women)), are_ids(cbind(X = sample(999, 99), Y = 1))))
  expect_false(any(are_ids(noise(24, 5000, stats::rpois, 60), of_counts = TRUE)))
  expect_false(any(are_ids(cbind(patient = stats::rpois(50, 3), word = 1), of_counts = TRUE)))
})

test_that("a column that may be a clock or a measurement is fitted, with a warning", {
  withr::local_seed(1)
  for (column in list(list(tick = cumsum(stats::rexp(600))), list(time = stats::rexp(600)))) {
    outcome <- heard(acdc_select(data.frame(x, column), 1:6, seed = 1))
    expect_match(outcome$said[["acdc_warning_row_numbers"]], names(column))
    expect_identical(ncol(outcome$result$parameters$means), 3L)
  }
  expect_length(said_of(x[order(x[, 2]), ], 1:6), 0)
})

test_that("every model leaves ids out", {
  counts <- unname(simulate_signatures(40, 2, seed = 1)$x)
  fit <- expect_left_out(cbind(counts, tumour = 5001:5040), "`tumour`", model_nmf())
  expect_equal(fit$components, choose_quietly(counts, 1:6, model_nmf())$components)
  answers <- round(3 + items(300, 3, 5, seed = 1))
  fit <- expect_left_out(cbind(answers, person = 1:300), "`person`", model_factor())
  expect_equal(fit$components, analyse(answers, 1:6)$components)
  expect_message(lines <- acdc_select(data.frame(x, n = 1:600), 1, model_regression(b ~ .)), "`n`")
  expect_identical(colnames(coef(lines)), c("(Intercept)", "a"))
})

test_that("`as_is` overrules the checks, for some columns or for all", {
  table <- data.frame(x, rank = withr::with_seed(1, sample(600)), twice = 2 * x[, 1])
  fitted <- function(as_is) colnames(coef(choose_quietly(table, 1:6, as_is = as_is)))
  expect_identical(fitted("rank"), c("a", "b", "rank"))
  expect_identical(fitted(TRUE), names(table))
  expect_length(said_of(table, 1:6, as_is = TRUE), 0)
  expect_error(fitted("rnak"), "rnak", class = "acdc_error_argument")
  expect_error(fitted(1), class = "acdc_error_argument")
})

test_that("ids are found beside missing values, and repeated ones by their name", {
  gaps <- cbind(replace(x, 1:200, NA), person = withr::with_seed(1, sample(600)))
  expect_identical(colnames(coef(choose_quietly(gaps, 3, na_rm = TRUE))), c("a", "b"))
  expect_true(are_ids(cbind(1, patient_id = rep(c(10500, 17003, 12345), 2)), of_counts = TRUE)[2])
  survival <- withr::with_seed(1, cbind(time = sort(stats::rexp(300))))
  expect_false(are_clocks(survival))
})

test_that("the messages are plain", {
  clustered <- function(...) read_observations(cbind(x, ...), model_gaussian(), FALSE)
  expect_snapshot(cran = TRUE, {
    signals(clustered(patient_id = 600:1))
    signals(clustered(time = rep(1:3, 200) + x[, 1]))
  })
})
