# Checks that the generated files in the working directory equal those in the folder given.
# Each version of roxygen2 words its output differently, so under another than DESCRIPTION names,
# help pages are compared by their aliases and arguments, and NAMESPACE by what it declares.

fresh <- commandArgs(trailingOnly = TRUE)[1]
fields <- read.dcf("DESCRIPTION", c("RoxygenNote", "Config/roxygen2/version"))
recorded <- fields[!is.na(fields)][1]
exact <- identical(recorded, format(utils::packageVersion("roxygen2")))
if (!exact) {
  message("roxygen2 is not version ", recorded, ", so the wording of help pages is not compared.")
}

page_outline <- function(path) {
  page <- tools::parse_Rd(path)
  tagged <- function(parts, tag) Filter(function(part) identical(attr(part, "Rd_tag"), tag), parts)
  items <- unlist(lapply(tagged(page, "\\arguments"), tagged, "\\item"), recursive = FALSE)
  arguments <- as.character(unlist(lapply(items, `[[`, 1)))
  sort(c(unlist(tagged(page, "\\alias")), trimws(unlist(strsplit(arguments, ",")))))
}

# One line for each thing that is exported, registered or imported.
declarations <- function(path) {
  one_each <- function(directive) {
    parts <- gsub("[\"`]", "", vapply(as.list(directive), deparse1, character(1)))
    shared <- seq_len(if (parts[1] == "export") 1 else 2)
    paste(paste(parts[shared], collapse = " "), parts[-shared])
  }
  sort(unlist(lapply(parse(path, keep.source = FALSE), one_each)))
}

content <- function(path) {
  if (!file.exists(path)) {
    return(NULL)
  }
  if (exact) {
    return(readLines(path))
  }
  if (endsWith(path, ".Rd")) page_outline(path) else declarations(path)
}

pages <- unique(dir(c("man", file.path(fresh, "man")), "\\.Rd$"))
files <- c("NAMESPACE", file.path("man", pages))
stale <- Filter(function(file) !identical(content(file), content(file.path(fresh, file))), files)
if (length(stale) > 0) {
  stop("Run `make document`. These are out of date: ", toString(stale), call. = FALSE)
}
