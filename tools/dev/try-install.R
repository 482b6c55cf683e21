# Installs the package as a user would, outside the checkout, and runs its main job.
# Its arguments are `tarball` and a path, or `git` and an address.

arguments <- commandArgs(trailingOnly = TRUE)
library <- tempfile("library")
dir.create(library)
setwd(tempdir())

if (arguments[1] == "tarball") {
  utils::install.packages(arguments[2], lib = library, repos = NULL, type = "source")
} else {
  options(repos = character())
  remotes::install_git(
    arguments[2],
    lib = library,
    git = "external",
    dependencies = FALSE,
    upgrade = "never",
    force = TRUE
  )
}

library(acdcselect, lib.loc = library)
fit <- acdc_select(faithful, seed = 1)
print(fit)
stopifnot(fit$k == 2, startsWith(find.package("acdcselect"), normalizePath(library)))
