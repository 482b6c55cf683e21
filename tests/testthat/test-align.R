aligned_fit <- function(set, x = set$x, ...) acdc_select(x, batch = set$batch, ..., seed = 1)

expect_types_found <- function(set, ...) {
  fit <- aligned_fit(set, ...)
  testthat::expect_identical(fit$k, max(set$types))
  testthat::expect_gt(metric_ari(set$types, fit$classification), 0.95)
}

aligned <- aligned_fit(two_samples)

test_that("a shift between samples makes no cluster, whatever its size", {
  expect_identical(acdc_select(two_samples$x, seed = 1)$k, 6L)
  for (size in c(2, 4, 12, 40)) {
    expect_types_found(in_samples(matrix(80, 3, 2), shift_of(size)))
  }
  expect_types_found(in_samples(matrix(40, 3, 6), 7 * diag(10)[5:10, ]))
  expect_types_found(two_samples, as_cells(stats::prcomp(two_samples$x)$x))
})

test_that("each type may have a shift of its own", {
  set <- in_samples(matrix(80, 3, 2), shift_of(3))
  moved <- set$batch == "b" & set$types == 1
  set$x[moved, 9] <- set$x[moved, 9] + 6
  expect_types_found(set)
})

test_that("two subtypes may shift together, by more than the gap between them", {
  axes <- diag(10)
  centres <- rbind(15 * axes[1:3, ], 15 * axes[3, ] + 6 * axes[4, ])
  set <- in_samples(matrix(120, 4, 2), shift_of(4), centres)
  moved <- set$batch == "b" & set$types > 2
  set$x[moved, 9] <- set$x[moved, 9] + 12
  expect_types_found(set)
})

test_that("in two columns, a shift may be larger than the gaps", {
  for (shift in list(c(2, 2), c(0, 5), c(20, 20))) {
    centres <- rbind(c(0, 0), c(8, 0), c(4, 7))
    expect_types_found(in_samples(matrix(200, 3, 2), rbind(0, shift), centres))
  }
})

test_that("types survive that one sample has, or mostly has", {
  shared <- matrix(80, 3, 2)
  designs <- list(
    rbind(shared, c(20, 0)),
    rbind(shared, c(60, 0), c(0, 60)),
    rbind(c(100, 0), c(100, 100), c(0, 100)),
    rbind(c(285, 15), c(15, 285)),
    rbind(c(270, 30), c(0, 200))
  )
  for (sizes in designs) {
    expect_types_found(in_samples(sizes, shift_of(6)))
    expect_types_found(in_samples(sizes, shift_of(0)))
  }
})

test_that("a close type survives, though nearly all of it is in one sample", {
  expect_types_found(in_samples(rbind(c(400, 30), c(0, 300)), shift_of(0), 4 * diag(10)[1:2, ]))
})

test_that("related types in one sample each survive, if nothing else is shifted", {
  axes <- diag(10)
  centres <- rbind(15 * axes[1:3, ], 15 * axes[3, ] + 7 * axes[4, ])
  sizes <- rbind(matrix(100, 2, 2), c(80, 0), c(0, 80))
  expect_types_found(in_samples(sizes, shift_of(0), centres))
})

test_that("a random batch changes nothing", {
  plain <- acdc_select(iris[1:4], seed = 1)
  for (count in c(2, 3, 10)) {
    batch <- withr::with_seed(count, sample(rep_len(seq_len(count), 150)))
    fit <- acdc_select(iris[1:4], batch = batch, seed = 1)
    kept <- c("classification", "confidence", "discrepancies")
    expect_identical(fit[kept], plain[kept])
  }
  expect_match(printed(fit), "10; no shift between them was found")
})

test_that("outliers, copies and piles do not mislead it", {
  far <- two_samples
  far$x[1:2, 3] <- 1e4
  expect_gt(metric_ari(far$types, heard(aligned_fit(far))$result$classification), 0.95)
  rows <- rep(seq_along(far$types), 2)
  twice <- list(x = two_samples$x[rows, ], types = far$types[rows], batch = far$batch[rows])
  suppressMessages(expect_types_found(twice))
  suppressMessages(expect_types_found(two_samples, pmax(two_samples$x, 0)))
})

test_that("the shifts that it finds are those that were added", {
  moved <- two_samples$x - aligned_rows(NULL, aligned$data)
  between <- diff(group_means(moved, two_samples$batch))
  expect_near(between, 6 * diag(10)[10, ], 0.3)
  expect_match(printed(aligned), "unaligned, the tree has 6\\s+clusters")
  expect_match(summary(aligned)$methods, "came from 2 batches. We matched")
})

test_that("it carries through predict(), update() and subsamples", {
  new <- in_samples(matrix(80, 3, 2), shift_of(6), seed = 2)
  expect_identical(predict(aligned, new$x), predict(aligned, two_samples$x))
  expect_identical(predict(aligned, two_samples$x), aligned$classification)
  expect_identical(max.col(predict(aligned, type = "prob")), aligned$classification)
  expect_identical(update(update(aligned, k = 2), k = NULL)$classification, aligned$classification)
  halves <- update(aligned, split = 1)
  parted <- aligned$classification == 1
  expect_lt(metric_ari(two_samples$batch[parted], halves$classification[parted]), 0.1)
  expect_gt(mean(predict(halves, two_samples$x) == halves$classification), 0.98)
  expect_identical(acdc_stability(aligned, times = 3, seed = 1)$choices, rep(3L, 3))
  expect_identical(aligned_fit(two_samples, threads = 1), aligned)
})

test_that("real samples are aligned", {
  sets <- shared_data("read_suite", "batches")[c("kolodziejczyk_mesc", "pbmc_chemistries")]
  for (set in sets) {
    expect_gt(metric_ari(set$truth, aligned_fit(set, as_cells(set$x))$classification), 0.7)
  }
})

test_that("any way to cluster can be wrapped", {
  by_linkage <- function(x) {
    labels <- stats::cutree(stats::hclust(stats::dist(x), "ward.D2"), h = 30)
    list(labels = labels, leaves = labels, classifier = list(map = diag(ncol(x))))
  }
  expect_identical(max(by_linkage(two_samples$x)$labels), 6L)
  found <- aligning(by_linkage, factor(two_samples$batch), identity, seed = 1)(two_samples$x)
  expect_identical(metric_ari(two_samples$types, found$labels), 1)
  expect_near(found$alignment$typical_shift, 3, 0.2)
})
