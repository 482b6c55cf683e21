pairs <- withr::with_seed(1, around(cbind(c(0, 6, 30, 60, 90), 0), c(300, 200, 400, 150, 100)))
coarse <- update(acdc_select(pairs$x, seed = 1), k = 4)

test_that("a split divides one cluster where it separates, and leaves the rest alone", {
  finer <- update(coarse, split = 1)
  others <- coarse$classification != 1
  expect_identical(finer$k, 5L)
  expect_identical(finer$classification[others], coarse$classification[others])
  expect_gt(metric_ari(pairs$labels, finer$classification), 0.98)
  expect_near(tidy(finer)$size, c(300, 400, 150, 100, 200), 3)
  expect_gt(logLik(finer), logLik(coarse))
  expect_lt(max(tidy(finer)$discrepancy), max(tidy(coarse)$discrepancy))
  expect_match(printed(finer), "K = 5 clusters.*split cluster 1 into 1 and 5")
})

test_that("a split finds the two main parts of clusters that touch", {
  flowers <- update(update(acdc_select(iris[1:4], seed = 1), k = 2), split = 1)
  expect_gt(metric_ari(iris$Species, flowers$classification), 0.65)
})

test_that("a merge keeps the lowest number, and later numbers close the gap", {
  merged <- update(coarse, merge = c(3, 1))
  expect_identical(merged$classification, c(1L, 2L, 1L, 3L)[coarse$classification])
  expect_equal(
    merged$parameters$means[1, ],
    colMeans(pairs$x[merged$classification == 1, ]),
    ignore_attr = TRUE
  )
  expect_match(printed(merged), "merged clusters 1 and 3 into 1")
  expect_identical(update(coarse, merge = 1:4)$classification, rep(1L, 1150))
})

test_that("any run of edits carries over to new rows, for every model of clusters", {
  withr::local_seed(1)
  counts <- simulate_negative_binomial(600, k = 3, seed = 1)$x
  wide <- around(8 * diag(6)[1:3, ], 100)$x
  cases <- list(
    list(x, NULL),
    list(x, model_gaussian("full")),
    list(x, model_partitions(list(letters[three$labels]))),
    list(counts, model_poisson()),
    list(wide, model_graph())
  )
  for (case in cases) {
    fit <- choose_quietly(case[[1]], model = case[[2]])
    for (step in 1:4) {
      before <- fit$classification
      chosen <- sample(fit$k, 1 + step %% 2)
      fit <- if (step %% 2 == 0) update(fit, split = chosen) else update(fit, merge = chosen)
      untouched <- !before %in% chosen
      expect_identical(
        sum(table(before[untouched], fit$classification[untouched]) > 0),
        length(unique(before[untouched]))
      )
      expect_identical(predict(fit), fit$classification)
      expect_gt(mean(predict(fit, case[[1]]) == fit$classification), 0.99)
      expect_equal(rowSums(predict(fit, case[[1]][1:9, ], type = "prob")), rep(1, 9))
      expect_identical(tidy(fit)$size, tabulate(fit$classification))
    }
    expect_identical(glance(fit)$k, nlevels(augment(fit)$.cluster))
    expect_output(print(summary(fit)), "Steered")
  }
})

test_that("merging every cluster gives the likelihood of K = 1", {
  counts <- simulate_negative_binomial(300, k = 2, seed = 1)$x
  for (model in list(NULL, model_gaussian("full"), model_poisson())) {
    fit <- update(choose_quietly(counts, 1:2, model), k = 2)
    expect_equal(logLik(update(fit, merge = 1:2)), logLik(update(fit, k = 1)))
  }
})

test_that("every plot of a steered result draws", {
  steered <- update(coarse, split = 1, merge = 3:4)
  expect_identical(steered$k, 4L)
  for (type in c("loss", "discrepancy", "misfit", "clusters", "tree", "profile")) {
    expect_gt(length(drawn_text(autoplot(steered, type))), 4)
  }
})

test_that("a given labeling's clusters can be named, and keep their names", {
  fit <- acdc_select(x, model = model_partitions(list(letters[three$labels])), seed = 1)
  steered <- update(fit, split = "a", merge = c("b", "c"))
  expect_identical(steered$parameters$levels, c("a_1", "b+c", "a_2"))
  expect_match(printed(steered), 'split cluster "a", then merged clusters "b" and "c"')
})

test_that("a steered result is stored in a Seurat object", {
  cells <- seurat_cells()
  steered <- update(acdc_select(cells, seed = 1), split = 2, merge = c(1, 4))
  stored <- RunACDC(cells, result = steered)
  expect_identical(as.integer(stored$acdc_clusters), unname(steered$classification))
  expect_identical(acdc_result(stored), steered)
})

test_that("choosing again undoes the edits, and says so", {
  merged <- update(fit_x, merge = 1:2)
  expect_identical(update(merged), merged)
  expect_message(again <- update(merged, rho = NULL), "undid", class = "acdc_message_left_out")
  expect_identical(again$classification, fit_x$classification)
})

test_that("edits that cannot be made are refused", {
  for (edit in list(
    list(split = 9),
    list(split = 1:2),
    list(merge = c(2, 2)),
    list(merge = c("a", "b"))
  )) {
    expect_error(do.call(update, c(list(coarse), edit)), names(edit), class = "acdc_error_argument")
  }
  expect_error(update(coarse, split = 1, merge = 1:2), "both", class = "acdc_error_argument")
  piled <- rbind(x, matrix(90, 40, 2))
  copies <- heard(acdc_select(piled, model = model_gaussian(), seed = 1))$result
  expect_error(update(copies, split = copies$k), "too few distinct", class = "acdc_error_argument")
  factors <- choose_quietly(simulate_signatures(30, 2, seed = 1)$x, 1:2, model_nmf())
  expect_error(update(factors, split = 1), class = "acdc_error_kind")
})

test_that("numbers that could be taken for labels are spelt out", {
  given <- choose_quietly(x, model = model_partitions(three$labels - 1))
  expect_identical(tidy(given)$label, c("0", "1", "2"))
  expect_message(update(given, merge = c(1, 2)), "\"0\" and \"1\"", class = "acdc_message_labels")
  expect_identical(tidy(expect_silent(update(given, merge = c("1", "2"))))$label, c("0", "1+2"))
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(update(fit_x, split = 9))
    signals(update(fit_x, merge = c("a", "b")))
    signals(update(update(fit_x, merge = 1:2), rho = 0.1))
    signals(update(fit_x, k = 9))
    signals(update(gaussian_x, k = 1, level = "default"))
    signals(update(fit_x, level = "broad"))
    signals(tidy(fit_x, conf.int = TRUE))
    signals(augment(fit_x, data = x[1:5, ]))
  })
})
