# Trims vendored crates to what a build needs, sees that each has a licence file, and lists their
# authors and licences. Its arguments are the folder of crates, and the list to write.

arguments <- commandArgs(trailingOnly = TRUE)
crates <- list.dirs(arguments[1], recursive = FALSE)

trim <- function(crate) {
  unlink(
    file.path(crate, c("tests", "benches", "examples", ".github", "Cargo.lock")),
    recursive = TRUE
  )
  unlink(file.path(crate, c("CHANGELOG.md", "RELEASES.md", "Cargo.toml.orig", "justfile")))
  unlink(list.files(crate, "\\.(svg|png|py|sh)$", recursive = TRUE, full.names = TRUE))
  # Cargo would otherwise look for the files that are gone. The crate's own checksum stays.
  checksums <- file.path(crate, ".cargo-checksum.json")
  text <- readLines(checksums, warn = FALSE)
  writeLines(sub("\"files\": ?\\{[^}]*\\}", "\"files\":{}", paste(text, collapse = "")), checksums)
}

# MIT asks that its notice go with every copy, but extendr's is only in its repository. It is
# written from R's template, with the year and holder that the repository gives.
add_missing_licence <- function(crate) {
  if (length(list.files(crate, "^(licen[cs]e|copying)", ignore.case = TRUE)) > 0) {
    return()
  }
  is_mit <- "license = \"MIT\"" %in% readLines(file.path(crate, "Cargo.toml"))
  if (!startsWith(basename(crate), "extendr-") || !is_mit) {
    stop(basename(crate), " has no licence file.", call. = FALSE)
  }
  template <- readLines(file.path(R.home("share"), "licenses", "MIT"))
  terms <- template[-seq_len(grep("^Copyright", template))]
  writeLines(c("Copyright (c) 2021 The Extendr contributors", terms), file.path(crate, "LICENSE"))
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
invisible(lapply(crates, add_missing_licence))
heading <- c(
  "These Rust crates are in src/rust/vendor.tar.xz, without their tests, benchmarks, examples,",
  "pictures, scripts and change logs. Each crate's folder there has its licence file. The extendr",
  "crates are published without one, so theirs was added: the MIT licence, with the copyright line",
  "of their repository.",
  ""
)
writeLines(c(heading, vapply(crates, credit, character(1))), arguments[2], useBytes = TRUE)
