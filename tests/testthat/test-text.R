test_that("with decimal commas, nothing warns and no comma marks thousands", {
  withr::local_options(OutDec = ",")
  fit <- expect_silent(acdc_select(withr::with_seed(1, around(square_grid(2, 8), 500)$x), seed = 1))
  text <- expect_silent(c(printed(summary(fit)), summary(fit)$methods, drawn_text(autoplot(fit))))
  expect_match(text[1], "2000 rows")
  expect_match(text[1], "[0-9],[0-9]")
  expect_no_match(text[1], "[0-9][.][0-9]")
  expect_silent(expect_error(acdc_select(x, threads = 0), "1 to 1024"))
})
