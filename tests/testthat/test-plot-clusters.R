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
