test_that("the ellipses hold 95% of each component", {
  outline <- ellipse_layer(fit_x$parameters, diag(2))$data
  points <- as.matrix(outline[outline$cluster == 1, 1:2])
  distance <- stats::mahalanobis(
    points,
    fit_x$parameters$means[1, ],
    diag(fit_x$parameters$variances[1, ])
  )
  expect_near(stats::pchisq(distance, 2), 0.95, 1e-8)
})

test_that("components without variances are plotted without their outlines", {
  fit <- acdc_select(faithful, k = 2, model = model_gaussian(), seed = 1)
  fit$parameters$variances <- NULL
  expect_s3_class(autoplot(fit, type = "clusters"), "ggplot")
  expect_s3_class(autoplot(fit, type = "clusters", columns = 1), "ggplot")
})
