test_that("a new type is not pulled onto an old one, even one that the sample lacks", {
  for (types in list(1:5, c(1:3, 5), c(1, 2, 5), c(1:3, 5:6))) {
    for (shift in c(0, 6)) {
      new <- types_at(types, shift = shift)
      found <- labelled(fit_of_four, new$x, batch = "later")
      expect_gt(mean(found$.outside[new$types > 4]), 0.98)
      expect_gt(share_right(found, new), 0.98)
    }
  }
})

test_that("a sample of only new types is not shifted onto the fit", {
  for (types in list(5, 5:6, 5:7)) {
    expect_gt(mean(outside_of(fit_of_four, types_at(types)$x, batch = "later")), 0.98)
  }
})

test_that("one known type stays where it is, alone or beside a new one", {
  for (types in list(2, c(2, 5))) {
    new <- types_at(types)
    found <- labelled(fit_of_four, new$x, batch = "later")
    expect_gt(share_right(found, new), 0.98)
    expect_true(all(found$.outside[new$types == 5]))
  }
})

test_that("shares that differ tenfold move nothing", {
  new <- types_at(1:5, c(1000, 100, 30, 30, 100), shift = 5)
  found <- labelled(fit_of_four, new$x, batch = "later")
  expect_gt(share_right(found, new), 0.98)
  expect_gt(mean(found$.outside[new$types == 5]), 0.98)
})

test_that("one type may be shifted as far as the fitted samples were", {
  fit <- acdc_select(two_samples$x, batch = two_samples$batch, seed = 1)
  flagged <- function(shift) {
    mean(outside_of(fit, types_at(1, shift = shift)$x, batch = rep("later", 100)))
  }
  expect_lt(flagged(-1), 0.02)
  expect_gt(flagged(-9), 0.98)
})

test_that("a pair vouches for its distance squared over its misfit", {
  means <- rbind(c(0, 0), c(10, 0), c(0, 3))
  expect_equal(shown_shift(means[1:2, ], rbind(c(0, 0), c(0, 2))), 50)
  expect_identical(shown_shift(means[1:2, ], rbind(c(0, 0), c(0, 6))), 0)
  expect_identical(shown_shift(means[-2, ], matrix(0, 2, 2)), 0)
  expect_identical(shown_shift(means[1, , drop = FALSE], matrix(0, 1, 2)), 0)
})

test_that("in real samples, known types are spared and absent monocytes caught", {
  set <- shared_data("read_suite", "batches")$pbmc_chemistries
  is_monocyte <- startsWith(as.character(set$truth), "Mono")
  for (sample in c("5p", "3pv2")) {
    is_new <- set$batch == sample
    rows <- !is_new & !is_monocyte
    fit <- choose_quietly(as_cells(set$x[rows, 1:20]), batch = set$batch[rows])
    outside <- outside_of(fit, set$x[is_new, 1:20], batch = set$batch[is_new])
    expect_gt(mean(outside[is_monocyte[is_new]]), 0.9)
    expect_lt(mean(outside[!is_monocyte[is_new]]), 0.05)
  }
})
