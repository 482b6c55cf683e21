# Renders the HTML report from the installed R Markdown template.

#' Write a one-page HTML report
#'
#' @description
#' Use this to share a result. The file stands alone, and has the choice, any rivals, the plots, the
#' reason for each cluster from [acdc_explain()] or each sample's exposures, the settings, and a
#' methods paragraph.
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
#'   [RunACDC()], whose genes and metadata then explain the clusters. If its identities are the
#'   broad or fine level, that is reported, and if they name the clusters, the page uses the names.
#' @param file A string: the HTML file to write. An earlier report is replaced, and any other
#'   file is refused.
#' @param title A string: the report's heading.
#' @return The path of the file, invisibly.
#' @examplesIf requireNamespace("rmarkdown", quietly = TRUE) && rmarkdown::pandoc_available()
#' acdc_report(acdc_select(faithful, seed = 1), tempfile(fileext = ".html"))
#' @export
acdc_report <- function(x, file = "acdc-report.html", title = "How many components?") {
  subject <- at_active_level(result_and_data(x, NULL))
  check_string(title)
  if (dir.exists(check_string(file)) || file.access(dirname(file), 2) != 0) {
    abort_argument("file", "a file in a folder that can be written to", file)
  }
  check_replaceable(file)
  need_package("rmarkdown", "to write a report")
  if (!rmarkdown::pandoc_available()) {
    remedy <- "Install it from <https://pandoc.org>."
    abort_acdc("package", "Pandoc is needed to write a report.", remedy)
  }
  # The installed template may be read-only, and rendering writes beside its input.
  folder <- withr::local_tempdir()
  template <- "rmarkdown/templates/report/skeleton/skeleton.Rmd"
  file.copy(system.file(template, package = "acdcselect"), folder)
  result <- subject$result
  # The whole page speaks of the result's own clusters, whatever else is active.
  subject$identities <- NULL
  has_splits <- has_spatial_clusters(result) && result$k > 1
  # The page opens with what reruns say, so the reasons need not repeat it.
  reasons <- if (has_splits) {
    structure(explain_clusters(with_active_clusters(subject)), doubt = NULL)
  }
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

# Only a report, or an empty file, may be replaced. The template gives every report this title.
check_replaceable <- function(file) {
  start <- if (isTRUE(file.size(file) > 0)) readBin(file, "raw", 1e4)
  if (!is.null(start) && length(grepRaw("<title>ACDC report</title>", start, fixed = TRUE)) == 0) {
    remedy <- "Give another `file`, or remove that one first."
    abort_acdc("overwrite", "{quoted(file)} exists, and is not a report.", remedy)
  }
}
