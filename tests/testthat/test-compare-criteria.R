test_that("BIC equals mclust's", {
  skip_if_not_installed("mclust")
  expect_near(
    curve_of(acdc_compare(gaussian_x, "bic"), "bic")[c(1, 3)],
    -mclust::mclustBIC(x, c(1, 3), "VVI", verbose = FALSE)[, 1],
    0.05
  )
})

test_that("the Tracy-Widom count is the number of planted directions", {
  withr::local_seed(1)
  noise <- matrix(stats::rnorm(300 * 60), 300)
  count <- function(data) acdc_compare(acdc_select(data, k = 1), "tracy_widom")$k[2]
  expect_identical(count(noise), 0L)
  expect_identical(count(noise + matrix(stats::rnorm(240), 4)[rep(1:4, 75), ]), 4L)
})

test_that("parallel analysis agrees with psych, and BIC is the paper's", {
  skip_if_not_installed("psych")
  withr::local_seed(1)
  counts <- simulate_signatures(150, 4, seed = 1)$x
  fit <- acdc_select(counts, 1:6, model_nmf(), seed = 1)
  ours <- acdc_compare(fit, seed = 1)
  withr::local_options(mc.cores = 1)
  utils::capture.output(
    theirs <- suppressWarnings(psych::fa.parallel(counts, fa = "pc", plot = FALSE, n.iter = 5))
  )
  expect_equal(ours$k[3], theirs$ncomp)
  expect_equal(curve_of(ours, "parallel"), theirs$pc.values[1:6])
  expect_equal(curve_of(ours, "bic")[4], stats::BIC(update(fit, k = 4)))
  expect_identical(ours$k[ours$criterion %in% c("bic", "paper_bic")], c(4L, 6L))
  expect_equal(
    curve_of(ours, "paper_bic")[4],
    4 * log(150) - 2 * c(logLik(update(fit, k = 4))) + 2 * log(24)
  )
})

test_that("MAP equals psych's, and is a default for factors alone", {
  skip_if_not_installed("psych")
  table <- items(400, 3, 6, seed = 1)
  ours <- acdc_compare(analyse(table, 1:6), seed = 1)
  theirs <- suppressWarnings(psych::VSS(table, 6, rotate = "none", plot = FALSE))$map
  expect_equal(curve_of(ours, "map")[-1], theirs)
  expect_identical(ours$k[ours$criterion == "map"], 3L)
  expect_identical(acdc_compare(analyse(withr::with_seed(1, noise(400, 10)), 1:2), "map")$k[2], 0L)
  counts <- choose_quietly(simulate_signatures(40, 2, seed = 1)$x, 1:3, model_nmf())
  expect_false("map" %in% acdc_compare(counts)$criterion)
  expect_identical(acdc_compare(counts, "map")$criterion, c("acdc", "map"))
})

test_that("the paper's parallel analysis is of covariances, and gives its count", {
  tumours <- shared_data("read_signatures", "sim_breast600_perturbed")
  fit <- choose_quietly(tumours, 1:3, model_nmf(robust = FALSE))
  comparison <- acdc_compare(fit, c("parallel", "paper_parallel"), seed = 1)
  expect_identical(comparison$k[-1], c(7L, 2L))
  variances <- stats::prcomp(t(tumours[-1]))$sdev^2
  expect_equal(curve_of(comparison, "paper_parallel"), variances[1:3], tolerance = 0.002)
})
