test_that("the tree's default plot is of splits, and other models' of the loss", {
  expect_identical(drawn_text(autoplot(fit_x)), drawn_text(autoplot(fit_x, "splits")))
  expect_true("Strength (SD)" %in% drawn_text(autoplot(fit_x)))
  expect_true("Tolerance, rho" %in% drawn_text(autoplot(gaussian_x)))
  expect_error(autoplot(gaussian_x, "splits"), "`type`", class = "acdc_error_argument")
})

test_that("the splits above the line are those kept, unless K is fixed", {
  plot <- autoplot(update(fit_x, rho = gap_to_nats(4)))
  points <- ggplot2::layer_data(plot, 2)
  expect_equal(unique(ggplot2::layer_data(plot, 3)$yintercept), 4)
  expect_equal(points$x[points$colour == plot_orange], 2:3)
  expect_identical(points$colour == plot_orange, points$y > 4)
  expect_false(is.unsorted(-points$y))
  expect_identical(sum(autoplot(update(fit_x, k = 5))$data$kept), 4L)
  expect_match(drawn_text(autoplot(update(fit_x, merge = 1:2))), "not shown", all = FALSE)
})

test_that("it draws with no split, a vast gap or a vast tolerance", {
  unsplit <- heard(acdc_select(x[1:4, ], seed = 1))$result
  expect_match(expect_silent(drawn_text(autoplot(unsplit))), "too few rows", all = FALSE)
  far <- fit_x
  far$data$tree$merges$height[count_leaves(far$data$tree) - 1] <- gap_to_nats(1000)
  for (fit in list(far, update(fit_x, rho = 1e6))) {
    text <- expect_silent(drawn_text(autoplot(fit)))
    expect_true(all(c("Strength (SD, log scale)", "1,000") %in% text))
  }
})
