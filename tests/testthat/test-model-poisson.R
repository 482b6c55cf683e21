counts <- simulate_negative_binomial(3000, k = 3, seed = 1)

test_that("overdispersed clusters are counted, where BIC adds more", {
  fit <- acdc_select(counts$x, k = 1:7, model = model_poisson(), seed = 1)
  expect_identical(fit$k, 3L)
  expect_lt(BIC(update(fit, k = 7)), BIC(fit))
  means <- fit$parameters$means
  joint <- vapply(
    1:3,
    function(j) stats::dpois(counts$x[, 1], means[j, 1]) * stats::dpois(counts$x[, 2], means[j, 2]),
    numeric(3000)
  )
  expect_equal(as.numeric(logLik(fit)), sum(log(joint %*% fit$parameters$weights)))
})

test_that("only raw counts are accepted", {
  expect_error(
    acdc_select(counts$x + 1e-4, model = model_poisson()),
    "raw counts",
    class = "acdc_error_counts"
  )
  expect_error(
    acdc_select(-counts$x, model = model_poisson()),
    "negative",
    class = "acdc_error_counts"
  )
  fit <- acdc_select(counts$x, k = 3, model = model_poisson(), seed = 1)
  expect_error(predict(fit, counts$x / 3), class = "acdc_error_counts")
})

test_that("a few enormous counts do not merge the clusters", {
  clear <- simulate_negative_binomial(
    600,
    dimension = 2,
    mean = c(10, 60, 150),
    size = 1e4,
    weights = c(1, 1, 1),
    seed = 1
  )
  clear$x[1:2, ] <- 1e7
  expect_gt(
    metric_ari(
      clear$labels,
      heard(choose_quietly(clear$x, model = model_poisson()))$result$classification
    ),
    0.95
  )
})

test_that("columns without clusters do not hide those in two others", {
  withr::local_seed(1)
  for (columns in c(2, 100)) {
    means <- cbind(10 + 50 * rbind(0, diag(2)), matrix(10, 3, columns - 2))[rep(1:3, 200), ]
    clear <- matrix(stats::rpois(length(means), means), 600)
    expect_identical(acdc_select(clear, model = model_poisson(), seed = 1)$k, 3L)
  }
  one <- noise(600, 100, stats::rpois, 10)
  expect_identical(acdc_select(one, model = model_poisson(), seed = 1)$k, 1L)
})
