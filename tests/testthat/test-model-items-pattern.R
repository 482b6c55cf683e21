test_that("the pattern is factanal's next eigenvalue, with the missing factor's variance", {
  table <- items(20000, 2, 6, seed = 2)
  fit <- analyse(table, 1)
  single <- stats::factanal(table, 1)
  noise <- sqrt(single$uniquenesses)
  found <- leftover_pattern(fit$data$items, unclass(single$loadings), single$uniquenesses)
  expect_near(found$eigenvalue, eigen(stats::cor(table) / outer(noise, noise))$values[2], 0.001)
  # Six items that correlate at 0.36 have a first eigenvalue of 1 + 5 * 0.36.
  expect_near(fit$fits[[1]]$pattern$variance, 5 * 0.36, 0.05)
  # No factor explains these items, so the least is forgiven.
  ratio <- 2.8 / 1.3
  expect_near(fit$discrepancies$discrepancy, (ratio - 1 - log(ratio)) / 2, 0.01)
})

test_that("a spike is recovered from its sample eigenvalue, unless noise could give that", {
  expect_equal(spike_behind(spiked_eigenvalue(1.5, 0.1), 0.1), 1.5)
  expect_equal(spiked_eigenvalue(0.1, 0.25), (1 + 0.5)^2)
  expect_identical(spike_behind(2.26, 0.25), 0)
})

test_that("a wording effect is forgiven at any sample size", {
  for (rows in c(400, 40000)) {
    wording <- withr::with_seed(1, outer(stats::rnorm(rows), rep(c(0.2, -0.2), 10)))
    expect_identical(analyse(items(rows, 2, 10, seed = 2) + wording)$k, 2L)
    expect_identical(analyse(items(rows, 1, 10, seed = 2) + wording[, 1:10])$k, 1L)
  }
})

test_that("the candidates do not change what is forgiven, nor do copied rows add factors", {
  table <- items(300, 3, 4, seed = 3)
  misfit_at_two <- function(k) with(analyse(table, k)$discrepancies, discrepancy[k == 2])
  expect_equal(misfit_at_two(2:5), misfit_at_two(1:5))
  few <- items(60, 1, 20, seed = 4)
  expect_identical(analyse(few[rep(1:60, 10), ])$k, 1L)
})

test_that("real questionnaires give their published scales", {
  names <- c(
    "attachment",
    "bfi",
    "grips",
    "holzinger9",
    "humor_styles",
    "panas",
    "self_esteem",
    "wmt2"
  )
  for (set in shared_data("read_suite", "factors")[names]) {
    expect_equal(analyse(set$x)$k, set$truth)
  }
})

test_that("short scales beside long ones are factors, since nothing else explains their items", {
  expect_identical(analyse(cbind(items(1000, 2, 20, seed = 1), items(1000, 3, 4, seed = 2)))$k, 5L)
})
