test_that("the nearest fitted rows and their means are FNN's", {
  skip_if_not_installed("FNN")
  new <- types_at(1:5, 30)$x
  map <- diag(1:10 / 5)
  nearest <- FNN::get.knnx(four_types$x %*% map, new %*% map, 5)$nn.index
  expect_identical(find_gaps(four_types$x, new, map)$nearest, nearest)
  means <- t(apply(nearest, 1, function(rows) colMeans(four_types$x[rows, ])))
  expect_equal(neighbour_means(four_types$x, nearest), means)
})

test_that("an absent type is flagged by any model of regions, with no confidence", {
  new <- types_at(1:5)
  fits <- list(
    fit_of_four,
    update(fit_of_four, merge = 1:2),
    choose_quietly(as_cells(four_types$x)),
    choose_quietly(four_types$x, 1:5, model_gaussian()),
    choose_quietly(four_types$x, model = model_partitions(four_types$types))
  )
  for (fit in fits) {
    found <- labelled(fit, new$x)
    expect_gt(mean(found$.outside[new$types == 5]), 0.95)
    expect_lt(mean(found$.outside[new$types < 5]), 0.01)
    expect_identical(unique(found$.confidence[found$.outside]), 0)
    expect_gt(median(found$.confidence[!found$.outside]), 0.9)
  }
})

test_that("a type between the fitted ones is flagged, though it is at their centre", {
  between <- withr::with_seed(1, around(rbind(colMeans(four_types$x)), 50)$x)
  expect_gt(mean(outside_of(fit_of_four, between)), 0.8)
})

test_that("the numbers of rows on either side do not matter", {
  sizes <- list(
    all_new = c(0, 0, 0, 0, 200),
    ten_times = rep(1000, 5),
    uneven = c(1000, 10, 100, 10, 40),
    few = c(2, 2, 2, 2, 2)
  )
  for (size in sizes) {
    new <- types_at(1:5, size)
    is_wrong <- outside_of(fit_of_four, new$x) != (new$types == 5)
    expect_lt(max(tapply(is_wrong, new$types == 5, mean)), 0.02)
  }
})

test_that("one row is judged by itself", {
  new <- types_at(1:5, 10)
  alone <- apply(new$x, 1, function(row) outside_of(fit_of_four, row))
  expect_true(all(alone[new$types == 5]))
  expect_lte(sum(alone[new$types < 5]), 2)
})

test_that("copies and near copies of known rows are no new type", {
  copies <- types_at(1:4, 25)$x[rep(1:100, 30), ]
  expect_lt(mean(outside_of(fit_of_four, copies)), 0.02)
  near <- copies + withr::with_seed(1, noise(3000, 10, sd = 0.05))
  expect_lt(mean(outside_of(fit_of_four, near)), 0.02)
})

test_that("rows that are judged in several batches keep their places", {
  new <- types_at(c(1, 5, 2), c(15000, 200, 15000))
  is_wrong <- (find_gaps(four_types$x, new$x, diag(10))$gaps > 0) != (new$types == 5)
  expect_lt(max(tapply(is_wrong, new$types, mean)), 0.01)
})

test_that("a rare fitted type is compared with, however many rows there are", {
  leaves <- rep(1:2, c(2e5, 12))
  rows <- compared_fitted_rows(list(x = cbind(leaves), tree = list(leaves = leaves)))
  expect_identical(sum(leaves[rows] == 2), 12L)
  expect_lt(length(rows), 10100)
})

test_that("in blood, absent B cells are caught and the other types spared", {
  set <- shared_data("read_suite", "cells")$pbmc3k
  is_new <- seq_along(set$truth) %% 2 == 0
  fit <- choose_quietly(as_cells(set$x[!is_new & set$truth != "B", 1:20]))
  outside <- outside_of(fit, set$x[is_new, 1:20])
  expect_gt(mean(outside[set$truth[is_new] == "B"]), 0.97)
  expect_lt(mean(outside[set$truth[is_new] != "B"]), 0.01)
})

test_that("a row that is too isolated to trust, but not to be chance, has little confidence", {
  new <- types_at(1:4, 500)$x
  new[1, 9:10] <- 3.3
  found <- labelled(fit_of_four, new)
  expect_identical(c(found$.outside[1], found$.confidence[1]), c(0, 0.5))
  expect_lt(mean(found$.confidence <= 0.5), 0.04)
})
