papers_kl <- function(method) {
  discrepancy_kl(method, neighbours = "adaptive", debias = FALSE, max_points = Inf)
}

# The authors' procedure, on a grid: wait for a loss to go flat, and keep its K if nothing falls
# below it within `width`.
first_flat_k <- function(fit, width, step = 0.001) {
  rho <- seq(0, max(fit$discrepancies$discrepancy) + width + 1, step)
  losses <- sapply(split(fit$discrepancies, fit$discrepancies$k), function(one) {
    pmax(outer(-rho, one$discrepancy, "+"), 0) %*% one$weight + fit$rule$lambda * one$k[1]
  })
  winners <- max.col(-losses, "first")[-1]
  runs <- rle(winners * (diff(losses)[cbind(seq_along(winners), winners)] == 0))
  as.integer(colnames(losses)[runs$values[runs$values > 0 & runs$lengths * step >= width][1]])
}

test_that("the preset is the paper's recipe for each model", {
  expect_recipe <- function(data, model, method, rule, spelled_model = model) {
    preset <- choose_quietly(data, 1:5, model, preset = "paper")
    spelled <- choose_quietly(
      data,
      1:5,
      spelled_model,
      papers_kl(method),
      lambda = rule[["lambda"]],
      weighted = as.logical(rule[["weighted"]])
    )
    fields <- c("intervals", "discrepancies")
    expect_equal(preset[fields], spelled[fields])
    expect_identical(preset$k, update(preset, min_width = rule[["width"]])$k)
    preset
  }

  clusters <- c(lambda = 0.01, weighted = TRUE, width = 0.2)
  flow <- c(lambda = 10 / 600, weighted = TRUE, width = 0.3)
  factors <- c(lambda = 0.01, weighted = FALSE, width = 0.75)
  expect_identical(expect_recipe(x, NULL, "knn", clusters)$k, 3L)
  drawn <- model_gaussian("full", "drawn")
  expect_identical(expect_recipe(x, model_gaussian("full"), "knn", flow, drawn)$k, 3L)
  counts <- simulate_negative_binomial(600, k = 3, dimension = 4, seed = 1)$x
  expect_recipe(counts, model_poisson(), "plugin", clusters / c(1, 1, 4))
  tumours <- simulate_signatures(200, 3, seed = 1)$x
  expect_identical(expect_recipe(tumours, model_nmf(), "marginal", factors)$k, 3L)
  expect_recipe(tumours, model_factor(), "marginal", factors, model_factor(noise = "component"))
})

test_that("a range is stable by its flat part, as a search on a grid finds", {
  by_whole_range <- function(fit, width) with(fit$intervals, k[to - from >= width][1])
  differs <- 0
  for (seed in 1:6) {
    skewed <- simulate_skew_normal(500, k = 4, dimension = 2, seed = seed)
    fit <- choose_quietly(skewed$x, 1:7, preset = "paper")
    for (width in c(0.02, 0.05, 0.1, 0.3, 0.7, 5)) {
      chosen <- suppressWarnings(update(fit, min_width = width), classes = "acdc_warning_range")
      expect_identical(chosen$k, first_flat_k(fit, width))
      expect_lte(max(tidy(chosen)$discrepancy), chosen$rho)
      differs <- differs + (chosen$k != by_whole_range(fit, width))
    }
  }
  expect_gt(differs, 0)
  expect_match(printed(fit), "loss is flat from")
  expect_match(summary(fit)$methods, "flat part")
})

test_that("a distance whose flat parts are all narrow gives a weak choice, and not K = 1", {
  fit <- choose_quietly(x, 1:4, preset = "paper")
  fit$discrepancies$discrepancy <- c(1, 0.95, 0.85, 0.9)[fit$discrepancies$k]
  expect_identical(update(fit)$k, 3L)
  expect_match(printed(update(fit)), "weak choice")
  expect_identical(update(fit, min_width = 0.2)$k, 1L)
})

test_that("a calibration of 0.2.0 brings its rule, and warns where it cannot", {
  release <- readRDS(test_path("fixtures", "release-0.2.0", "results.rds"))
  saved <- release$cases$paper_flow$fit
  calibration <- release$calibrations$paper_flow$calibration
  again <- choose_quietly(saved$data$x, rho = calibration)
  expect_equal(again$defaults[names(saved$defaults)], saved$defaults)
  expect_false(again$rule$flat_only)
  today <- choose_quietly(saved$data$x, model = model_gaussian("full"), preset = "paper")
  expect_warning(update(today, rho = calibration), "flat part", class = "acdc_warning_calibration")
  expect_error(acdc_calibrate(list(saved, today), c(3, 3)), "flat part", class = "acdc_error_kind")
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
  expect_identical(choose_quietly(tumours, model = model_nmf(), preset = "paper")$k, 7L)
})

test_that("calibrated on six flow samples, it has the paper's accuracy on the other six", {
  samples <- lapply(1:12, function(i) shared_data("read_gvhd", i))
  gates <- lapply(samples, `[[`, "labels")
  fits <- lapply(samples, function(sample) {
    choose_quietly(sample$x, 2:5, model_gaussian("full"), preset = "paper")
  })
  calibration <- acdc_calibrate(fits[1:6], gates[1:6])
  tested <- suppressWarnings(lapply(fits[7:12], update, rho = calibration))
  expect_gt(
    mean(mapply(metric_f_measure, gates[7:12], lapply(tested, `[[`, "classification"))),
    0.9
  )
})

test_that("it also says so if only the next K's misfits are negative, and names the remedy", {
  by_paper <- function(table) choose_quietly(table, 1:4, model_gaussian("full"), preset = "paper")
  expect_match(printed(by_paper(faithful)), "scale()", fixed = TRUE)
  expect_identical(by_paper(scale(faithful))$k, 2L)
})

test_that("a `reference` in the wrong place gets the right call", {
  remedy <- "model_nmf\\(reference = \\)"
  expect_error(acdc_select(x, reference = x), remedy, class = "acdc_error_argument")
  expect_error(check_cell_arguments("reference"), remedy, class = "acdc_error_argument")
  expect_error(transfer_settings(model = model_nmf()), remedy, class = "acdc_error_argument")
})
