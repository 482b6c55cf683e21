test_that("one candidate is not said to win", {
  expect_match(printed(acdc_stability(x, k = 5, times = 2, seed = 1)), "only candidate")
})
