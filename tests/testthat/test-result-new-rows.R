test_that("rows that are outside have nearly even probabilities, in the same order", {
  new <- types_at(c(1, 5), 40)$x
  probabilities <- heard(predict(fit_of_four, new, "prob"))$result
  expect_equal(rowSums(probabilities), rep(1, 80))
  expect_lt(max(probabilities[41:80, ]), 0.26)
  expect_gt(min(apply(probabilities[1:40, ], 1, max)), 0.9)
  expect_identical(max.col(probabilities, "first"), heard(predict(fit_of_four, new))$result)
})

test_that("`batch` is taken as a vector, a column, a data frame or a list's names", {
  new <- types_at(1:4, shift = 6)
  run <- rep(c("u", "v"), each = 200)
  order <- withr::with_seed(1, sample(400))
  table <- data.frame(new$x[order, ])
  fit <- acdc_select(data.frame(four_types$x), seed = 1)
  expected <- expect_silent(predict(fit, table, batch = run))
  expect_identical(expected, fit$classification[match(new$types[order], four_types$types)])
  expect_identical(predict(fit, cbind(table, run), batch = "run"), expected)
  expect_identical(predict(fit, table, batch = data.frame(run, day = 1)), expected)
  tables <- split(table, run)
  expect_identical(unname(predict(fit, tables, batch = names(tables))), expected)
  expect_identical(as.integer(augment(fit, newdata = tables, batch = 1:2)$.cluster), expected)
  expect_identical(predict(fit, table, batch = "later"), expected)
  added <- function(...) utils::head(augment(fit, ...)[-(1:10)], c(400, -3))
  expect_identical(as.list(added(newdata = cbind(table, run), batch = "run")), list(run = run))
  expect_identical(as.list(added(newdata = tables, batch = names(tables))), list(batch = run))
})

test_that("`batch` suits one row, no rows and empty rows", {
  new <- types_at(1:4, shift = 6)
  one <- predict(fit_of_four, four_types$x[1, ], batch = "later")
  expect_identical(one, fit_of_four$classification[1])
  expect_identical(predict(fit_of_four, new$x[0, ], batch = character()), integer())
  found <- labelled(fit_of_four, rbind(NA, new$x), batch = rep(1, 401))
  expect_identical(found$.outside[1], NA)
  expect_gt(share_right(found[-1, ], new), 0.99)
})

test_that("labelling leaves R's random state alone, and gives the same answer again", {
  new <- types_at(1:5, shift = 6)$x
  withr::local_seed(1)
  before <- .Random.seed
  first <- labelled(fit_of_four, new, batch = rep(1, 500))
  expect_identical(.Random.seed, before)
  withr::local_options(acdcselect.threads = 1)
  expect_identical(labelled(fit_of_four, new, batch = rep(1, 500)), first)
})

test_that("what is outside, and a `batch` that cannot be used, are said plainly", {
  new <- types_at(c(1:6, 1), c(50, 50, 50, 50, 40, 25, 0))$x
  gaussian <- choose_quietly(four_types$x, 1:5, model_gaussian())
  expect_snapshot(cran = TRUE, {
    signals(predict(fit_of_four, new))
    signals(predict(fit_of_four, types_at(5, 40)$x, batch = rep("later", 40)))
    signals(predict(fit_of_four, batch = "later"))
    signals(predict(fit_of_four, data.frame(new, run = 1), batch = "rum"))
    signals(predict(fit_of_four, list(new, new)))
    signals(predict(fit_of_four, new / 1000))
    signals(predict(fit_of_four, cbind(types_at(1:4)$x[, -10], 0), batch = "later"))
    signals(predict(fit_of_four, new, batch = 1:7))
    signals(predict(fit_of_four, new, batch = seq_len(nrow(new))))
    signals(predict(gaussian, new, batch = rep(1, nrow(new))))
  })
})
