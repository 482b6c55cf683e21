test_that("the ARI equals mclust's, and the soft ARI equals it on hard labels", {
  skip_if_not_installed("mclust")
  withr::local_seed(1)
  for (groups in 2:6) {
    truth <- sample(groups, 80, replace = TRUE)
    estimate <- ifelse(stats::runif(80) < 0.6, truth, sample(4, 80, replace = TRUE))
    expect_equal(metric_ari(truth, estimate), mclust::adjustedRandIndex(truth, estimate))
    expect_equal(metric_soft_ari(3 * diag(groups)[truth, ], estimate), metric_ari(truth, estimate))
  }
})

test_that("the F-measure matches a case worked by hand", {
  expect_equal(
    metric_f_measure(c(1, 1, 1, 2, NA), c("a", "a", "b", "b", "b")),
    0.75 * 0.8 + 0.25 * 2 / 3
  )
})

test_that("the AMI averages zero over all arrangements of the labels", {
  truth <- c(1, 1, 1, 2, 2, 3, 3)
  scores <- utils::combn(7, 3, function(members) metric_ami(truth, 1:7 %in% members))
  expect_equal(mean(scores), 0)
  expect_equal(metric_ami(truth, letters[truth]), 1)
})

test_that("one group on both sides is perfect agreement", {
  for (metric in list(metric_ari, metric_ami, metric_f_measure, metric_soft_ari)) {
    expect_identical(metric(rep(1, 5), rep("a", 5)), 1)
    expect_error(metric(1:5, 1:4), "5 rows", class = "acdc_error_labels")
    expect_error(metric(c(NA, 1), c(1, NA)), class = "acdc_error_labels")
  }
})

test_that("one column is labels, and names are matched", {
  labels <- c(a = 1, b = 1, c = 2, d = 3)
  expect_identical(metric_soft_ari(data.frame(labels), labels), 1)
  expect_identical(metric_ari(labels, labels[c(1, 3, 2, 4)]), 1)
})
