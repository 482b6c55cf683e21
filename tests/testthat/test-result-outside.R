ten <- withr::with_seed(1, around(8 * diag(10)[1:3, ], 100)$x)
one_far <- rbind(ten[1:2, ], ten[3, ] + c(rep(0, 9), 1000))

test_that("every model of clusters names and marks a far row, and no fitted one", {
  tree <- choose_quietly(ten)
  fits <- list(
    tree,
    update(tree, split = 1, merge = 2:3),
    choose_quietly(ten, 1:4, model_gaussian()),
    choose_quietly(ten, model = new_tree_model(cells = TRUE)),
    choose_quietly(ten, model = model_graph()),
    choose_quietly(ten, model = model_partitions(list(a = rep(1, 300), b = rep(1:3, each = 100))))
  )
  for (fit in fits) {
    expect_warning(predict(fit, one_far), "1 row outside.*: 3", class = "acdc_warning_outside")
    expect_identical(outside_of(fit, one_far), c(FALSE, FALSE, TRUE))
    expect_silent(predict(fit, ten, type = "prob"))
  }
  counts <- choose_quietly(round(ten + 20), 1:3, model_poisson())
  expect_identical(outside_of(counts, round(one_far + 20)), c(FALSE, FALSE, TRUE))
  lines <- choose_quietly(data.frame(x), 1:2, model_regression(b ~ a))
  expect_identical(outside_of(lines, data.frame(a = c(4, 1e3, 4), b = c(7, 7, 1e3))), 1:3 > 1)
})

test_that("data that was not scaled as the fitted data draws one warning", {
  fit <- acdc_select(scale(iris[1:4]), seed = 1)
  expect_length(capture_warnings(augment(fit, newdata = iris)), 1)
  expect_gt(mean(outside_of(fit, iris)), 2 / 3)
  expect_gt(mean(outside_of(acdc_select(iris[1:4], seed = 1), scale(iris[1:4]))), 0.9)
})

test_that("the marks keep their places among empty rows", {
  expect_identical(outside_of(fit_x, rbind(NA, x[1, ], 1e3)), c(NA, FALSE, TRUE))
  expect_identical(outside_of(fit_x, x[0, ]), logical())
})

test_that("fresh draws are hardly ever outside, whatever their tails", {
  withr::local_seed(1)
  flagged <- function(draw, d) {
    sum(outside_of(choose_quietly(noise(300, d, draw), 1:2), noise(300, d, draw)))
  }
  for (d in c(1, 10)) {
    expect_identical(c(flagged(stats::rnorm, d), flagged(stats::runif, d)), c(0L, 0L))
    for (draw in list(stats::rlnorm, function(n) stats::rt(n, 3))) {
      expect_lt(mean(replicate(5, flagged(draw, d))) / 300, 0.01)
    }
  }
})

test_that("a fitted row that the sample of a large fit misses is not outside", {
  large <- withr::with_seed(1, list(x = noise(60000, 2)))
  large$x[2, ] <- 50
  new <- rbind(c(50, 50), 1e4, c(large$x[7, 1], 0), large$x[9, ])
  expect_identical(lie_far_out(list(x = new), large), c(FALSE, TRUE, FALSE, FALSE))
  expect_identical(are_fitted_rows(new, large$x), c(TRUE, FALSE, FALSE, TRUE))
})

test_that("results of earlier releases mark far rows, and far cells", {
  for (version in c("0.1.0", "0.2.0")) {
    release <- readRDS(test_path("fixtures", paste0("release-", version), "results.rds"))
    for (case in release$cases[c("default", "poisson", "graph", "partitions", "cells")]) {
      expect_false(any(outside_of(case$fit, case$newdata)))
      expect_true(all(outside_of(case$fit, case$newdata + 1000)))
    }
  }
})
