#' Write a one-page HTML report
#'
#' @description
#' Use this to share a result. The file stands alone, and has the choice, any rivals, the plots, the
#' reason for each cluster from [acdc_explain()], the settings, and a methods paragraph.
#'
#' ```r
#' fit <- acdc_select(faithful)
#' acdc_report(fit, file.path(tempdir(), "report.html"))
#' ```
#'
#' To edit the report, start from `rmarkdown::draft("report.Rmd", "report", "acdcselect")`. In any R
#' Markdown document, a result and its `summary()` print as text and tables.
#'
#' @param x A result of [acdc_select()], or a Seurat or SingleCellExperiment object after
#'   [RunACDC()], whose genes and metadata then explain the clusters.
#' @param file A string: the HTML file to write. An existing file is replaced.
#' @param title A string: the report's heading.
#' @return The path of the file, invisibly.
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
#' acdc_report(acdc_select(faithful, seed = 1), tempfile(fileext = ".html"))
#' @export
acdc_report <- function(x, file = "acdc-report.html", title = "How many components?") {
  subject <- result_and_data(x, NULL)
  check_string(title)
  if (dir.exists(check_string(file)) || file.access(dirname(file), 2) != 0) {
    abort_argument("file", "a file in a folder that can be written to", file)
  }
  need_package("rmarkdown", "to write a report")
  if (!rmarkdown::pandoc_available()) {
    abort_acdc(
      "package",
      "Pandoc is needed to write a report.",
      "Install it from <https://pandoc.org>."
    )
  }
  # The installed template may be read-only, and rendering writes beside its input.
  folder <- withr::local_tempdir()
  file.copy(
    system.file(
      "rmarkdown",
      "templates",
      "report",
      "skeleton",
      "skeleton.Rmd",
      package = "acdcselect"
    ),
    folder
  )
  result <- subject$result
  has_splits <- engine_of(result$model)$has_geometry && result$k > 1
  reasons <- if (has_splits) acdc_explain(result, subject$data)
  page <- rmarkdown::render(
    file.path(folder, "skeleton.Rmd"),
    params = list(result = result, reasons = reasons, title = as_utf8(title)),
    envir = new.env(parent = globalenv()),
    quiet = TRUE
  )
  if (!file.copy(page, file, overwrite = TRUE)) {
    abort_argument("file", "a file that can be written to", file)
  }
  invisible(normalizePath(file))
}

# As character references, the marks in users' names cannot become Markdown, HTML or TeX.
# Backslashes would not do, since R Markdown reads an escaped bracket as mathematics.
escape_markdown <- function(text) {
  text <- gsub("\\s+", " ", as_utf8(text))
  marks <- gregexpr("[][!\"#$&'*:<>@\\\\^_`{|}~]|-(?=-)", text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, integer(1)))
  })
  text
}

# Our own calls become code. One that quotes a user's label stays escaped text.
with_code_spans <- function(text) {
  calls <- gregexpr("`update\\(fit, [a-z]+ = [c(0-9, )]+`", text)
  join <- function(prose, code) paste0(escape_markdown(prose), c(code, ""), collapse = "")
  unlist(Map(join, regmatches(text, calls, invert = TRUE), regmatches(text, calls)))
}

markdown_table <- function(table) {
  numeric <- vapply(table, is.numeric, logical(1))
  table[] <- lapply(table, function(column) {
    escape_markdown(if (is.numeric(column)) short_number(column) else column)
  })
  c(
    knitr::kable(
      table,
      "pipe",
      row.names = FALSE,
      col.names = escape_markdown(names(table)),
      align = ifelse(numeric, "r", "l")
    ),
    ""
  )
}

markdown_story <- function(story) {
  c(
    paste0(
      "**",
      escape_markdown(story$headline),
      "** ",
      paste(with_code_spans(story$verdict), collapse = " ")
    ),
    "",
    paste0("- ", names(story$settings), ": ", escape_markdown(story$settings)),
    ""
  )
}

as_markdown <- function(lines) {
  knitr::asis_output(paste(c("", lines, ""), collapse = "\n"))
}

# nolint start: object_name_linter. lintr cannot see knitr's generic.

#' @exportS3Method knitr::knit_print
knit_print.acdc <- function(x, ...) {
  as_markdown(markdown_story(tell_result(as_current(x))))
}

#' @exportS3Method knitr::knit_print
knit_print.summary.acdc <- function(
  x,
  ...,
  parts = c("story", "components", "candidates", "intervals")
) {
  part <- function(name) {
    switch(
      name,
      story = markdown_story(x$story),
      methods = escape_markdown(x$methods),
      c(paste0(summary_headings[[name]], ":"), "", markdown_table(x[[name]]))
    )
  }
  as_markdown(unlist(lapply(setdiff(parts, idle_tables(x)), part)))
}

#' @exportS3Method knitr::knit_print
knit_print.acdc_explanation <- function(x, ...) {
  if (!is_whole_explanation(x)) {
    return(knitr::normal_print(x))
  }
  table <- if (!all(is.na(x$nearest))) markdown_table(shown_explanation(x))
  as_markdown(c(escape_markdown(paste(tell_explanation(x), collapse = " ")), "", table))
}

# nolint end
