test_that("the tree's clusters are scored with the covariance that suits them, which is named", {
  skip_if_not_installed("mclust")
  withr::local_seed(1)
  tilted <- around(rbind(0, c(0, 9, 0), c(0, 0, 9)), 200)$x %*% rbind(6, c(0, 1, 0), c(0, 0, 1))
  comparison <- acdc_compare(acdc_select(tilted, seed = 1), "bic")
  expect_identical(comparison$k, c(3L, 3L))
  expect_match(printed(comparison), "bic: .*shared covariance")
  expect_near(
    min(curve_of(comparison, "bic")),
    -mclust::mclustBIC(tilted, 3, "EEE", verbose = FALSE)[1],
    0.5
  )
})

test_that("rough fits are finished before BIC scores them", {
  fit <- choose_quietly(simulate_signatures(60, 3, seed = 1)$x, 1:4, model_nmf())
  rough <- fit
  rough$fits[[3]]$rough <- TRUE
  rough$fits[[3]]$parameters$loadings <- fit$fits[[3]]$parameters$loadings + 0.002
  rough$candidates$loglik[3] <- 2 * fit$candidates$loglik[3]
  curves <- lapply(list(rough, fit), function(one) {
    curve_of(acdc_compare(one, "bic", seed = 1), "bic")
  })
  expect_equal(curves[[1]], curves[[2]], tolerance = 0.002)
})
