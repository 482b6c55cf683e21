test_that("with decimal commas, nothing warns and no comma marks thousands", {
  withr::local_options(OutDec = ",")
  fit <- expect_silent(acdc_select(withr::with_seed(1, around(square_grid(2, 8), 500)$x), seed = 1))
  text <- expect_silent(c(printed(summary(fit)), summary(fit)$methods, drawn_text(autoplot(fit))))
  expect_match(text[1], "2000 rows")
  expect_match(text[1], "[0-9],[0-9]")
  expect_no_match(text[1], "[0-9][.][0-9]")
  expect_silent(expect_error(acdc_select(x, threads = 0), "1 to 1024"))
})

test_that("templates format numbers and lists, and pick plurals", {
  expect_identical(say("{1} row{?s}, {1200} row{?s}, {1 / 3}{NULL}"), "1 row, 1,200 rows, 0.333")
  expect_identical(
    say("{c(1, 1e5)}; {some(letters, 2)} {?is/are}"),
    "1 and 100000; a, b and 24 more are"
  )
  expect_identical(say("{quantity(2)}{?it/them}"), "them")
  expect_null(say(NULL))
})

# The names that a function's templates use, but that neither it nor the package defines.
undefined_in_templates <- function(f) {
  parsed <- utils::getParseData(parse(text = deparse(f), keep.source = TRUE), includeText = TRUE)
  strings <- vapply(parsed$text[parsed$token == "STR_CONST"], str2lang, "")
  fields <- unlist(regmatches(strings, gregexpr("\\{[a-z][^{}]*\\}", strings)))
  read <- function(field) codetools::findGlobals(rlang::new_function(NULL, str2lang(field)))
  used <- as.character(unlist(lapply(fields, read)))
  own <- parsed$text[parsed$token %in% c("SYMBOL", "SYMBOL_FORMALS")]
  # Nothing that is only attached counts, such as `stats::df()`.
  package <- asNamespace("acdcselect")
  setdiff(used, c(own, ls(package), ls(parent.env(package)), ls(baseenv())))
}

test_that("every template of the package reads only what is defined", {
  skip_if_not_installed("codetools")
  expect_identical(undefined_in_templates(function(n) say("{n} of {some(df)}")), "df")
  functions <- Filter(is.function, as.list(asNamespace("acdcselect")))
  expect_null(unlist(Filter(length, lapply(functions, undefined_in_templates))))
})

test_that("only nothing is 0%", {
  expect_identical(percent(c(0, 0.001, 0.005, 0.006, 1)), c("0%", "<1%", "<1%", "1%", "100%"))
})
