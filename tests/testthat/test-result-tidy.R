test_that("`tidy()` has distinct names, and takes broom's arguments", {
  table <- tidy(acdc_select(`colnames<-`(x, c("weight", "size")), 1:6, seed = 1), conf.int = FALSE)
  expect_identical(table, stats::setNames(tidy(fit_x), c(names(table)[1:5], "weight.1", "size.1")))
  expect_error(tidy(fit_x, conf.int = TRUE), "acdc_stability", class = "acdc_error_argument")
})

test_that("`glance()` after a merge has no other K's range", {
  merged <- glance(update(fit_x, merge = 1:2))
  expect_identical(merged$k, 2L)
  expect_true(all(is.na(merged[c("rho", "from", "to", "stable")])))
})

test_that("`augment()` shows the user's own values and columns", {
  gaps <- replace(survey, c(3, 700, 1500), NA)
  shown <- augment(suppressMessages(analyse(gaps, 3, na_rm = TRUE)))
  expect_equal(unname(as.matrix(shown[1:15])), gaps)
  expect_identical(
    augment(fit_x, data.frame(x, .cluster = "mine"))$.cluster_before,
    rep("mine", 600)
  )
})
