fit_centres <- function(x, k) stats::kmeans(x, k, nstart = 5)
nearest <- function(fit, x) apply(x, 1, function(row) which.min(colSums((t(fit$centers) - row)^2)))
scaled_noise <- function(fit, x) lapply(split.data.frame(x, fit$cluster), scale)
custom <- function(...) choose_quietly(x, k = 1:5, model = model_custom(...))

test_that("a user's model gets the selection, labels and plots", {
  fit <- custom(fit_centres, scaled_noise, "normal", nearest, "k-means")
  expect_identical(fit$k, 3L)
  expect_gt(metric_ari(three$labels, predict(fit, x)), 0.98)
  expect_output(print(fit), "k-means")
  expect_true("K = 4" %in% drawn_text(autoplot(fit, "tree")))
  uniform <- custom(fit_centres, function(fit, x) lapply(scaled_noise(fit, x), stats::pnorm))
  expect_equal(uniform$discrepancies, fit$discrepancies)
  expect_error(predict(uniform), "classify", class = "acdc_error_kind")
})

test_that("an error in one K is recorded, and in all of them is an error", {
  flaky <- function(x, k) if (k == 1) stop("only 5% {survive}") else fit_centres(x, k)
  expect_warning(
    fit <- custom(flaky, scaled_noise, "normal"),
    "5% {survive}",
    fixed = TRUE,
    class = "acdc_warning_fit"
  )
  expect_identical(fit$k, 3L)
  expect_error(custom(fit_centres, scaled_noise), "outside 0 to 1", class = "acdc_error_fit")
  expect_error(custom(fit_centres, function(fit, x) x), "list of", class = "acdc_error_fit")
  expect_error(model_custom(1, 2), class = "acdc_error_argument")
})

test_that("what is refused or left out is said plainly", {
  halves <- model_custom(function(x, k) k, function(fit, x) list(scale(x)), "normal")
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(acdc_select(1, model = halves))
    signals(predict(choose_quietly(x[, 1], 1, halves)))
    signals(coef(choose_quietly(x[, 1], 1, halves)))
    signals(acdc_select(x[, 1], 1:2, halves, seed = 1))
    signals(acdc_select(x[, 1], 2, halves))
  })
})
