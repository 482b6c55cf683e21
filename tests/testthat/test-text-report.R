odd <- "CD4 %s {x} <b>*bold*</b> `r stop()` $a$ | <script>alert(1)</script>"

test_that("a report has every part, and users' names stay text", {
  skip_if_not_installed("rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  labelings <- stats::setNames(
    list(c(odd, "b", "c")[three$labels], three$labels == 1, 1:600 %% 5),
    c(odd, "two", "five")
  )
  fit <- acdc_select(x, model = model_partitions(labelings), seed = 1)
  file <- withr::local_tempfile(fileext = ".html")
  acdc_report(fit, file, title = odd)
  page <- gsub("\\s+", " ", paste(readLines(file), collapse = " "))
  as_text <- gregexpr(htmltools::htmlEscape(odd), page, fixed = TRUE)[[1]]
  # The title, the winner, its interval, its cluster, the methods, and three rows of reasons.
  expect_length(as_text, 8)
  expect_false(grepl("<script>alert|<b>", page))
  expect_match(page, "ACDC chose K = 3.*image/png.*Which K wins.*Huggins")
  expect_error(acdc_report(fit, file.path(file, "no", "such.html")), class = "acdc_error_argument")
})

test_that("an object's report explains its clusters by their genes", {
  cells <- RunACDC(seurat_cells(), seed = 1)
  page <- readLines(acdc_report(cells, withr::local_tempfile(fileext = ".html")))
  expect_match(page, "<h2.*Why each cluster", all = FALSE)
  expect_match(page, tidy(acdc_explain(cells))$marker[1], all = FALSE)
})

test_that("only a report replaces a report", {
  file <- withr::local_tempfile(fileext = ".html")
  acdc_report(fit_x, file)
  expect_match(readLines(acdc_report(fit_x, file, "Again")), "Again", all = FALSE)
  writeLines("<title>Mine</title>", file)
  expect_error(acdc_report(fit_x, file), class = "acdc_error_overwrite")
  expect_identical(readLines(file), "<title>Mine</title>")
})

test_that("a subset is reported at its active level", {
  cells <- run_quietly(donor_cells("SingleCellExperiment", seed = 3))[, 1:150]
  fine <- nlevels(cells$acdc_fine)
  expect_gt(fine, nlevels(cells$acdc_clusters))
  page <- readLines(acdc_report(with_identities(cells, cells$acdc_fine), withr::local_tempfile()))
  expected <- paste("fine level has K =", fine, ".*subset, with 150 cells")
  expect_match(paste(page, collapse = " "), expected)
})
