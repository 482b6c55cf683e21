test_that("one candidate is never called a choice", {
  fits <- list(
    choose_quietly(x, 5),
    choose_quietly(x, 5, model_gaussian()),
    choose_quietly(x, 5, preset = "paper"),
    choose_quietly(x, model = model_partitions(three$labels)),
    choose_quietly(attitude, 2, model_factor())
  )
  for (fit in fits) {
    overview <- summary(fit)
    plots <- lapply(list(NULL, "loss", "discrepancy"), function(type) {
      paste(drawn_text(autoplot(fit, type)), collapse = " ")
    })
    words <- c(printed(overview), overview$methods, unlist(plots))
    expect_match(words[1:4], "the only candidate")
    expect_false(any(grepl(
      "chose|choice|wins|winn|lowest|lambda|stable",
      words,
      ignore.case = TRUE
    )))
  }
  skip_if_not_installed("knitr")
  expect_false(grepl("chose|wins", knitr::knit_print(summary(fits[[1]]))))
})

test_that("a choice among candidates of one K is not a choice of K", {
  fit <- choose_quietly(x, model = model_partitions(list(three$labels, 1:600 %% 3)))
  expect_match(printed(fit), "chose among candidates that all have K = 3")
  expect_match(summary(fit)$methods, "^We chose among candidates with K = 3")
})

test_that("saved results of every model are told and plotted", {
  for (release in c("release-0.1.0", "release-0.2.0")) {
    for (case in readRDS(test_path("fixtures", release, "results.rds"))$cases) {
      overview <- summary(case$fit)
      expect_match(printed(overview), paste("K =", case$fit$k))
      expect_match(overview$methods, "^We .*\\.$")
      expect_match(drawn_text(autoplot(case$fit)), "K = ", all = FALSE)
    }
  }
})

test_that("each kind of result is told in its own words", {
  lines <- withr::with_seed(1, data.frame(d = 1:200, y = c(-1, 2) * 1:200 + stats::rnorm(200)))
  labelings <- list(right = three$labels, one = rep(1, 600))
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    tell(fit_x)
    tell(update(fit_x, k = 4, merge = 1:2))
    tell(acdc_select(two_samples$x, 1:4, batch = two_samples$batch, seed = 1))
    tell(choose_quietly(x, model = model_partitions(labelings)))
    tell(choose_quietly(x, 1:4, model_gaussian()))
    tell(choose_quietly(lines, 1:3, model_regression(y ~ d)))
    tell(analyse(items(300, 3, 4, seed = 1), 1:5))
    tell(choose_quietly(simulate_signatures(40, 2, seed = 1)$x, 1:3, model_nmf()))
  })
})
