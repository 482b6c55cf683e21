tagged <- function(parts, tag) Filter(function(part) identical(attr(part, "Rd_tag"), tag), parts)

test_that("every help page opens with an example that runs", {
  skip_if_not_installed("SeuratObject")
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  withr::local_pdf(NULL)
  pages <- tools::Rd_db("acdcselect")
  for (name in setdiff(names(pages), "reexports.Rd")) {
    code <- unlist(tagged(tagged(pages[[name]], "\\description")[[1]], "\\preformatted"))
    expect_gt(length(code), 0, label = name)
    example <- parse(text = paste(code, collapse = ""))
    ran <- heard(withr::with_seed(1, eval(example, new.env(parent = globalenv()))))
    expect_false(any(grepl("warning", names(ran$said), ignore.case = TRUE)), label = name)
  }
})

test_that("the citation is clean", {
  expect_false(grepl("????", printed(expect_silent(utils::citation("acdcselect"))), fixed = TRUE))
})
