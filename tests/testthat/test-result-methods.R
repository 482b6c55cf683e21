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

test_that("fitted values and residuals add up to the data, as in stats", {
  expect_equal(unname(fitted(fit_x)), unname(apply(x, 2, stats::ave, fit_x$classification)))
  line <- acdc_select(data.frame(x), 1, model_regression(b ~ a), discrepancy_kl(), seed = 1)
  expect_equal(c(residuals(line)), unname(residuals(stats::lm(b ~ a, data.frame(x)))))
  expect_equal(c(coef(line)), unname(coef(stats::lm(b ~ a, data.frame(x)))))
  counts <- simulate_signatures(30, 2, seed = 1)$x
  signatures <- acdc_select(counts, 2, model_nmf(), seed = 1)
  expect_equal(unname(fitted(signatures) + residuals(signatures)), unname(counts))
  expect_equal(unname(rowSums(fitted(signatures))), unname(rowSums(counts)))
  factors <- analyse(survey, 3)
  expect_equal(unname(fitted(factors) + residuals(factors)), survey)
  expect_near(colMeans(residuals(factors)), 0, 1e-8)
  expect_identical(stats::loadings(factors), t(factors$components))
  expect_identical(nobs(factors), 600L)
  custom <- acdc_select(x, 1, model_custom(function(x, k) k, function(fit, x) list(x), "normal"))
  expect_error(fitted(custom), class = "acdc_error_kind")
})
