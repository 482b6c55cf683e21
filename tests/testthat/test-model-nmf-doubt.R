fit <- acdc_select(exposed, 1:6, model_nmf(), seed = 1)

test_that("plain signatures have full support, and K has no range", {
  expect_identical(tidy(fit)$support, c(1, 1, 1))
  expect_identical(
    as.list(glance(fit)[c("k", "k_low", "k_high", "stable")]),
    list(k = 3L, k_low = 3L, k_high = 3L, stable = TRUE)
  )
})

test_that("surplus components have little support, and a fixed K has no range", {
  surplus <- update(fit, k = 6)
  expect_lt(min(tidy(surplus)$support), 0.5)
  expect_match(printed(surplus), "under half of 40 reruns")
  expect_true(is.na(glance(surplus)$k_low))
})

test_that("the range follows the rule that was asked for", {
  expect_identical(glance(update(fit, rho = 100))$k_high, 1L)
  # At the border between two K, reruns fall on both sides.
  border <- glance(update(fit, rho = fit$choice$to))
  expect_lt(border$k_low, border$k_high)
})
