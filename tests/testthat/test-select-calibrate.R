sets <- lapply(1:4, function(seed) {
  simulate_skew_normal(500, 2 + seed %% 3, spread = 0.4, seed = seed)
})
fits <- lapply(sets, function(set) choose_quietly(set$x, 1:6, model_gaussian(), lambda = 0.005))
labels <- lapply(sets, function(set) replace(set$labels, 1:20, NA))
calibration <- acdc_calibrate(fits, labels)

test_that("it delivers the score that it reports, and no other rho does better", {
  measures <- list(f_measure = metric_f_measure, ari = metric_ari, ami = metric_ami)
  trees <- lapply(sets, function(set) choose_quietly(set$x))
  wide <- lapply(trees, function(fit) suppressWarnings(update(fit, min_width = 0.1)))
  for (case in list(
    list(fits, "ami"),
    list(fits, "f_measure"),
    list(trees, "ari"),
    list(wide, "ari")
  )) {
    found <- acdc_calibrate(case[[1]], labels, case[[2]])
    score_at <- function(rho) {
      chosen <- lapply(case[[1]], function(fit) {
        suppressWarnings(update(fit, rho = replace(found, "rho", rho)))$classification
      })
      mean(mapply(measures[[case[[2]]]], labels, chosen))
    }
    expect_equal(found$score, score_at(found$rho))
    expect_gte(found$score, max(vapply(seq(0, 1.5, 0.06), score_at, numeric(1))) - 1e-12)
  }
  true_k <- vapply(sets, `[[`, integer(1), "k")
  expect_identical(acdc_calibrate(fits, sets, "k_error"), acdc_calibrate(fits, true_k))
})

test_that("it brings its model, discrepancy and rule to a call that names none", {
  model <- model_gaussian("full")
  fit <- acdc_select(x, 1:4, model, discrepancy_mmd(), min_width = 1e-3, seed = 1)
  found <- acdc_calibrate(fit, three$labels)
  again <- expect_silent(acdc_select(x, 1:4, rho = found, seed = 1))
  expect_identical(again[c("model", "discrepancy")], fit[c("model", "discrepancy")])
  expect_identical(again$choice$min_width, 1e-3)
  expect_equal(metric_f_measure(three$labels, again$classification), found$score)
})

test_that("a calibration gives the nearest stable interval, under its own lambda", {
  fit <- acdc_select(x, k = 1:6, rho = calibration, seed = 1)
  by_hand <- update(
    gaussian_x,
    rho = calibration$rho,
    lambda = 0.005,
    min_width = fit$choice$min_width
  )
  expect_identical(fit$choice, by_hand$choice)
  expect_identical(update(gaussian_x, rho = calibration)$choice, fit$choice)
  expect_output(print(calibration), "F-measure of 4 data sets")
  expect_true(all(as.character(1:4) %in% drawn_text(autoplot(calibration))))
})

test_that("an endless plateau gives a finite rho", {
  expect_identical(update(fit_x, rho = acdc_calibrate(fit_x, 1))$k, 1L)
})

test_that("another model or discrepancy draws a warning", {
  expect_warning(
    choose_quietly(x, 1:4, model_gaussian("full"), rho = calibration),
    "model",
    class = "acdc_warning_calibration"
  )
  expect_warning(
    choose_quietly(x, 1:4, NULL, discrepancy_mmd(), rho = calibration),
    "MMD",
    class = "acdc_warning_calibration"
  )
})

test_that("mismatched inputs are named", {
  expect_error(acdc_calibrate(fits, labels[-1]), "3 entries for 4", class = "acdc_error_labels")
  expect_error(
    acdc_calibrate(fits, lapply(labels, head)),
    "6 labels.*500 rows",
    class = "acdc_error_labels"
  )
  expect_error(acdc_calibrate(fits, rep(3, 4), "ari"), "k_error", class = "acdc_error_labels")
  expect_error(
    acdc_calibrate(list(fit_x, x), c(3, 3)),
    "fits\\[\\[2",
    class = "acdc_error_argument"
  )
  full <- acdc_select(x, 3, model_gaussian("full"))
  expect_error(
    acdc_calibrate(list(fit_x, full), c(3, 3)),
    "full covariance",
    class = "acdc_error_kind"
  )
})

test_that("the printout says that its number alone is not the calibration", {
  expect_match(printed(acdc_calibrate(gaussian_x, 3)), "calibration itself as `rho`.*`min_width`")
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(acdc_calibrate(list(fit_x, gaussian_x), c(3, 3)))
    signals(acdc_calibrate(fit_x, 3, "ari"))
    signals(acdc_calibrate(fit_x, 1:5))
    signals(acdc_select(x, model = fit_x$model, preset = "paper"))
  })
})
