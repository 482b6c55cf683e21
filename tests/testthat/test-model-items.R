test_that("factor analysis finds three factors, and agrees with factanal", {
  fit <- unmix(survey, nonnegative = FALSE)
  expect_identical(fit$k, 3L)
  expect_near(tidy(fit)$discrepancy, 0, 0.1)
  loadings <- t(fit$components) / sqrt(colMeans(scale(survey, scale = FALSE)^2))
  expect_near(tcrossprod(loadings), tcrossprod(stats::factanal(survey, 3)$loadings), 0.005)
  expect_equal(predict(fit, survey), fit$scores)
  expect_identical(unmix(scale(survey))$k, 3L)
  expect_error(unmix(scale(survey), nonnegative = TRUE), class = "acdc_error_range")
})

test_that("one, four and twelve factors are counted, and the range grows to hold them", {
  found <- function(...) unmix(items(..., seed = 1), NULL)
  expect_identical(c(found(800, 1, 8)$k, found(1000, 4, 5)$k), c(1L, 4L))
  expect_no_warning(twelve <- found(2000, 12, 6))
  expect_identical(twelve$k, 12L)
  expect_identical(twelve$candidates$k, 1:14)
})
