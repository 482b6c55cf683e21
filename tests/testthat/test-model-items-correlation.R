test_that("coarse items keep the linear part of their polychoric correlation", {
  withr::local_seed(1)
  latent <- noise(2e5, 3) %*% chol(diag(0.3, 3) + 0.7)
  answers <- cbind(latent[, 1] > 1, latent[, 2] > 1.2, findInterval(latent[, 3], c(-1, 0.5)))
  slopes <- diag(stats::cor(answers, latent))
  found <- analyse(answers, 1)$data$items$correlation
  expect_near(found, `diag<-`(0.7 * outer(slopes, slopes), 1), 0.005)
  expect_gt(stats::cor(answers)[1, 2], found[1, 2] + 0.1)
})

test_that("answers with five values keep Pearson's correlation", {
  answers <- pmin(pmax(round(items(300, 1, 6, seed = 1)), -2), 2) + 3
  expect_equal(analyse(answers, 1)$data$items$correlation, stats::cor(answers))
})

test_that("right-or-wrong items have no difficulty factor, and two traits still show", {
  answered <- function(scores) {
    1 * t(t(scores) > rep_len(seq(-1.8, 1.8, length.out = 20), ncol(scores)))
  }
  for (seed in 1:8) {
    scores <- withr::with_seed(seed, stats::rnorm(800) + noise(800, 20))
    expect_identical(analyse(answered(scores))$k, 1L)
  }
  expect_identical(analyse(answered(1.5 * items(800, 2, 20, seed = 1)))$k, 2L)
})

test_that("items that hardly vary, repeat or outnumber the rows give a finite fit", {
  answers <- 1 * (items(40, 2, 15, seed = 1) > 0)
  expect_finite_fit(choose_quietly(cbind(answers, answers[, 1], 1:40 == 1, 1), 1:3, model_factor()))
  expect_finite_fit(choose_quietly(answers[1:20, ], 1:3, model_factor(nonnegative = FALSE)))
})
