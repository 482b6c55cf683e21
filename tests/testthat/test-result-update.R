five <- update(gaussian_x, k = 5)

test_that("a fixed K stays until `k`, `rho` or `min_width` is given", {
  expect_identical(update(five), five)
  expect_identical(update(five, weighted = FALSE), update(gaussian_x, k = 5, weighted = FALSE))
  expect_identical(update(five, k = NULL), gaussian_x)
  expect_identical(update(five, rho = 0.3), update(gaussian_x, rho = 0.3))
  expect_identical(update(five, min_width = 0.3), update(gaussian_x, min_width = 0.3))
})

test_that("it outlasts splits and merges", {
  merged <- update(five, merge = 1:2)
  expect_identical(update(merged), merged)
  expect_identical(update(merged, merge = 1:2)$k, 3L)
  expect_message(expect_identical(update(merged, lambda = NULL), five), "undid")
  expect_message(expect_identical(update(merged, k = NULL), gaussian_x), "undid")
  expect_identical(update(five, k = NULL, merge = 1:2), update(gaussian_x, merge = 1:2))
})
