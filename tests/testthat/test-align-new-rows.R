test_that("where samples overlap, new rows need their sample", {
  set <- in_samples(matrix(150, 3, 2), rbind(0, c(8, 0)), cbind(c(0, 8, 16), 0))
  table <- data.frame(set$x, run = set$batch)
  fit <- acdc_select(table, batch = "run", seed = 1)
  expect_gt(metric_ari(set$types, fit$classification), 0.99)
  expect_gt(mean(expect_silent(predict(fit, table)) == fit$classification), 0.99)
  expect_warning(predict(fit, table[1:2]), "\"run\"", class = "acdc_warning_batch")
})

test_that("a sample's number may be stored either way", {
  table <- data.frame(two_samples$x, run = 100000L * as_codes(two_samples$batch))
  fit <- acdc_select(table, batch = "run", seed = 1)
  table$run <- as.double(table$run)
  expect_equal(expect_silent(predict(fit, table, "aligned")), predict(fit, type = "aligned"))
  by_batch <- predict(fit, table[1:10], "aligned", batch = table$run)
  expect_equal(by_batch, predict(fit, type = "aligned"))
})

test_that("several batch variables are matched by name, in any order", {
  set <- in_samples(matrix(60, 3, 4), outer(c(0, 6, 12, 18), diag(10)[10, ]))
  design <- data.frame(donor = set$batch %in% c("a", "b"), run = set$batch %in% c("a", "c"))
  fit <- acdc_select(set$x, batch = design, seed = 1)
  expect_equal(predict(fit, set$x, "aligned", batch = design[2:1]), predict(fit, type = "aligned"))
})
