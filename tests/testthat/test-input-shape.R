test_that("a matrix of pairs is not taken for observations", {
  items <- withr::with_seed(1, noise(200, 8) + stats::rnorm(200))
  triangle <- function(blank) replace(stats::cor(items), upper.tri(diag(8)), blank)
  for (pairs in list(
    triangle(0),
    triangle(NA),
    stats::cor(items),
    stats::cov(items),
    as.data.frame(stats::cor(items))
  )) {
    expect_error(acdc_select(pairs, model = model_factor()), "mvrnorm", class = "acdc_error_shape")
  }
  expect_named(said_of(stats::cor(items), k = 1), "acdc_warning_symmetric")
  expect_error(acdc_select(as.matrix(stats::dist(x))), "cmdscale", class = "acdc_error_shape")
  expect_length(said_of(items[1:8, ], k = 1), 0)
})

test_that("a long table is refused, but labels that do not cross are not", {
  long <- data.frame(cell = paste0("c", 1:600), marker = rep(c("a", "b"), each = 600), level = c(x))
  expect_error(acdc_select(long), "`cell` and `marker`", class = "acdc_error_shape")
  long$cell <- paste0("c", 1:1200)
  expect_named(said_of(long), "acdc_message_left_out")
})

test_that("the messages are plain", {
  long <- data.frame(cell = c("a", "b"), marker = gl(2, 2), level = 1:4)
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(x[1, , drop = FALSE]))
    signals(check_not_pairs(as.matrix(stats::dist(1:9))))
    signals(check_not_pairs(stats::cor(mtcars)))
    signals(check_not_pairs(stats::cor(mtcars), needs_observations = TRUE))
    signals(check_not_long(long))
  })
})
