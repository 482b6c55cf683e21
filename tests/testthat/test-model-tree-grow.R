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

test_that("the tree that is kept is the most typical, and small data gets several", {
  trees <- lapply(list(c(1, 2, 3, 3), c(1, 1, 2, 2), c(1, 1, 1, 2), c(2, 2, 1, 1)), function(own) {
    list(clusters = own, first = own[2:3])
  })
  expect_identical(most_typical(trees), list(first = c(1, 2)))
  counts <- vapply(c(100, 4000, 10000, 20000, 20001), function(n) tree_count(matrix(0, n)), 1)
  expect_identical(counts, c(15, 15, 5, 3, 1))
})
