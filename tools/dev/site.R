# Builds the pkgdown site in docs/, with the installed package. It works on a copy of the sources,
# since pkgdown takes pages only from the top folder, and the links here are for the repository.
if (!requireNamespace("pkgdown", quietly = TRUE)) {
  stop("The site needs pkgdown. Run install.packages(\"pkgdown\").", call. = FALSE)
}
site <- file.path(getwd(), "docs")
copy <- withr::local_tempdir(.local_envir = globalenv())
sources <- c("DESCRIPTION", "NAMESPACE", "LICENSE", "_pkgdown.yml", "inst", "man", "vignettes")
stopifnot(
  file.copy(sources, copy, recursive = TRUE),
  file.copy(Sys.glob("inst/benchmarks/figures/*"), file.path(copy, "man", "figures"))
)

pages <- c(
  "README.md" = "README.md",
  "NEWS.md" = "NEWS.md",
  "CONTRIBUTING.md" = "CONTRIBUTING.md",
  "benchmarks.md" = "inst/benchmarks/README.md",
  "DATA.md" = "inst/benchmarks/DATA.md"
)
for (page in names(pages)) {
  text <- readLines(pages[[page]]) |>
    gsub(pattern = "\\]\\(vignettes/([a-z-]+)\\.Rmd", replacement = "](articles/\\1.html") |>
    gsub(pattern = "\\]\\((inst/benchmarks/)?README\\.md", replacement = "](benchmarks.md") |>
    gsub(pattern = "](inst/benchmarks/", replacement = "](", fixed = TRUE) |>
    gsub(pattern = "](figures/", replacement = "](reference/figures/", fixed = TRUE)
  writeLines(text, file.path(copy, page))
}

# Otherwise pkgdown asks CRAN about the package, which is not there.
options(pkgdown.internet = FALSE)
unlink(site, recursive = TRUE)
pkgdown::build_site(copy, override = list(destination = site), install = FALSE, new_process = FALSE)
