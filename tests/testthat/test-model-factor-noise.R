test_that("each component's own variance is recovered, and then its noise fits", {
  withr::local_seed(1)
  n <- 3000
  spectra <- 50 + 100 * matrix(stats::runif(3 * 6), 3)
  used <- rbind(diag(3), 1 - diag(3))[rep_len(1:6, n), ]
  scores <- used * stats::runif(3 * n, 1, 2)
  variances <- outer(c(0.1, 1, 6), rep(c(1, 4), 3))
  pixels <- scores %*% spectra + noise(n, 6) * sqrt(used %*% variances)
  given <- list(list(scores = scores, components = spectra))
  fit_with <- function(noise) {
    model <- model_factor(noise = noise, fits = given)
    choose_quietly(pixels, model = model, discrepancy = discrepancy_kl("marginal"))
  }
  own <- fit_with("component")
  expect_near(log(unname(own$parameters$variances) / variances), 0, 0.2)
  expect_lt(max(own$discrepancies$discrepancy), 0.03)
  expect_gt(max(fit_with("own")$discrepancies$discrepancy), 0.3)
})
