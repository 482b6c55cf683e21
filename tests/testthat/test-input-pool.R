table <- data.frame(two_samples$x)
tables <- split(table, two_samples$batch)
pooled <- function(...) unname(acdc_select(..., seed = 1)$classification)
expected <- pooled(table, batch = two_samples$batch)

test_that("a list of tables gives what their rows give together", {
  expect_identical(pooled(tables, batch = names(tables)), expected)
  expect_identical(pooled(lapply(unname(tables), as.matrix), batch = 1:2), expected)
  expect_identical(pooled(list(as.matrix(tables$a), rev(tables$b)), batch = 1:2), expected)
  expect_identical(pooled(tables, batch = two_samples$batch), expected)
  expect_identical(pooled(Map(cbind, tables, run = 1:2), batch = "run"), expected)
})

test_that("each table's sample goes by its name, and is kept", {
  fit <- acdc_select(tables, batch = c(b = "second", a = "first"), seed = 1)
  expect_identical(augment(fit)$batch, gl(2, 240, labels = c("first", "second")))
  expect_identical(augment(fit, tables)$.cluster, augment(fit)$.cluster)
  fit <- acdc_select(tables, batch = data.frame(donor = c("x", "y")), seed = 1)
  expect_identical(levels(acdc_abundance(fit, "donor")$sample), c("x", "y"))
})

test_that("a list that cannot be pooled says why", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(tables))
    signals(acdc_select(tables, batch = 1:3))
    signals(acdc_select(list(a = tables$a, b = tables$b[-2]), batch = 1:2))
    signals(acdc_select(list(noise(20, 2), noise(20, 3)), batch = 1:2))
    signals(acdc_select(list(tables$a, transform(tables$b, X1 = format(X1))), batch = 1:2))
  })
})

test_that("the GvHD samples, pooled, agree between seeds", {
  samples <- lapply(1:12, function(i) shared_data("read_gvhd", i)$x)
  labels <- lapply(c(1, 3), function(seed) {
    suppressMessages(acdc_select(samples, batch = 1:12, seed = seed))$classification
  })
  expect_gt(metric_ari(labels[[1]], labels[[2]]), 0.9)
})
