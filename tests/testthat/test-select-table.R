with_fits <- function(fit, change) {
  run <- new_run(1)
  starts <- change(start_mixtures(fit$data, fit$model, 1:5, run))
  result <- new_result(with_choice(with_scores(unclass(fit), evaluate_starts(starts, fit, run))))
  warn_about_fits(result)
  result
}

test_that("one K that fails leaves the others, and its reason is shown", {
  damage <- function(starts) {
    starts[[2]]$parameters$location[] <- NaN
    starts
  }
  expect_warning(fit <- with_fits(gaussian_x, damage), "K = 2", class = "acdc_warning_fit")
  expect_identical(fit$k, 3L)
  expect_identical(fit$candidates$status[2], "failed")
  expect_output(print(fit), "not finite")
  expect_error(update(fit, k = 2), class = "acdc_error_argument")
})

test_that("an empty component is reported, is not perfect, and does not compete", {
  fit <- with_fits(gaussian_x, function(starts) {
    starts[[4]]$parameters$location[4, ] <- 1e4
    starts
  })
  expect_identical(fit$candidates$status[4], "empty component")
  expect_output(print(fit), "no rows")
  empty <- fit$discrepancies[fit$discrepancies$size == 0, ]
  expect_identical(empty$discrepancy, max(fit$discrepancies$discrepancy))
  expect_false(4 %in% update(fit, lambda = 0)$intervals$k)
})
