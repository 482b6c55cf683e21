test_that("one candidate is not said to win", {
  expect_match(printed(acdc_stability(x, k = 5, times = 2, seed = 1)), "only candidate")
})

test_that("the stabilities that each release saved are printed and drawn", {
  for (release in paste0("release-", saved_releases)) {
    for (saved in readRDS(test_path("fixtures", release, "stability.rds"))) {
      expect_match(printed(saved), "K = 2 wins in 100% of 4 subsamples")
      expect_match(drawn_text(autoplot(saved)), "K = 2 wins", all = FALSE)
      if (!is.null(saved$components)) {
        axis <- paste0("Reproducibility (", saved$measure %||% "cosine", ")")
        expect_true(axis %in% drawn_text(autoplot(saved, "components")))
      }
    }
  }
})

test_that("its summary counts the repeats for a methods section", {
  stability <- acdc_stability(fit_x, times = 10, seed = 1)
  stability$choices <- rep(c(2L, 3L, 4L, 7L), c(2, 6, 1, 1))
  expect_identical(
    summary(stability)$methods,
    paste(
      "We repeated the whole selection on 10 random subsamples of 80% of the observations.",
      "Of those, 6 gave K = 3, and 9 gave K = 2 to 4."
    )
  )
  expect_identical(summary(stability)$k, glance(stability))
})
