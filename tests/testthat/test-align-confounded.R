sorted_samples <- function(others) in_samples(others + diag(200, 3), matrix(0, 3, 10))

test_that("samples of one type each keep their types, or are refused", {
  for (others in c(0, 1, 4, 10)) {
    set <- sorted_samples(others)
    outcome <- outcome_of(set$x, batch = set$batch)
    if (is.character(outcome)) {
      expect_identical(outcome, "acdc_error_confounded")
    } else {
      expect_gt(metric_ari(set$types, outcome$classification), 0.95)
    }
  }
})

test_that("`batch` is not advised for them, and the user may insist", {
  set <- sorted_samples(1)
  said <- said_of(data.frame(set$x, sample = set$batch))
  expect_match(said[["acdc_message_confounded"]], "\"sample\"")
  expect_false(any(grepl("batch", said)))
  pure <- sorted_samples(0)
  expect_identical(acdc_select(pure$x, batch = pure$batch, as_is = TRUE, seed = 1)$k, 1L)
})

test_that("samples that share a second type show their shift, and are aligned", {
  set <- in_samples(rbind(c(270, 270), c(30, 30)), shift_of(8))
  expect_identical(
    metric_ari(set$types, acdc_select(set$x, batch = set$batch, seed = 1)$classification),
    1
  )
})
