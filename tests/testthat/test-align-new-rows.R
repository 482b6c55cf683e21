test_that("where samples overlap, new rows need their sample", {
  set <- in_samples(matrix(150, 3, 2), rbind(0, c(8, 0)), cbind(c(0, 8, 16), 0))
  table <- data.frame(set$x, run = set$batch)
  fit <- acdc_select(table, batch = "run", seed = 1)
  expect_gt(metric_ari(set$types, fit$classification), 0.99)
  expect_gt(mean(expect_silent(predict(fit, table)) == fit$classification), 0.99)
  expect_warning(predict(fit, table[1:2]), "\"run\"", class = "acdc_warning_batch")
})

test_that("a sample's number may be stored either way, and one that was not fitted is named", {
  table <- data.frame(two_samples$x, run = 100000L * as_codes(two_samples$batch))
  fit <- acdc_select(table, batch = "run", seed = 1)
  table$run <- as.double(table$run)
  expect_equal(expect_silent(predict(fit, table, "aligned")), predict(fit, type = "aligned"))
  expect_warning(predict(fit, transform(table, run = 7)), "\"7\"", class = "acdc_warning_batch")
})
