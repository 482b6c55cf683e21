load_script <- function(name) {
  script <- new.env(parent = globalenv())
  sys.source(system.file("scripts", name, package = "acdcselect"), script)
  script
}

downloads <- load_script("download-data.R")

as_url <- function(folder) paste0("file://", normalizePath(folder, winslash = "/"))

# Where a mirror holds a file of a repository.
mirrored <- function(mirror, repository, ...) {
  path <- downloads$pinned(mirror, repository, ...)
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  path
}

# Counts in which every cell has a gene with one read.
mock_counts <- function(cells) {
  counts <- withr::with_seed(1, matrix(stats::rnbinom(40 * cells, 0.2, mu = 500), 40))
  counts[1, ] <- 1
  counts[2, 1] <- 2e6
  dimnames(counts) <- list(paste0("gene", 1:40), paste0("A", seq_len(cells), ".plate"))
  counts
}
