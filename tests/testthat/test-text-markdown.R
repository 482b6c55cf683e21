test_that("results print as Markdown in a document", {
  skip_if_not_installed("knitr")
  expect_match(knitr::knit_print(fit_x), "**ACDC chose K = 3 clusters.**", fixed = TRUE)
  expect_match(knitr::knit_print(summary(fit_x)), "\\| *component *\\|")
})

test_that("a suggested call is shown as code, and a user's label never is", {
  expect_identical(
    with_code_spans("`update(fit, merge = c(1, 2))` joins *."),
    "`update(fit, merge = c(1, 2))` joins &#42;."
  )
  expect_false(grepl("`", with_code_spans("`update(fit, split = \"`<b>\")` divides it.")))
})
