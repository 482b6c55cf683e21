fit <- acdc_select(close_call_set$x, seed = 1)

test_that("a clear case has one K, full support and sure rows", {
  expect_identical(unlist(glance(fit_x)[c("k_low", "k_high")]), c(k_low = 3L, k_high = 3L))
  expect_true(glance(fit_x)$stable)
  expect_identical(tidy(fit_x)$support, c(1, 1, 1))
  expect_gt(mean(fit_x$confidence), 0.99)
})

test_that("the stated doubt foretells real reruns", {
  withr::local_seed(1)
  reruns <- lapply(1:12, function(seed) {
    rows <- sample(470, 376)
    acdc_select(close_call_set$x[rows, ], seed = seed)$classification[match(1:470, rows)]
  })
  k <- vapply(reruns, max, 1L, na.rm = TRUE)
  expect_setequal(k, 3:4)
  expect_identical(unlist(glance(fit)[1:3], use.names = FALSE), c(4L, 3L, 4L))
  expect_false(glance(fit)$stable)
  expect_near(tidy(fit)$support, c(1, mean(k == 4), mean(k == 4), 1), 0.3)
  stays <- vapply(reruns, FUN.VALUE = logical(470), function(rerun) {
    homes <- apply(table(rerun, fit$classification), 1, which.max)
    homes[rerun] == fit$classification
  })
  by_cluster <- function(values) tapply(values, fit$classification, mean, na.rm = TRUE)
  expect_near(by_cluster(fit$confidence), by_cluster(rowMeans(stays, na.rm = TRUE)), 0.3)
  expect_lt(by_cluster(fit$confidence)[[3]], 0.9)
})

test_that("the doubt follows the level, the rule, a fixed K and the candidates", {
  range_of <- function(fit) unlist(glance(fit)[c("k_low", "k_high")], use.names = FALSE)
  broad <- update(fit, level = "broad")
  expect_identical(range_of(broad), c(3L, 3L))
  expect_identical(tidy(broad)$support, c(1, 1, 1))
  expect_gt(min(broad$confidence), 0.9)
  expect_identical(range_of(update(fit, rho = 0.5)), c(3L, 3L))
  # A tiny price of its own takes the long way to the same cuts.
  expect_identical(update(fit, lambda = 1e-6)$doubt, fit$doubt)
  expect_identical(range_of(update(fit, k = 3)), c(NA_integer_, NA_integer_))
  expect_identical(tidy(update(fit, k = 3))$support, c(1, 1, 1))
  expect_identical(glance(update(fit, k = 3))$stable, NA)
  expect_identical(range_of(choose_quietly(close_call_set$x, k = 6:8)), c(3L, 6L))
  expect_identical(update(broad, level = NULL)$confidence, fit$confidence)
})

test_that("the doubt follows `batch`", {
  aligned <- acdc_select(two_samples$x, batch = two_samples$batch, seed = 1)
  expect_identical(unlist(glance(aligned)[1:3], use.names = FALSE), c(3L, 3L, 3L))
  expect_gt(glance(acdc_select(two_samples$x, seed = 1))$k_low, 3)
})

test_that("merging a pair removes its doubt, and a split keeps the rest", {
  merged <- update(fit, merge = 2:3)
  expect_gt(min(merged$confidence), 0.9)
  expect_true(all(is.na(c(tidy(merged)$support, glance(merged)$k_low))))
  others <- fit$classification == 3
  expect_equal(update(fit, split = 1)$confidence[others], fit$confidence[others], tolerance = 1e-6)
  both <- update(update(fit, split = 1), merge = c(3, 5))
  expect_identical(joined_clusters(both), c(3L, 2L, 3L, 4L))
})

test_that("new rows get the doubt of the fitted rows around them", {
  new <- augment(fit, newdata = close_call_set$x)
  expect_near(tapply(new$.confidence - fit$confidence, fit$classification, mean), 0, 0.05)
})

test_that("a large leaf's probes stand for all its rows", {
  withr::local_seed(1)
  large <- acdc_select(around(cbind(c(0, 9), 0, 0), c(20000, 60))$x, seed = 1)
  tree <- large$data$tree
  expect_true(anyNA(tree$rerun_leaves))
  expect_equal(sum(tree$reruns[[1]]$fitted_sizes), 20060)
  expect_identical(tidy(large)$support, c(1, 1))
  expect_false(anyNA(large$confidence))
})

test_that("a subset has the doubt of all the rows, also when it chooses again", {
  some <- take_result_rows(fit, c(1:3, 470L))
  for (k in list(NULL, 6)) {
    expect_identical(tidy(update(some, k = k))$support, tidy(update(fit, k = k))$support)
    expect_identical(describe_doubt(update(some, k = k)), describe_doubt(update(fit, k = k)))
  }
})

test_that("too few rows get a statement, and no range", {
  few <- acdc_select(faithful[1:22, ], seed = 1)
  expect_true(all(is.na(c(unlist(glance(few)[c("k_low", "k_high", "stable")]), tidy(few)$support))))
  expect_match(printed(few), "too few rows to rerun")
  expect_match(summary(few)$methods, "too few observations to repeat")
})
