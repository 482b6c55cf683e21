# Runs each vignettes/*.Rmd.orig on the data in ACDC_DATA, or those named as arguments, and leaves
# a vignette that needs no data.

if (Sys.getenv("ACDC_DATA") == "") {
  stop("Set ACDC_DATA to the folder that holds the data.")
}
Sys.setenv(ACDC_DATA = normalizePath(Sys.getenv("ACDC_DATA")))

sources <- commandArgs(trailingOnly = TRUE)
if (length(sources) == 0) {
  sources <- list.files("vignettes", "\\.Rmd\\.orig$")
}

precompute <- function(source) {
  name <- sub("\\.Rmd\\.orig$", "", source)
  unlink(list.files("figures", paste0("^", name, "-"), full.names = TRUE))
  options(cli.progress_show_after = Inf, width = 90)
  knitr::opts_chunk$set(
    fig.path = paste0("figures/", name, "-"),
    fig.width = 7,
    fig.height = 4,
    dpi = 90,
    fig.cap = "",
    collapse = TRUE,
    comment = "#>",
    error = FALSE
  )
  knitr::knit(source, paste0(name, ".Rmd"), quiet = TRUE, envir = globalenv())
}
for (source in sources) {
  callr::r(precompute, list(source), wd = "vignettes", show = TRUE)
}
