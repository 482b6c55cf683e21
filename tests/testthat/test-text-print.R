test_that("print names the choice, its range, its rival and the settings", {
  text <- paste(capture.output(print(gaussian_x)), collapse = " ")
  expect_match(
    text,
    paste("K = 3 clusters.*rho from 0 to", format(gaussian_x$intervals$to[1], digits = 3))
  )
  expect_match(text, paste("Next comes K =", gaussian_x$intervals$k[2]))
  expect_match(text, "diagonal.*nearest-neighbour KL.*lambda = 0.05")
  expect_output(print(summary(fit_x)), "Which K wins")
})
