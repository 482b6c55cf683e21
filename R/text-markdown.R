# Prints results as Markdown in knitr documents.

# Escapes punctuation as character references, so that users' names cannot become Markdown, HTML or
# TeX. Backslashes would not do, since R Markdown reads an escaped bracket as mathematics.
escape_markdown <- function(text) {
  text <- gsub("\\s+", " ", as_utf8(text))
  marks <- gregexpr("[][!\"#$&'*:<>@\\\\^_`{|}~]|-(?=-)", text, perl = TRUE)
  regmatches(text, marks) <- lapply(regmatches(text, marks), function(found) {
    sprintf("&#%d;", vapply(found, utf8ToInt, integer(1)))
  })
  text
}

# Escapes all but our suggested `update()` calls, which stay code unless they quote a user's label.
with_code_spans <- function(text) {
  calls <- gregexpr("`update\\(fit, [a-z]+ = [c(0-9, )]+`", text)
  join <- function(prose, code) paste0(escape_markdown(prose), c(code, ""), collapse = "")
  unlist(Map(join, regmatches(text, calls, invert = TRUE), regmatches(text, calls)))
}

markdown_table <- function(table) {
  align <- ifelse(vapply(table, is.numeric, logical(1)), "r", "l")
  table[] <- lapply(table, function(column) {
    escape_markdown(if (is.numeric(column)) short_number(column) else column)
  })
  headings <- escape_markdown(names(table))
  c(knitr::kable(table, "pipe", row.names = FALSE, col.names = headings, align = align), "")
}

markdown_story <- function(story) {
  verdict <- paste(with_code_spans(story$verdict), collapse = " ")
  settings <- paste0("- ", names(story$settings), ": ", escape_markdown(story$settings))
  c(paste0("**", escape_markdown(story$headline), "** ", verdict), "", settings, "")
}

as_markdown <- function(lines) {
  knitr::asis_output(paste(c("", lines, ""), collapse = "\n"))
}

# nolint start: object_name_linter. lintr cannot see knitr's generic.

#' @exportS3Method knitr::knit_print
knit_print.acdc <- function(x, ...) {
  as_markdown(markdown_story(result_story(as_current(x))))
}

#' @exportS3Method knitr::knit_print
knit_print.summary.acdc <- function(
  x,
  ...,
  parts = c("story", "components", "moved", "candidates", "intervals")
) {
  part <- function(name) {
    switch(
      name,
      story = markdown_story(x$story),
      methods = escape_markdown(x$methods),
      c(paste0(summary_headings[[name]], ":"), "", markdown_table(x[[name]]))
    )
  }
  as_markdown(unlist(lapply(setdiff(parts, omitted_tables(x)), part)))
}

#' @exportS3Method knitr::knit_print
knit_print.acdc_explanation <- function(x, ...) {
  if (!is_whole_explanation(x)) {
    return(knitr::normal_print(x))
  }
  table <- if (!all(is.na(x$nearest))) markdown_table(explanation_table(x))
  as_markdown(c(escape_markdown(paste(describe_explanation(x), collapse = " ")), "", table))
}

# nolint end
