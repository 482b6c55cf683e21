# Reads a pinned public file in the format that its name ends with.
# nolint start: object_usage_linter. `downloads`, `parts` and `python` are from build-suites.R.

need_package <- function(name) {
  if (!requireNamespace(name, quietly = TRUE)) {
    stop("It needs ", name, ". Run install.packages(\"", name, "\").", call. = FALSE)
  }
}

need_module <- function(name, package = name) {
  if (!python$has_module(paste("numpy,", name))) {
    remedy <- paste0("Run `pip install numpy ", package, "`, and set ACDC_PYTHON to that Python.")
    stop("It needs Python with ", package, ". ", remedy, call. = FALSE)
  }
}

read_csv <- function(file, ...) utils::read.csv(file, check.names = FALSE, ...)

read_saved <- function(file) {
  saved <- new.env()
  suppressWarnings(load(file, saved))
  as.list(saved)
}

# The named arrays. R sees an HDF5 matrix transposed.
read_hdf5 <- function(file, ...) {
  store <- hdf5r::H5File$new(file, mode = "r")
  on.exit(store$close_all())
  lapply(c(...), function(name) store[[name]]$read())
}

# The rows alone, because the headers of these files break the format's rules.
read_arff <- function(file) {
  lines <- readLines(file, warn = FALSE)
  rows <- lines[-seq_len(grep("^@data", lines, ignore.case = TRUE))]
  utils::read.csv(text = rows, header = FALSE, na.strings = "?", comment.char = "%")
}

through_python <- function(format, module) {
  read <- function(file) {
    table <- withr::local_tempfile()
    python$run_python(file.path(parts, "formats.py"), format, file, table)
    read_csv(table)
  }
  list(read = read, module = module)
}

known_formats <- list(
  "csv" = list(read = read_csv),
  "tsv" = list(read = function(file, ...) read_csv(file, sep = "\t", ...)),
  "arff" = list(read = read_arff),
  "mtx" = list(read = function(file) Matrix::readMM(file)),
  "txt|data|labels0" = list(read = utils::read.table),
  "rda|RData" = list(read = read_saved),
  "h5|h5ad|loom" = list(read = read_hdf5, package = "hdf5r"),
  "qs2" = list(read = function(file) qs2::qs_read(file), package = "qs2"),
  "fcs" = through_python("fcs", "flowio"),
  "mat" = through_python("mat", "scipy"),
  "npy" = through_python("npy", "numpy"),
  "parquet" = through_python("parquet", "pyarrow")
)

# `reader` and `commit` replace the format's and the repository's usual ones.
read_public <- function(from, repository, path, ..., reader = NULL, commit = NULL) {
  endings <- paste0("[.](", names(known_formats), ")([.]gz)?$")
  format <- known_formats[[which(vapply(endings, grepl, TRUE, path))]]
  lapply(format$package, need_package)
  lapply(format$module, need_module)
  # R takes the path in a file URL as it stands.
  if (!startsWith(from, "file:")) {
    path <- gsub("+", "%2B", utils::URLencode(path), fixed = TRUE)
  }
  url <- file.path(from, repository, c(commit, downloads$commits[[repository]])[1], path)
  downloads$fetch(url, if (is.null(reader)) format$read else reader, ...)
}

# The assays and cell annotations of any kind of SummarizedExperiment, as one list. Reading its
# slots spares the packages that define each kind.
unpack_experiment <- function(object) {
  slot <- function(...) Reduce(attr, c(...), object)
  # Old objects keep their assays in an environment.
  old <- slot("assays", ".xData")
  assays <- if (is.null(old)) slot("assays", "data") else old[[".->data"]]
  c(attr(assays, "listData"), slot("colData", "listData"))
}
# nolint end
