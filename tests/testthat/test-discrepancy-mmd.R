test_that("the MMD equals kernlab's against a large normal sample", {
  skip_if_not_installed("kernlab")
  withr::local_seed(1)
  noise <- matrix(stats::rexp(400), 200)
  normal <- matrix(stats::rnorm(6000), 3000)
  kernel <- function(a, b) mean(kernlab::kernelMatrix(kernlab::rbfdot(1 / (2 * 0.8^2)), a, b))
  expected <- kernel(noise, noise) - 2 * kernel(noise, normal) + kernel(normal, normal)
  ours <- function(debias) score_noise(noise, discrepancy_mmd(0.8, debias), fixed_run())$discrepancy
  expect_near(ours(FALSE), expected, 0.012)
  expect_equal(ours(FALSE) - ours(TRUE), (1 - kernel(noise, noise)) / 199)
})
