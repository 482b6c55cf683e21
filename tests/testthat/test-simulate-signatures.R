test_that("each misfit adds the variance that it should", {
  dispersion <- function(misfit, ...) {
    drawn <- simulate_signatures(400, matrix(1, 1, 96), misfit, seed = 1, ...)
    means <- drawn$scores %*% drawn$components
    sum((drawn$x - means)^2 - means) / sum(means^2)
  }
  expect_near(dispersion("none"), 0, 0.001)
  expect_near(dispersion("overdispersed", size = 20), 1 / 20, 0.003)
  expect_near(dispersion("perturbed", concentration = 1000), 95 / 1001, 0.005)
  expect_near(dispersion("contaminated", contamination = 0.2), 0.2^2 * 95 / 97, 0.003)
})
