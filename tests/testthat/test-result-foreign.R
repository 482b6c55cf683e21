test_that("scores from a PCA of their own are all outside, unless it is the fitted one", {
  pcs <- stats::prcomp(four_types$x)$x
  own <- stats::prcomp(types_at(1:4)$x)$x
  for (fit in list(choose_quietly(pcs[1:300, ]), choose_quietly(as_cells(pcs[1:300, ])))) {
    expect_warning(predict(fit, own), "PCA of its own", class = "acdc_warning_outside")
    expect_true(all(outside_of(fit, own, batch = rep(1, 400))))
    expect_identical(outside_of(fit, pcs), four_types$types == 4)
  }
})

test_that("rows on a smaller scale are outside, though they fit inside a cluster", {
  set <- withr::with_seed(1, around(rbind(0, c(9, 0), c(0, 9)), 200))
  set$x[1, ] <- 0
  fit <- choose_quietly(set$x)
  expect_true(all(outside_of(fit, set$x / 200)))
  expect_true(all(outside_of(fit, set$x / 200, batch = "later")))
  tight <- function(seed) withr::with_seed(seed, 30 + noise(200, 2, sd = 0.02))
  expect_false(any(outside_of(choose_quietly(rbind(set$x, tight(1))), tight(2))))
})
