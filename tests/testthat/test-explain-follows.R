test_that("a split that follows the samples says so, until they are aligned", {
  table <- data.frame(donor = two_samples$batch, cell_type = two_samples$types)
  split <- acdc_explain(acdc_select(two_samples$x, seed = 1), table)
  expect_identical(split$follows, rep("donor", 6))
  expect_match(printed(split), "follow \"donor\"")
  aligned <- acdc_explain(acdc_select(two_samples$x, batch = table$donor, seed = 1), table)
  expect_identical(aligned$follows, rep(NA_character_, 3))
})

test_that("a type that one sample has does not follow the samples", {
  set <- in_samples(rbind(matrix(30, 2, 10), c(60, rep(0, 9))), matrix(0, 10, 10))
  reasons <- acdc_explain(acdc_select(set$x, seed = 1), data.frame(sample = set$batch))
  expect_identical(reasons$follows, rep(NA_character_, 3))
})

test_that("amounts and categories are followed, but not annotations or ids", {
  first <- fit_x$classification == 1
  follows <- function(..., covariates = NULL) {
    acdc_explain(fit_x, data.frame(...), covariates = covariates)[1, ]
  }
  share <- 3 * first + withr::with_seed(1, stats::rnorm(600))
  reason <- follows(S.Score = share, nCount_RNA = seq_len(600) %% 7)
  other <- fit_x$classification == as.integer(reason$nearest)
  expect_identical(reason$follows, "S.Score")
  expect_equal(reason$auc, mean(outer(share[first], share[other], ">")))
  expect_identical(follows(Phase = ifelse(first, c("S", "G2M"), "G1"))$follows, "Phase")
  expect_identical(follows(doublet_score = replace(share, 1:50, NA))$follows, "doublet_score")
  expect_identical(follows(nCount_RNA = -share)$follows, "nCount_RNA")
  expect_true(is.na(follows(percent.mt = -share)$follows))
  expect_true(is.na(follows(cell_type = first, leiden = 1 * first, sample = 1:600)$follows))
  expect_identical(follows(sex = first, covariates = "sex")$follows, "sex")
  expect_error(follows(sex = first, covariates = "age"), "`age`", class = "acdc_error_columns")
})

test_that("a damaged cluster is flagged, and not its healthy neighbour", {
  labels <- fit_x$classification
  for (damaged in 1:3) {
    share <- 10 * (labels == damaged) + withr::with_seed(7, stats::runif(600))
    reasons <- acdc_explain(fit_x, data.frame(nCount_RNA = -share, percent.mt = share))
    expect_identical(reasons$follows, replace(rep(NA, 3), damaged, "percent.mt"))
  }
})

test_that("samples come before depth, also where a cluster's nearest is in its own sample", {
  set <- in_samples(matrix(80, 3, 2), shift_of(30))
  depth <- (set$batch == "a") + set$types / 10
  table <- data.frame(nCount_RNA = depth, donor = set$batch)
  expect_identical(acdc_explain(acdc_select(set$x, seed = 1), table)$follows, rep("donor", 6))
})
