# A table of two clusters, where the first has these `shares`.
as_abundance <- function(shares, conditions) {
  rows <- round(1000 * rbind(shares, 1 - shares))
  abundance_table(factor(rep(row(rows), rows)), factor(rep(col(rows), rows)), conditions)
}
shares <- c(0.1, 0.14, 0.11, 0.2, 0.26, 0.19)

test_that("the test is an analysis of deviance, on the odds of the mean shares", {
  arm <- gl(2, 3, labels = c("control", "treated"))
  tests <- tidy(as_abundance(shares, arm))
  table <- stats::anova(stats::glm(shares ~ arm, family = stats::quasibinomial()))
  statistic <- table$Deviance[2] / (table$`Resid. Dev`[2] / 4)
  expect_equal(tests$statistic[1], statistic)
  expect_equal(tests$p.value[1], stats::pf(statistic, 1, 4, lower.tail = FALSE))
  expect_equal(tests$estimate, c(1, -1) * log((0.65 / 2.35) / (0.35 / 2.65)))
  expect_equal(tests$adj.p.value, stats::p.adjust(tests$p.value, "BH"))
  expect_identical(tests$term, rep("treated", 2))
})

test_that("each further condition is compared with the first, and numbers are a trend", {
  tests <- tidy(as_abundance(c(0.1, 0.12, 0.12, 0.1, 0.3, 0.33), gl(3, 2)))[1:2, ]
  expect_identical(tests$p.value < 0.01, c(FALSE, TRUE))
  dose <- c(0, 0, 1, 2, 4, 4)
  slope <- stats::coef(stats::glm(shares ~ dose, family = stats::quasibinomial()))[[2]]
  expect_equal(tidy(as_abundance(shares, dose))$estimate[1], slope)
})

test_that("a cluster that one condition lacks is found", {
  tests <- expect_silent(tidy(as_abundance(shares * gl(2, 3) %in% 2, gl(2, 3))))
  expect_identical(tests$estimate[1], Inf)
  expect_lt(tests$p.value[1], 0.01)
})

test_that("a handful of rows is no stronger evidence than in a binomial test", {
  rare <- c(0, 0, 0, 1, 1, 2)
  arm <- gl(2, 3)
  binomial <- stats::glm(cbind(rare, 1000 - rare) ~ arm, family = stats::binomial())
  expected <- stats::anova(binomial, test = "Chisq")$`Pr(>Chi)`[2]
  expect_equal(tidy(as_abundance(rare / 1000, arm))$p.value[1], expected, tolerance = 1e-4)
})

test_that("overdispersed nulls give about 5% false positives", {
  withr::local_seed(1)
  for (samples in c(3, 8)) {
    one <- function() {
      sizes <- round(1000 * 4^stats::runif(2 * samples, -1, 1))
      counts <- stats::rbinom(2 * samples, sizes, stats::rbeta(2 * samples, 2, 30))
      test_shares(counts / sizes, gl(2, samples), sizes)$p.value
    }
    expect_near(mean(replicate(600, one()) < 0.05), 0.05, 0.025)
  }
})

test_that("without replicates there is a table, and a reason", {
  sample <- rep(c("a", "b", "c"), 200)
  found <- heard(acdc_abundance(fit_x, sample, c(a = "well", b = "well", c = "ill")))
  expect_match(found$said[["acdc_message_untested"]], "\"ill\" has one sample")
  expect_identical(sum(found$result$count), 600L)
  expect_message(tests <- tidy(found$result), class = "acdc_message_untested")
  expect_identical(tests$p.value, rep(NA_real_, 3))
  expect_match(drawn_text(autoplot(found$result)), "no test", all = FALSE)
  same <- heard(tidy(acdc_abundance(fit_x, sample, rep("well", 600))))
  expect_match(same$said[["acdc_message_untested"]], "same condition")
})
