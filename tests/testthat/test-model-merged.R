pieces <- withr::with_seed(1, paste0("n", stats::kmeans(x, 12, nstart = 3)$cluster))
merge_of <- function(x, labels, ...) {
  acdc_select(x, model = model_partitions(labels, merge = TRUE), ..., seed = 1)
}
merged <- merge_of(x, pieces)

test_that("clusters that are not apart are joined, under their own names", {
  expect_identical(merged$k, 3L)
  expect_gt(metric_ari(three$labels, merged$classification), 0.98)
  members <- lapply(split(pieces, merged$classification), function(own) sort(unique(own)))
  expect_identical(strsplit(tidy(merged)$label, "+", fixed = TRUE), unname(members))
  expect_match(printed(merged), "12 clusters, joined")
  expect_match(summary(merged)$methods, "another method.*placed whole")
})

test_that("one cloud becomes one cluster, and true clusters are left alone", {
  cloud <- withr::with_seed(1, noise(1000, 2))
  cut <- withr::with_seed(1, stats::kmeans(cloud, 20, iter.max = 50)$cluster)
  expect_identical(merge_of(cloud, cut)$k, 1L)
  expect_setequal(merge_of(x, letters[three$labels])$parameters$levels, letters[1:3])
  expect_identical(merge_of(x, rep(1, 600))$k, 1L)

  alone <- heard(acdc_select(cloud, model = model_partitions(cut), seed = 1))
  expect_match(alone$said[["acdc_message_one_candidate"]], "nothing is compared.*merge = TRUE")
  expect_match(printed(alone$result), "nothing was compared.*merge =\\s+TRUE")
})

test_that("every candidate keeps the given clusters whole", {
  for (k in 1:12) {
    labels <- update(merged, k = k)$classification
    expect_identical(dim(unique(cbind(pieces, labels))), c(12L, 2L))
    expect_identical(max(labels), k)
  }
})

test_that("it predicts, resamples, plots and takes a batch", {
  expect_gt(mean(predict(merged, x + 0.01) == merged$classification), 0.99)
  expect_identical(acdc_stability(merged, times = 2)$components$label, merged$parameters$levels)
  expect_match(drawn_text(autoplot(merged, "tree")), "Broad", all = FALSE)
  given <- paste(two_samples$types, two_samples$batch)
  joined <- merge_of(two_samples$x, given, batch = two_samples$batch)
  expect_setequal(joined$parameters$levels, c("1 a+1 b", "2 a+2 b", "3 a+3 b"))
})

test_that("an object's column is merged and stored", {
  cells <- as_cells(x)
  cells$flowsom <- pieces
  cells <- RunACDC(cells, model = model_partitions("flowsom", merge = TRUE), seed = 1)
  expect_identical(levels(cells$acdc_clusters), merged$parameters$levels)
  expect_identical(cells$acdc_broad, cells$acdc_clusters)
})

test_that("it takes one labeling", {
  expect_error(model_partitions(list(pieces, pieces), merge = TRUE), "one labeling, not 2")
  expect_error(model_partitions(merge = TRUE), class = "acdc_error_argument")
  expect_error(model_partitions(pieces, merge = NA), class = "acdc_error_argument")
})
