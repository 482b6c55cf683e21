test_that("the tidy tables agree with the result", {
  expect_identical(tidy(fit_x)$size, tabulate(fit_x$classification))
  expect_near(tidy(fit_x)$a, tapply(x[, "a"], fit_x$classification, mean), 0.01)
  expect_identical(glance(fit_x)[c("k", "df", "nobs")], data.frame(k = 3L, df = 14, nobs = 600L))
  expect_identical(as.integer(augment(fit_x)$.cluster), fit_x$classification)
  expect_named(augment(fit_x, data.frame(id = 1:600)), c("id", ".cluster", ".confidence"))
  expect_equal(augment(fit_x, newdata = x[1:5, ]), cbind(augment(fit_x)[1:5, ], .outside = FALSE))
  expect_error(augment(fit_x, x[1:5, ]), "newdata", class = "acdc_error_argument")
})

test_that("probabilities sum to one and agree with the labels", {
  probabilities <- predict(fit_x, x, type = "prob")
  expect_equal(rowSums(probabilities), rep(1, 600))
  expect_identical(max.col(probabilities), fit_x$classification)
  expect_error(predict(fit_x, type = "odds"), class = "acdc_error_argument")
})

test_that("augment matches rows by name", {
  named <- `rownames<-`(x, paste0("r", 1:600))
  fit <- acdc_select(named, k = 3, seed = 1)
  expect_identical(augment(fit, named[600:1, ]), augment(fit)[600:1, ])
})
