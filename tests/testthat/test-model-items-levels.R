# Three facets of each trait, and four items of each facet.
inventory <- function(traits, within_trait) {
  withr::local_seed(1)
  scores <- function(count) matrix(stats::rnorm(3000 * count), 3000)
  facets <- sqrt(within_trait) *
    scores(traits)[, rep(seq_len(traits), each = 3)] +
    sqrt(1 - within_trait) * scores(3 * traits)
  facets[, rep(seq_len(3 * traits), each = 4)] + scores(12 * traits)
}

test_that("broad traits are chosen, and the range grows to name their facets", {
  fit <- analyse(inventory(5, 0.65))
  expect_identical(level_counts(fit), c(broad = 5L, default = 5L, fine = 15L))
  expect_match(printed(fit), "K = 5 factors.*Also stable: 15 narrow facets")
  fine <- update(fit, level = "fine")
  expect_identical(dim(fine$components), c(15L, 60L))
  expect_match(summary(fine)$methods, "fine level, K = 15")
  expect_identical(update(fine, level = "default")$k, 5L)
})

test_that("distinct facets are chosen, and their traits are named", {
  fit <- analyse(inventory(3, 0.35))
  expect_match(printed(fit), "K = 9 factors.*Also stable: 3 broad traits")
  expect_identical(update(fit, level = "broad")$k, 3L)
})

test_that("plain factors have one level, and the scree plot shows why", {
  fit <- analyse(items(1000, 3, 5, seed = 1))
  expect_match(printed(fit), "What is left looks like noise.  Data")
  expect_message(same <- update(fit, level = "fine"), class = "acdc_message_level")
  expect_identical(same$k, 3L)
  plot <- autoplot(fit)
  expect_true("Forgiven" %in% drawn_text(plot))
  expect_identical(plot$data$k[plot$data$added > 0.5], c(1, 2, 3))
})

test_that("given fits may share a K", {
  table <- scale(items(400, 3, 5, seed = 1))
  given <- lapply(c(2, 3, 3, 4), function(k) {
    fit <- stats::factanal(table, k, scores = "Bartlett")
    list(scores = fit$scores, components = t(unclass(fit$loadings)))
  })
  fit <- choose_quietly(table, model = model_factor(fits = given))
  expect_match(printed(fit), "K = 3 factors.*looks like noise")
  expect_true("Forgiven" %in% drawn_text(autoplot(fit)))
})

test_that("candidates with gaps between them still print and plot", {
  for (k in list(3, c(1, 3, 5), 3:5)) {
    fit <- choose_quietly(items(500, 3, 5, seed = 1), k, model_factor())
    expect_match(printed(fit), "K = 3 factors")
    expect_true("Forgiven" %in% drawn_text(autoplot(fit)))
  }
})
