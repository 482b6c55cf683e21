# The R packages that DESCRIPTION asks for and this machine lacks.
#   debian use|develop    prints their names in Debian
#   install use|develop   installs them from CRAN and Bioconductor
#   library               makes sure that there is a library to install into

arguments <- commandArgs(trailingOnly = TRUE)
bioconductor <- c("DelayedArray", "S4Vectors", "SingleCellExperiment", "SummarizedExperiment")

missing_packages <- function(purpose) {
  fields <- c("Imports", if (purpose == "develop") c("Suggests", "Config/Needs/development"))
  listed <- unlist(strsplit(read.dcf("DESCRIPTION", fields), ","))
  # The demo's data ships with mclust.
  wanted <- unique(c(trimws(sub("\\(.*", "", listed)), "mclust"))
  wanted[!nzchar(vapply(wanted, function(name) system.file(package = name), character(1)))]
}

ensure_library <- function() {
  if (file.access(.libPaths()[1], 2) != 0) {
    dir.create(Sys.getenv("R_LIBS_USER"), recursive = TRUE, showWarnings = FALSE)
    .libPaths(Sys.getenv("R_LIBS_USER"))
  }
}

install_missing <- function(purpose) {
  lacking <- missing_packages(purpose)
  if (length(lacking) == 0) {
    return(invisible())
  }
  ensure_library()
  if ("@CRAN@" %in% getOption("repos")) {
    utils::chooseCRANmirror(ind = 1, local.only = TRUE)
  }
  if (any(lacking %in% bioconductor)) {
    utils::setRepositories(ind = 1:2)
  }
  utils::install.packages(lacking)
  lacking <- missing_packages(purpose)
  if (length(lacking) > 0) stop("Could not install ", toString(lacking), ".", call. = FALSE)
}

debian_names <- function(names) {
  sprintf("r-%s-%s", ifelse(names %in% bioconductor, "bioc", "cran"), tolower(names))
}

switch(
  arguments[1],
  debian = cat(debian_names(missing_packages(arguments[2]))),
  install = install_missing(arguments[2]),
  library = ensure_library()
)
