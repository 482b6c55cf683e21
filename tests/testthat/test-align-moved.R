# Twelve shifted donors. In the first `changed`, one type is replaced by a state 6 SD away.
# nolint start: object_usage_linter. It calls the helpers.
donors_with_state <- function(changed) {
  set <- in_samples(matrix(60, 4, 12), withr::with_seed(1, 1.5 * noise(12, 10)))
  moved <- set$types == 2 & set$batch %in% letters[seq_len(changed)]
  set$x[moved, 9] <- set$x[moved, 9] + 6
  c(set, heard(acdc_select(set$x, batch = set$batch, seed = 1)))
}
# nolint end

test_that("a state that was aligned away is reported: which cluster, where, and how far", {
  set <- donors_with_state(3)
  moved <- summary(set$result)$moved
  expect_setequal(as.character(moved$sample), c("a", "b", "c"))
  expect_identical(unique(as.integer(moved$cluster)), set$result$classification[set$types == 2][1])
  expect_near(moved$distance, rep(6, 3), 1.5)
  expect_match(set$said[["acdc_message_moved"]], "may be biology")
  expect_match(printed(set$result), "may be\\s+biology")
})

test_that("so is one that half the samples have", {
  expect_identical(nrow(summary(donors_with_state(6)$result)$moved), 6L)
})

test_that("common shifts are not reported", {
  set <- donors_with_state(0)
  expect_length(set$said, 0)
  expect_identical(nrow(summary(set$result)$moved), 0L)
  expect_null(summary(fit_x)$moved)
})
