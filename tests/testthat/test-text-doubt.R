fit <- acdc_select(close_call_set$x, seed = 1)

test_that("the printout, the plot, the explanation and the methods state the same doubt", {
  line <- "K = 4 \\(3 to 4 in reruns\\); clusters 2 and 3 (often|sometimes) join\\."
  expect_match(printed(fit), line)
  expect_match(printed(acdc_explain(fit)), line)
  expect_match(gsub("\n", " ", drawn_text(autoplot(fit))), line, all = FALSE)
  expect_match(summary(fit)$methods, "all gave K = 3 to 4; clusters 2 and 3 joined in \\d+\\.")
  expect_match(printed(fit_x), "K = 3 in all 20 reruns\\.")
  expect_no_match(printed(gaussian_x), "rerun")
})

test_that("each kind of doubt has its words", {
  with <- function(choices, cluster = integer(), other = NA, share = numeric(), support = 1) {
    changes <- data.frame(cluster, other = other[seq_along(cluster)], share)
    fit$doubt <- list(reruns = 10, choices = choices, support = support, changes = changes)
    c(describe_doubt(fit), describe_likely_edit(fit), describe_reruns(fit))
  }
  expect_snapshot(cran = TRUE, {
    writeLines(with(c(rep(4, 9), 5), 1, NA, 0.1))
    writeLines(with(rep(c(3, 4, 5), c(5, 3, 2)), c(2, 1, 1), c(3, NA, 4), c(0.5, 0.2, 0.2)))
    writeLines(with(rep(4:5, 5), 1, NA, 0.5))
    writeLines(with(rep(4, 10), support = c(1, 0.4, 0.3, 1)))
    writeLines(with(NULL, support = rep(1, 4)))
  })
})

test_that("an explanation speaks of the clusters by their active names, or not at all", {
  cells <- run_quietly(donor_cells("SingleCellExperiment"))
  explained <- function(identities) printed(acdc_explain(with_identities(cells, identities)))
  expect_match(explained(factor(cells$acdc_clusters, labels = c("T", "B", "NK"))), "K = 3.* reruns")
  expect_no_match(explained(factor(cells$donor)), "reruns")
  expect_match(describe_doubt(fit, c("a", "b", "c", "d")), 'clusters "b" and "c"')
})
