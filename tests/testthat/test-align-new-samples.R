test_that("a new sample's shift is removed, and its rows keep their own scatter", {
  new <- types_at(1:4, shift = 7)
  batch <- rep("later", 400)
  expect_gt(mean(outside_of(fit_of_four, new$x)), 0.95)
  expect_gt(
    share_right(expect_silent(augment(fit_of_four, newdata = new$x, batch = batch)), new),
    0.99
  )
  aligned <- predict(fit_of_four, new$x, "aligned", batch = batch)
  expect_lt(sqrt(mean((aligned - types_at(1:4)$x)^2)), 0.2)
})

test_that("a sample with no shift is left exactly as it is", {
  new <- types_at(1:4)$x
  expect_identical(unname(predict(fit_of_four, new, "aligned", batch = rep(1, 400))), new)
})

test_that("a gain in each channel is undone", {
  new <- types_at(1:4, 300)
  gains <- rep(c(0.7, 1.4), 5)
  scaled <- sweep(new$x + 10, 2, gains, "*") - 10
  aligned <- predict(fit_of_four, scaled, "aligned", batch = rep(1, 1200))
  expect_lt(sqrt(mean((aligned - new$x)^2)), 0.3)
})

test_that("fitted and new samples are each aligned in their own way, in one call", {
  set <- in_samples(matrix(80, 3, 4), outer(c(0, 6, -7, 13), diag(10)[10, ]))
  table <- data.frame(set$x, run = set$batch)[withr::with_seed(1, sample(960)), ]
  is_fitted <- table$run %in% c("a", "b")
  fit <- acdc_select(table[is_fitted, ], batch = "run", seed = 1)
  aligned <- expect_silent(predict(fit, table, "aligned"))
  expect_equal(aligned[is_fitted, ], predict(fit, type = "aligned"))
  expect_lt(diff(range(tapply(aligned[, 10], table$run, mean))), 0.5)
  expect_gt(metric_ari(set$types[as.integer(rownames(table))], predict(fit, table)), 0.99)
})

test_that("cells are aligned in a dimension where the fitted ones hardly vary", {
  narrow <- function(x) sweep(x, 2, rep(c(1, 0.2), c(9, 1)), "*")
  new <- types_at(1:5, shift = 30)
  for (name in c("PCA", "latent")) {
    cells <- as_cells(narrow(four_types$x))
    SingleCellExperiment::reducedDimNames(cells) <- name
    fit <- choose_quietly(cells, reduction = name)
    found <- labelled(fit, narrow(new$x), batch = rep(1, 500))
    expect_gt(share_right(found, new, fit), 0.98)
    expect_gt(mean(found$.outside[new$types == 5]), 0.98)
  }
})

test_that("undoing the normalisation of cells gives them back, with or without an order", {
  for (unordered in c(FALSE, TRUE)) {
    cells <- list(length = tree_cell_length, unordered = unordered)
    data <- list(normalisation = fit_normalisation(four_types$x, cells, fixed_run()))
    normalised <- normalise_cells(four_types$x, data$normalisation)
    expect_equal(denormalised(normalised$x, normalised$lengths, data), four_types$x)
  }
})

test_that("given labelings are voted on among the aligned rows", {
  set <- in_samples(matrix(150, 3, 2), rbind(0, c(8, 0)), cbind(c(0, 8, 16), 0))
  fit <- choose_quietly(set$x, model = model_partitions(set$types), batch = set$batch)
  expect_gt(mean(predict(fit, set$x, batch = set$batch) == set$types), 0.99)
})

test_that("results of earlier releases label a new sample", {
  for (version in c("0.2.0", "0.3.0")) {
    release <- readRDS(test_path("fixtures", paste0("release-", version), "results.rds"))
    fit <- release$cases$default$fit
    given <- fitted(fit) + residuals(fit)
    found <- labelled(fit, given + 3 * sd(given), batch = rep("later", nrow(given)))
    expect_gt(mean(found$.cluster == fit$classification & !found$.outside), 0.95)
  }
})

test_that("the later GvHD samples get the labels that a fit of all would give", {
  samples <- lapply(1:12, function(i) shared_data("read_gvhd", i)$x[1:3000, ])
  together <- choose_quietly(samples, batch = 1:12)$classification[-(1:18000)]
  found <- labelled(choose_quietly(samples[1:6], batch = 1:6), samples[7:12], batch = 7:12)
  expect_gt(metric_ari(together, found$.cluster), 0.8)
  expect_lt(mean(found$.outside), 0.05)
})
