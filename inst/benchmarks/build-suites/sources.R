# Gives recipes their data, and keeps a record of where it came from.
# nolint start: object_usage_linter. `downloads` and `formats` are from build-suites.R.

record <- new.env()

note <- function(source) record$sources <- union(record$sources, source)

# Every download passes through here, those of download-data.R too.
fetch <- downloads$fetch
downloads$fetch <- function(url, ...) {
  note(url)
  fetch(url, ...)
}

# Adds what was read to make `set`, which R evaluates only here.
credited <- function(set, from) {
  record$sources <- character()
  force(set)
  sources <- sub(paste0(from, "/"), "", record$sources, fixed = TRUE)
  sources <- vapply(sources, utils::URLdecode, "", USE.NAMES = FALSE)
  c(set, list(source = sort(sources, method = "radix")))
}

from_r_package <- function(package, name) {
  formats$need_package(package)
  note(paste0("R package ", package, " ", utils::packageVersion(package), ": ", name))
  tables <- new.env()
  utils::data(list = name, package = package, envir = tables)
  tables[[name]]
}

from_sklearn <- function(name) {
  formats$need_module("sklearn", "scikit-learn")
  note(paste("Python package scikit-learn:", name))
  formats$through_python("sklearn", "sklearn")$read(name)
}

new_site <- function(folder, from) {
  # The content of a file: read(repository, path, ...).
  read <- function(...) formats$read_public(from, ...)
  # The object that a CRAN package keeps in a data file of its own name.
  cran <- function(package, file) {
    read(file.path("cran", package), file.path("data", file))[[tools::file_path_sans_ext(file)]]
  }
  list(
    folder = folder,
    from = from,
    read = read,
    cran = cran,
    installed = from_r_package,
    sklearn = from_sklearn
  )
}
# nolint end
