# Each fixture was saved by a release, with tools/dev/fixture.R. Never write one again.
saved <- readRDS(test_path("fixtures", "format-1.rds"))

test_that("saved results still print, plot, predict and update", {
  for (case in saved$cases) {
    fit <- case$fit
    expect_output(print(summary(fit)), paste("K =", fit$k))
    expect_match(drawn_text(autoplot(fit)), paste("chose K =", fit$k), all = FALSE)
    expect_identical(nrow(tidy(fit)), fit$k)
    expect_equal(predict(fit, case$newdata), case$predicted, tolerance = 1e-6)
    expect_identical(update(fit, rho = 1e6)$k, min(fit$candidates$k))
    expect_equal(update(fit, k = fit$k)[case$fields], fit[case$fields])
  }
})

test_that("a saved calibration still applies", {
  fit <- saved$cases$gaussian$fit
  expect_identical(expect_silent(update(fit, rho = saved$calibration))$k, fit$k)
})
