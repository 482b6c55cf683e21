test_that("an error names the values that are wrong, and the limit that they pass", {
  refusal <- function(...) {
    gsub(
      "\\s+",
      " ",
      conditionMessage(expect_error(acdc_select(x, ...), class = "acdc_error_argument"))
    )
  }
  expect_match(refusal(k = 1:201), "from 1 to 200, not 201.", fixed = TRUE)
  expect_match(refusal(k = c(1:9, NA, 2.5)), "not NA and 2.5.", fixed = TRUE)
  expect_match(refusal(seed = 202612210300), "to 2,147,483,647, not 202612210300", fixed = TRUE)
  expect_match(refusal(rho = -1), "of at least 0, not -1", fixed = TRUE)
})

test_that("wrong arguments are named, with their values", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(x, k = 0:1))
    signals(acdc_select(x, na_rm = "yes"))
    signals(acdc_select(x, model = "gaussian"))
    signals(acdc_select(x, rho = iris))
    signals(acdc_select(x, k = 3.0000001))
    signals(model_gaussian(c("full", "shared")))
    signals(update(fit_x, level = NA_character_))
  })
  expect_error(model_gaussian("ful"), 'Did you mean "full"', class = "acdc_error_argument")
  expect_error(acdc_select(x, sead = 1), "sead", class = "acdc_error_argument")
  expect_error(need_package("absentpackage", "to go on"), "go on", class = "acdc_error_package")
})
