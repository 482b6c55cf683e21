comparison <- acdc_compare(fit_x, seed = 1)

test_that("clear clusters get one answer, as a table and a plot", {
  expect_identical(
    comparison$k[comparison$criterion %in% c("acdc", "bic", "elbow", "silhouette", "gap")],
    rep(3L, 5)
  )
  expect_true("Silhouette\nK = 3" %in% drawn_text(autoplot(comparison)))
  expect_identical(acdc_compare(fit_x, "BIC")$criterion, c("acdc", "bic"))
  expect_error(acdc_compare(fit_x, "parallel"), class = "acdc_error_argument")
  expect_identical(acdc_compare(acdc_select(x, k = 1))$k, c(rep(1L, 4), NA, 1L, NA))
})

test_that("silhouettes equal the cluster package's", {
  skip_if_not_installed("cluster")
  widths <- vapply(
    2:6,
    function(k) mean(cluster::silhouette(update(fit_x, k = k)$classification, stats::dist(x))[, 3]),
    numeric(1)
  )
  expect_equal(curve_of(comparison, "silhouette"), c(NA, widths))
})

test_that("the coarsened posterior is refused for a family that has no prior", {
  expect_true("coarsened" %in% criteria_for(fit_x))
  fit_x$data$family$name <- "exponential"
  expect_error(acdc_compare(fit_x, "coarsened"), class = "acdc_error_argument")
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(acdc_compare(fit_x, "bic", alpha = 10))
    signals(metric_ari(1:3, 1:4))
    signals(metric_ari(c(1, NA), c(NA, 1)))
    signals(metric_soft_ari(1:2, -diag(2)))
  })
})
