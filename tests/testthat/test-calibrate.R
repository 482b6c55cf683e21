sets <- lapply(1:4, function(seed) {
  simulate_skew_normal(500, 2 + seed %% 3, spread = 0.4, seed = seed)
})
fits <- lapply(sets, function(set) choose_quietly(set$x, k = 1:6, lambda = 0.005))
labels <- lapply(sets, function(set) replace(set$labels, 1:20, NA))
calibration <- acdc_calibrate(fits, labels)

test_that("no rho on a grid does better, for any metric", {
  measures <- list(f_measure = metric_f_measure, ari = metric_ari, ami = metric_ami)
  grid <- seq(0, 2.4, 0.06)
  at <- function(rho) lapply(fits, function(fit) suppressWarnings(update(fit, rho = rho)))
  on_grid <- lapply(grid, at)
  for (metric in names(measures)) {
    mean_score <- function(results) {
      mean(mapply(
        function(fit, truth) measures[[metric]](truth, fit$classification),
        results,
        labels
      ))
    }
    found <- acdc_calibrate(fits, labels, metric)
    expect_equal(found$score, mean_score(at(found$rho)))
    expect_gte(found$score, max(vapply(on_grid, mean_score, numeric(1))) - 1e-12)
    expect_equal(found$rho, mean(found$plateau))
  }
  true_k <- vapply(sets, `[[`, integer(1), "k")
  errors <- vapply(
    on_grid,
    function(results) mean(abs(vapply(results, `[[`, integer(1), "k") - true_k)),
    numeric(1)
  )
  expect_lte(acdc_calibrate(fits, true_k)$score, min(errors))
  expect_identical(acdc_calibrate(fits, sets, "k_error"), acdc_calibrate(fits, true_k))
})

test_that("a calibration gives the nearest stable interval, under its own lambda", {
  fit <- acdc_select(x, k = 1:6, rho = calibration, seed = 1)
  by_hand <- update(fit_x, rho = calibration$rho, lambda = 0.005, min_width = fit$choice$min_width)
  expect_identical(fit$choice, by_hand$choice)
  expect_identical(update(fit_x, rho = calibration)$choice, fit$choice)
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
