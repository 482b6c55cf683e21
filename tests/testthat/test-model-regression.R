lines <- withr::with_seed(1, {
  table <- data.frame(
    dose = stats::runif(500, -4, 4),
    age = stats::rnorm(500, 50, 10),
    arm = c("a", "b")
  )
  table$kind <- 1 + (stats::runif(500) < stats::plogis((table$age - 50) / 5))
  table$y <- c(-1, 2)[table$kind] *
    table$dose +
    3 * (table$arm == "b") +
    stats::rnorm(500, sd = 0.7)
  table
})
regress <- function(data, ..., k = 1:4) {
  acdc_select(data, k = k, model = model_regression(...), seed = 1)
}

test_that("two crossing lines are found, and one noisy line is one", {
  fit <- regress(lines, y ~ dose + arm)
  expect_identical(fit$k, 2L)
  expect_near(sort(fit$parameters$coefficients[, "dose"]), c(-1, 2), 0.1)
  expect_identical(predict(fit, lines[5:1]), fit$classification)
  expect_equal(
    predict(fit, data.frame(dose = 1, arm = "b"), type = "response")[1, ],
    rowSums(fit$parameters$coefficients),
    ignore_attr = TRUE
  )
  expect_identical(regress(lines[lines$kind == 1, ], y ~ dose + arm)$k, 1L)
  expect_identical(regress(transform(lines, dose = 1e9 + dose, y = y / 1e6), y ~ dose + arm)$k, 2L)
  expect_true("dose" %in% drawn_text(autoplot(regress(lines, y ~ dose, k = 2), "clusters")))
})

test_that("the fits agree with lm and flexmix", {
  skip_if_not_installed("flexmix")
  expect_equal(BIC(regress(lines, y ~ dose + arm, k = 1)), BIC(stats::lm(y ~ dose + arm, lines)))
  for (concomitant in list(NULL, ~age)) {
    ours <- regress(lines, y ~ dose + arm, concomitant, k = 2)
    theirs <- flexmix::flexmix(
      y ~ dose + arm,
      lines,
      cluster = lines$kind,
      concomitant = if (!is.null(concomitant)) flexmix::FLXPmultinom(concomitant)
    )
    expect_near(logLik(ours), theirs@logLik, 0.1)
    expect_equal(attr(logLik(ours), "df"), theirs@df)
  }
  expect_near(abs(ours$parameters$concomitant[2, "age"]), abs(theirs@concomitant@coef[2, 2]), 0.005)
})

test_that("flexmix's own example has two curves", {
  skip_if_not_installed("flexmix")
  curves <- get(utils::data("NPreg", package = "flexmix", envir = environment()))
  expect_identical(regress(curves, yn ~ x + I(x^2))$k, 2L)
})

test_that("clusters may have weights that depend on covariates, with any discrepancy", {
  table <- data.frame(x, w = three$labels + withr::with_seed(1, stats::rnorm(600)))
  expect_identical(regress(table, cbind(a, b) ~ 1, ~w, k = 1:5)$k, 3L)
  for (discrepancy in list(
    discrepancy_mmd(),
    discrepancy_sinkhorn(),
    discrepancy_kl("projected")
  )) {
    expect_identical(
      choose_quietly(lines, 1:3, model_regression(y ~ dose + arm), discrepancy)$k,
      2L
    )
  }
})

test_that("bad data and formulas are named", {
  expect_error(regress(lines, y ~ nope), "`nope`", class = "acdc_error_columns")
  expect_error(regress(lines, y ~ dose + I(2 * dose)), class = "acdc_error_formula")
  expect_error(regress(lines, arm ~ dose), class = "acdc_error_formula")
  expect_error(regress(transform(lines, dose = format(dose)), y ~ dose), class = "acdc_error_text")
  expect_error(
    regress(transform(lines, dose = replace(dose, 9, NA)), y ~ dose),
    "row 9",
    class = "acdc_error_missing"
  )
  expect_error(model_regression(~dose), class = "acdc_error_argument")
  expect_message(padded <- regress(rbind(NA, lines), y ~ dose + arm), "empty row")
  expect_identical(is.na(augment(padded)$.cluster), 0:500 == 0)
})

test_that("new data gets the fitted transformations, and must have the fitted types", {
  fit <- regress(lines, scale(y) ~ dose + arm, k = 2)
  high <- lines$y > 2
  expect_identical(unname(predict(fit, lines[high, ])), fit$classification[high])
  expect_error(
    predict(fit, data.frame(dose = factor(5:6), arm = "a"), "response"),
    class = "acdc_error_formula"
  )
})

test_that("a dot takes neither ids nor, for the weights, the response", {
  table <- data.frame(id = paste0("p", 1:500), lines[c("y", "dose")])
  expect_message(fit <- regress(table, y ~ ., ~., k = 2), "`id`")
  expect_identical(colnames(fit$parameters$concomitant), c("(Intercept)", "dose"))
})
