papers_kl <- function(method) {
  discrepancy_kl(method, neighbours = "adaptive", debias = FALSE, max_points = Inf)
}

test_that("the preset is the paper's recipe for each model", {
  expect_recipe <- function(data, model, method, lambda, weighted, spelled_model = model) {
    preset <- choose_quietly(data, 1:5, model, preset = "paper")
    width <- if (weighted) max(0.2, max(preset$intervals$from) / 5) else 0.2
    spelled <- choose_quietly(
      data,
      1:5,
      spelled_model,
      papers_kl(method),
      min_width = width,
      lambda = lambda,
      weighted = weighted,
      trust_largest = TRUE
    )
    fields <- c("k", "rho", "intervals", "discrepancies")
    expect_equal(preset[fields], spelled[fields])
    preset
  }

  expect_identical(expect_recipe(x, NULL, "knn", 0.01, TRUE)$k, 3L)
  drawn <- model_gaussian("full", "drawn")
  expect_identical(expect_recipe(x, model_gaussian("full"), "knn", 10 / 600, TRUE, drawn)$k, 3L)
  counts <- simulate_negative_binomial(600, k = 3, dimension = 4, seed = 1)$x
  expect_recipe(counts, model_poisson(), "plugin", 0.01, TRUE)
  tumours <- simulate_signatures(200, 3, seed = 1)$x
  expect_identical(expect_recipe(tumours, model_nmf(), "marginal", 0.01, FALSE)$k, 3L)
  expect_recipe(tumours, model_factor(), "marginal", 0.01, FALSE, model_factor(noise = "component"))
})

test_that("its discrepancy is the paper's formula", {
  skip_if_not_installed("FNN")
  fit <- choose_quietly(x, 1, preset = "paper")
  k <- floor(sqrt(600))
  log_q <- colSums(stats::dnorm(t(x), colMeans(x), sqrt(c(fit$parameters$variances)), log = TRUE))
  radius <- FNN::knn.dist(x, k)[, k]
  by_hand <- mean(log(k / 599) - log(pi * radius^2) - log_q) + digamma(k) - log(k)
  expect_equal(fit$discrepancies$discrepancy, by_hand, tolerance = 1e-6)
})

test_that("what the call names wins over the preset, and `update()` goes back to it", {
  model <- model_gaussian("full", "probable")
  fit <- choose_quietly(x, 1:5, model, discrepancy_mmd(), lambda = 0.5, preset = "paper")
  expect_identical(c(fit$model$membership, fit$discrepancy$method), c("probable", "mmd"))
  expect_identical(fit$rule$lambda, 0.5)
  expect_identical(suppressWarnings(update(fit, lambda = NULL))$rule$lambda, 10 / 600)
  expect_match(printed(fit), "the paper's")
  expect_error(acdc_select(x, preset = "papers"), class = "acdc_error_argument")
  expect_error(acdc_select(x, model = fit_x$model, preset = "paper"), "does not go with")
  expect_error(acdc_batch(list(x), preset = 1), class = "acdc_error_argument")
})

test_that("the result says when unequal units make the estimator negative", {
  caution <- "estimator is well below zero"
  expect_match(printed(choose_quietly(faithful, 1:3, preset = "paper")), caution)
  scaled <- choose_quietly(scale(faithful), 1:3, preset = "paper")
  expect_identical(scaled$k, 2L)
  expect_false(grepl(caution, printed(scaled)))
})

test_that("it carries to cells, batches, subsamples and calibrations", {
  sets <- list(x, x[1:300, ])
  fits <- acdc_batch(sets, k = 1:5, model = model_gaussian("full"), preset = "paper", seed = 1)
  calibration <- acdc_calibrate(fits, c(3, 3))
  applied <- expect_silent(acdc_select(x[1:400, ], 1:5, rho = calibration, seed = 1))
  expect_identical(c(applied$k, applied$rule$lambda), c(3, 10 / 400))
  expect_warning(
    acdc_select(x, 1:5, rho = calibration, preset = "default", seed = 1),
    class = "acdc_warning_calibration"
  )
  expect_identical(acdc_stability(fits[[1]], times = 3, seed = 1)$choices, rep(3L, 3))

  pcs <- withr::with_seed(1, cbind(x, noise(600, 4)))
  cells <- RunACDC(as_cells(pcs), k = 1:5, preset = "paper", seed = 1)
  plain <- acdc_select(pcs, 1:5, preset = "paper", seed = 1)
  expect_equal(acdc_result(cells)$discrepancies, plain$discrepancies)
})

test_that("it gives the paper's answers on the paper's data", {
  for (scenario in benchmark_tools$paper_scenarios(10000, 1)) {
    expect_identical(acdc_select(scenario$x, 1:5, preset = "paper", seed = 1)$k, 2L)
  }
  tumours <- shared_data("read_signatures", "sim_breast600_perturbed")
  expect_true(choose_quietly(tumours, model = model_nmf(), preset = "paper")$k %in% 7:8)
})
