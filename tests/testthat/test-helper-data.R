test_that("expect_near() compares value by value, or with one value", {
  expect_success(expect_near(c(1, 2.5), c(1, 2), 0.5))
  expect_success(expect_near(diag(2), 0.5, 0.5))
  expect_failure(expect_near(c(1, 2), c(1, 2.6), 0.5), "off by 0.6")
  expect_failure(expect_near(c(1, 2), 1, 0.5), "off by 1")
})

test_that("expect_near() fails on nothing, on missing values, and on lengths that differ", {
  for (nothing in list(NULL, numeric(), matrix(0, 0, 2))) {
    expect_failure(expect_near(nothing, 1, 1), "has 0 values")
    expect_failure(expect_near(1, nothing, 1), "values, for 0")
    expect_failure(expect_near(nothing, nothing, 1), "has 0 values")
  }
  for (missing in c(NA, NaN)) {
    expect_failure(expect_near(c(1, missing), 1, 1), "off by")
    expect_failure(expect_near(1, missing, 1), "off by")
  }
  expect_failure(expect_near(c(1, 1, 1, 1), c(1, 1), 1), "4 values, for 2")
  expect_failure(expect_near(1, c(1, 1), 1), "values, for 2")
})
