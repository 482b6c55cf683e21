named <- `rownames<-`(x, paste0("row-", 1:600))
labels <- stats::setNames(three$labels, rownames(named))
shuffled <- withr::with_seed(1, sample(600))
fit <- acdc_select(named, 1:6, seed = 1)

# Each takes a vector with a value for each row, and returns what depends on its order.
users <- list(
  partitions = function(given) {
    choose_quietly(named, model = model_partitions(given))$classification
  },
  metric = function(given) metric_ari(fit$classification, given),
  soft_metric = function(given) metric_soft_ari(fit$classification, given),
  calibration = function(given) acdc_calibrate(fit, given)$score,
  colour = function(given) colour_values(given, fit, NULL),
  table = function(given) row_lookup(fit, data.frame(given))$metadata
)

test_that("every argument with a value for each row is matched by name, or refused", {
  misspelt <- stats::setNames(labels, replace(names(labels), 7, "typo"))
  for (use in users) {
    expected <- use(unname(labels))
    expect_identical(use(labels[shuffled]), expected)
    expect_identical(use(stats::setNames(labels, make.names(names(labels)))[shuffled]), expected)
    expect_error(use(misspelt[shuffled]), "`row-7`.*`typo`", class = "acdc_error_labels")
    expect_error(use(stats::setNames(labels, paste0("s", shuffled))), class = "acdc_error_labels")
  }
})

test_that("names that identify no rows leave the position to decide", {
  looked_up <- c(a = 1, b = 2, c = 3)[three$labels]
  expect_identical(users$metric(looked_up), users$metric(labels))
  expect_identical(users$metric(stats::setNames(labels, 1:600)), users$metric(labels))
})

test_that("names that show another order, but not which, are refused", {
  numbered <- stats::setNames(three$labels, 1:600)[shuffled]
  expect_error(acdc_select(x, model = model_partitions(numbered)), class = "acdc_error_labels")
  twice <- stats::setNames(three$labels, rep(1:300, 2))
  expect_identical(metric_ari(twice, twice), 1)
  expect_error(metric_ari(twice, twice[shuffled]), "repeat", class = "acdc_error_labels")
})

test_that("data sets, given fits and true scores are matched by name too", {
  fits <- list(one = fit_x, two = fit_x)
  expect_error(acdc_calibrate(fits, list(tow = 2, one = 3)), "`two`", class = "acdc_error_labels")
  tumours <- simulate_signatures(30, 2, seed = 1)
  counts <- `rownames<-`(tumours$x, paste0("s", 1:30))
  signatures <- acdc_select(counts, 2, model_nmf(), seed = 1)
  pair <- signatures[c("scores", "components")]
  rownames(pair$scores)[1] <- "typo"
  expect_error(
    acdc_select(counts, model = model_nmf(fits = list(pair))),
    class = "acdc_error_labels"
  )
  known <- `rownames<-`(tumours$components, c("A", "B"))
  scores <- `colnames<-`(tumours$scores, c("B", "typo"))
  expect_error(acdc_match(signatures, known, scores), "`A`", class = "acdc_error_columns")
})

test_that("mutation types are never matched by position", {
  tumours <- simulate_signatures(30, 2, seed = 1)
  signatures <- acdc_select(tumours$x, 2, model_nmf(), seed = 1)
  expect_error(
    acdc_match(signatures, unname(tumours$components)),
    "no names",
    class = "acdc_error_columns"
  )
  expect_error(
    acdc_match(signatures, t(unname(tumours$components))),
    "no names",
    class = "acdc_error_columns"
  )
  expect_error(predict(signatures, unname(tumours$x)), class = "acdc_error_columns")
  unnamed <- acdc_select(unname(tumours$x), 2, model_nmf(), seed = 1)
  expect_error(acdc_match(unnamed, tumours$components), "fitted data", class = "acdc_error_columns")
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(match_by_name(c("a", "b", "c"), c("a", "B"), "batch"))
    signals(match_by_name(c("a", "a", "b"), c("b", "a", "a"), "batch"))
    signals(in_row_order(c(`2` = 1, `1` = 2), list(), "batch"))
  })
})
