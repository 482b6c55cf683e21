# Trims vendored crates to what a build needs, and lists their authors and licences.
# Its arguments are the folder of crates, and the list to write.

arguments <- commandArgs(trailingOnly = TRUE)
crates <- list.dirs(arguments[1], recursive = FALSE)

trim <- function(crate) {
  unlink(
    file.path(crate, c("tests", "benches", "examples", ".github", "Cargo.lock")),
    recursive = TRUE
  )
  # Cargo would otherwise look for the files that are gone. The crate's own checksum stays.
  checksums <- file.path(crate, ".cargo-checksum.json")
  text <- readLines(checksums, warn = FALSE)
  writeLines(sub("\"files\": ?\\{[^}]*\\}", "\"files\":{}", paste(text, collapse = "")), checksums)
}

credit <- function(crate) {
  manifest <- paste(readLines(file.path(crate, "Cargo.toml"), encoding = "UTF-8"), collapse = "\n")
  field <- function(name) {
    pattern <- paste0("(?s)\n", name, " = (\\[.*?\"?,?\\s*\\](?=\n)|\"[^\"]*\")")
    value <- regmatches(manifest, regexpr(pattern, manifest, perl = TRUE))
    strings <- unlist(regmatches(value, gregexpr("\"[^\"]*\"", value)))
    toString(trimws(gsub("\"|<[^>]*>", "", strings)))
  }
  if (field("license") == "") {
    stop(basename(crate), " names no licence.", call. = FALSE)
  }
  authors <- if (field("authors") == "") {
    paste("The contributors to", field("repository"))
  } else {
    field("authors")
  }
  paste0(
    field("name"),
    " ",
    field("version"),
    "\n  Authors: ",
    authors,
    "\n  Licence: ",
    field("license"),
    "\n"
  )
}

invisible(lapply(crates, trim))
heading <- "These Rust crates are in src/rust/vendor.tar.xz, with their licence files.\n"
writeLines(c(heading, vapply(crates, credit, character(1))), arguments[2], useBytes = TRUE)
