fit <- refit(exposed, `rownames<-`(catalogue, replace(LETTERS[1:12], 2, "<b> {x}")))

test_that("each sample's stack reaches its total, and its shares reach 1", {
  bars <- ggplot2::layer_data(autoplot(fit))
  tops <- tapply(bars$ymax, bars[c("x", "PANEL")], max)
  expect_equal(sort(unname(tops[, 1])), sort(unname(rowSums(exposed))))
  expect_equal(unname(tops[, 2]), rep(1, 40))
  expect_match(drawn_text(autoplot(fit)), "<b> {x} (", fixed = TRUE, all = FALSE)
  expect_true("t40" %in% drawn_text(autoplot(fit)))
})

test_that("many signatures have colours of their own", {
  expect_length(unique(stack_colours(30)), 30)
})

test_that("strengths are drawn against the tolerance, also for one signature", {
  points <- ggplot2::layer_data(autoplot(fit, "strengths"), 2)
  expect_equal(10^points$y[1:2], signature_strengths(fit)$strength[1:2])
  alone <- refit(draw_counts(2000 * catalogue["C", ]))
  expect_match(drawn_text(autoplot(alone, "strengths")), "^C would be dropped last", all = FALSE)
})

test_that("samples are told apart by the end of their names, and signatures picked by name", {
  expect_identical(without_shared_start(paste0("Breast-AdenoCA::SP", 1:2)), c("SP1", "SP2"))
  expect_identical(without_shared_start(c("a-", "a-")), c("a-", "a-"))
  picked <- autoplot(fit, components = c("K", "E"))
  expect_identical(
    levels(picked$data$component),
    levels(autoplot(fit, components = 3:2)$data$component)
  )
})
