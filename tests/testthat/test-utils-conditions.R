test_that("only a string in the call is a template, so a user's braces are never run", {
  name <- "{stop('ran')} {?a/b}"
  made <- paste("Remove", name)
  error <- expect_error(abort_acdc("any", "Not {name}.", made), class = "acdc_error_any")
  expect_length(gregexpr(name, conditionMessage(error), fixed = TRUE)[[1]], 2)
  table <- stats::setNames(data.frame(x, 1), c("a", "b", name))
  expect_match(said_of(table), name, fixed = TRUE, all = FALSE)
})
