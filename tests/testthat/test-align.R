aligned_fit <- function(set, x = set$x, ...) {
  suppressMessages(acdc_select(x, batch = set$batch, ..., seed = 1))
}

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
  moved <- two_samples$x - predict(aligned, type = "aligned")
  between <- diff(group_means(moved, two_samples$batch))
  expect_near(between, 6 * diag(10)[10, ], 0.3)
  expect_match(printed(aligned), "the tree has about\\s+6\\s+clusters")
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

test_that("a random batch changes nothing for cells either", {
  cells <- as_cells(stats::prcomp(two_samples$x)$x)
  fit <- acdc_select(cells, batch = rep(1:2, 240), seed = 1)
  expect_identical(fit$confidence, acdc_select(cells, seed = 1)$confidence)
})

test_that("a gain on each channel is undone", {
  centres <- 4 + 8 * rbind(c(1, 0, 0), c(0, 1, 0), c(0, 0, 1), c(1, 1, 0), c(0, 1, 1))
  set <- in_samples(matrix(200, 5, 3), matrix(0, 3, 3), centres)
  gains <- rbind(c(0.8, 1, 1.25), c(1.25, 0.8, 1), c(1, 1.25, 0.8))
  fit <- aligned_fit(set, set$x * gains[as_codes(set$batch), ])
  expect_identical(metric_ari(set$types, fit$classification), 1)
  expect_near(fit$data$alignment$gains * gains, matrix(1, 3, 3), 0.04)
  expect_lt(sqrt(mean((predict(fit, type = "aligned") - set$x)^2)), 0.2)
  expect_match(summary(fit)$methods, "and the change of scale")
})

test_that("so is a gain on one channel, with no shift", {
  set <- in_samples(matrix(200, 3, 2), shift_of(0))
  set$x[set$batch == "b", 1] <- 1.8 * set$x[set$batch == "b", 1]
  expect_types_found(set)
})

test_that("crossed and nested variables are removed, also from small samples", {
  withr::local_seed(1)
  design <- expand.grid(type = 1:4, copy = 1:3, donor = 1:8, run = 1:6)
  design$library <- paste(design$donor, design$run %% 2)
  clean <- 10 * diag(12)[design$type, ] + noise(nrow(design), 12)
  for (second in c("run", "library")) {
    effects <- lapply(design[c("donor", second)], function(own) noise(16, 12)[as_codes(own), ])
    fit <- aligned_fit(
      list(batch = design[c("donor", second)]),
      clean + effects[[1]] + effects[[2]]
    )
    expect_identical(metric_ari(design$type, fit$classification), 1)
    left <- scale(predict(fit, type = "aligned") - clean, scale = FALSE)
    expect_lt(sqrt(mean(left^2)), 0.3)
  }
})

test_that("the aligned rows have no seam where two clusters with their own shifts meet", {
  set <- in_samples(matrix(300, 3, 2), shift_of(5), 6 * diag(10)[1:3, ])
  moved <- set$batch == "b" & set$types == 1
  set$x[moved, 9] <- set$x[moved, 9] + 4
  fit <- aligned_fit(set)
  ends <- group_means(set$x, set$types + 3 * (set$batch == "b"))[4:5, ]
  along <- seq(-0.5, 1.5, length.out = 400)
  path <- outer(1 - along, ends[1, ]) + outer(along, ends[2, ])
  aligned <- predict(fit, cbind(as.data.frame(path), batch = "b"), type = "aligned")
  shifts <- aligned - path
  expect_gt(sqrt(sum((shifts[400, ] - shifts[1, ])^2)), 1.5)
  expect_lt(max(sqrt(rowSums(diff(shifts)^2) / rowSums(diff(path)^2))), 1)
})

test_that("the aligned rows keep the input's rows and names", {
  table <- data.frame(rbind(NA, two_samples$x), run = c("a", two_samples$batch))
  rownames(table) <- paste0("cell", seq_len(nrow(table)))
  fit <- suppressMessages(acdc_select(table, batch = "run", seed = 1))
  rows <- predict(fit, type = "aligned")
  expect_identical(dimnames(rows), dimnames(table[1:10]))
  expect_true(all(is.na(rows[1, ])))
  expect_equal(predict(fit, table[c(400, 7), ], type = "aligned"), rows[c(400, 7), ])
  expect_equal(unname(predict(fit_x, type = "aligned")), unname(x))
  expect_error(predict(gaussian_x, type = "aligned"), class = "acdc_error_argument")
})

test_that("rows beyond those that it learns from are aligned too", {
  centres <- rbind(c(9, 0, 0), c(0, 9, 0), c(0, -9, 0))
  expect_types_found(in_samples(matrix(9000, 3, 2), rbind(0, c(0, 0, 9)), centres))
})

test_that("real samples are aligned", {
  sets <- shared_data("read_suite", "batches")[c("kang_both", "pbmc_chemistries")]
  for (set in sets) {
    score <- function(fit) metric_ari(set$truth, fit$classification)
    plain <- acdc_select(as_cells(set$x), seed = 1)
    fit <- aligned_fit(set, as_cells(set$x))
    expect_gt(score(fit), score(plain) + 0.1)
    expect_lt(metric_ari(set$batch, fit$classification), 0.02)
  }
})

test_that("it can learn from any way to cluster", {
  by_linkage <- function(x) {
    labels <- stats::cutree(stats::hclust(stats::dist(x), "ward.D2"), h = 30)
    list(labels = labels, leaves = labels, classifier = list(map = diag(ncol(x))))
  }
  expect_identical(max(by_linkage(two_samples$x)$labels), 6L)
  study <- new_study(list(samples = two_samples$batch), 1:480)
  alignment <- find_alignment(two_samples$x, study, by_linkage, new_run(1))
  found <- by_linkage(align_rows(two_samples$x, study$samples, alignment))
  expect_identical(metric_ari(two_samples$types, found$labels), 1)
  expect_near(alignment$typical_shift, 3, 0.2)
})

test_that("the field is the weighted mean of its anchors' shifts", {
  alignment <- aligned$data$alignment
  field <- alignment$field
  plain <- function(row, sample) {
    place <- row * alignment$gains[sample, ] + alignment$offsets[sample, ]
    shifts <- field$shifts[(sample - 1) * nrow(field$centres) + seq_len(nrow(field$centres)), ]
    squares <- rowSums((sweep(field$centres + shifts, 2, place) %*% field$map)^2)
    place - drop(proportions(exp(field$log_weights[sample, ] - squares / 2)) %*% shifts)
  }
  expected <- t(mapply(plain, asplit(two_samples$x, 1), alignment$samples))
  expect_equal(predict(aligned, type = "aligned"), expected, ignore_attr = TRUE)
})
