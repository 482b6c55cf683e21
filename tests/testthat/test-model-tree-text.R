told <- function(fit) gsub("\\s+", " ", printed(fit))

test_that("print gives sizes, gaps and the tolerance before rho", {
  withr::local_seed(1)
  fit <- acdc_select(around(cbind(c(0, 6, 30), 0), c(3000, 2000, 500))$x, seed = 1)
  text <- told(update(fit, rho = gap_to_nats(4)))
  expect_match(text, "chose K = 3 clusters\\. They have [0-9,]+, [0-9,]+ and 500 rows\\.")
  expect_match(text, "Closest pair.*inside a cluster.*tolerance, 4 SD.*your rho = ")
  expect_near(as.numeric(sub(".*clusters 1 and 2, ([0-9.]+) standard.*", "\\1", text)), 6, 0.5)
  expect_match(told(fit), "the default rho = ")
  expect_match(told(update(fit, rho = acdc_calibrate(fit, 3))), "the calibrated rho = ")
})

test_that("one cluster has no closest pair, and many have a range of sizes", {
  withr::local_seed(1)
  expect_match(told(acdc_select(noise(300, 2), seed = 1)), "1 cluster\\..* reruns\\. Its strongest")
  many <- acdc_select(around(20 * diag(9), 41:49)$x, seed = 1)
  expect_match(told(many), "They have from 41 to 49 rows")
})

test_that("print shows a setting only if it changed K", {
  idle <- update(fit_x, rho = 0.2, lambda = 0.001, weighted = FALSE, min_width = 0.01)
  for (fit in list(fit_x, idle, update(fit_x, lambda = 5, k = 2))) {
    expect_false(grepl("lambda|weighted|min_width|loss", told(fit)))
  }
  expect_match(told(update(fit_x, lambda = 5)), "3 clusters, but lambda.*lambda = 5, weighted")
  wide <- told(update(fit_x, min_width = 100))
  expect_match(wide, "K = 1 cluster.*min_width = 100")
  expect_false(grepl("lambda", wide))
})

test_that("print says so when K is not the cut at the tolerance", {
  fixed <- told(update(fit_x, k = 5))
  expect_match(fixed, "Fixed at K = 5.*the tree has 3 clusters\\.")
  late <- told(choose_quietly(x, 4:6))
  expect_match(late, "the tree has 3 clusters, but K = 3 was not a candidate")
  expect_false(grepl("is kept", paste(fixed, late)))
  expect_match(told(choose_quietly(x, 3:6)), "is kept if it is stronger")
})

test_that("a steered result has its own sizes, and not the gaps from before", {
  merged <- update(fit_x, merge = 1:2)
  sizes <- tabulate(merged$classification)
  expect_match(told(merged), paste("They have", sizes[1], "and", sizes[2], "rows\\. You merged"))
  expect_false(grepl("apart", told(merged)))
})

test_that("the closest pair are each other's nearest, by the weakest split", {
  fit <- acdc_select(quakes, seed = 1)
  for (one in c(list(fit_x), lapply(3:9, function(k) update(fit, k = k)))) {
    reasons <- acdc_explain(one)
    pair <- closest_pair(one)
    expect_identical(as.integer(reasons$nearest[pair]), rev(pair))
    expect_identical(reasons$strength[pair[1]], min(reasons$strength))
    expect_match(told(one), sprintf("Closest pair: clusters %d and %d,", pair[1], pair[2]))
  }
})
