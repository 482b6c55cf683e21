test_that("the score is the one that the help page defines", {
  withr::local_seed(1)
  scores <- replicate(40, {
    d <- sample(c(1, 2, 5, 30), 1)
    sizes <- sample(c(6, 20, 150, 900), 2, TRUE)
    draw <- sample(c(stats::rnorm, stats::rexp, stats::rlnorm), 1)[[1]]
    sides <- rep(1:2, sizes)
    rows <- noise(sum(sizes), d, draw) + stats::runif(1, 0, 8) / sqrt(d) * sides
    ours <- call_rust(rust_tree_score, rows, sides, tuning_for(rows))
    plain <- plain_score(rows[sides == 1, , drop = FALSE], rows[sides == 2, , drop = FALSE])
    expect_equal(ours, plain, tolerance = 1e-8)
    expect_near(score_to_nats(ours, tree_tuning), if (plain > 0) plain_nats(plain) else 0, 1e-4)
    plain
  })
  expect_true(min(scores) < 1 && max(scores) > 5)
})

test_that("a result's misfit and tolerance are those of the help page", {
  withr::local_seed(1)
  two <- around(rbind(0, c(9, 0, 0, 0, 0)), c(300, 200))
  fit <- acdc_select(two$x, seed = 1)
  framed <- two$x %*% fit$data$tree$classifier$map
  score <- plain_score(framed[two$labels == 1, ], framed[two$labels == 2, ])
  expect_near(fit$discrepancies$discrepancy[1], plain_nats(score), 1e-4)
  expect_near(fit$rho, plain_nats(1.97), 1e-4)
})

test_that("small data gets many trees and reruns, and the numbers are those of the help page", {
  plans <- lapply(c(24, 25, 1000, 4000, 20000, 300000), function(n) tree_plan(matrix(0, n), TRUE))
  expect_identical(vapply(plans, `[[`, 1, "trees"), c(31, 31, 15, 3, 1, 1))
  expect_identical(vapply(plans, `[[`, 1, "reruns"), c(0, 20, 20, 7, 6, 4))
  expect_identical(tree_plan(x, with_reruns = FALSE)$reruns, 0)
  wide <- tree_plan(matrix(0, 100, 6400), TRUE)
  expect_identical(wide[c("frames", "from_scratch")], list(frames = 1, from_scratch = FALSE))
})

test_that("neither the seed nor the order of the rows decides a close call", {
  withr::local_seed(1)
  k_of <- function(rows, seed) suppressMessages(acdc_select(rows, seed = seed))$k
  expect_identical(replicate(5, k_of(iris[sample(150), 1:4], 1)), rep(3L, 5))
  skip_if_not_installed("mclust")
  expect_length(unique(vapply(1:5, k_of, 1L, rows = mclust::thyroid[-1])), 1)
})
