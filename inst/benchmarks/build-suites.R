# Builds the labelled suites from public files at fixed commits, as DATA.md describes:
#
#   Rscript build-suites.R FOLDER [SUITE or SET ...]
#
# ACDC_MIRROR replaces the host with a URL that holds <owner>/<repository>/<commit>/<path>.

run_as_script <- sys.nframe() == 0
script <- gsub("~+~", " ", grep("^--file=", commandArgs(), value = TRUE), fixed = TRUE)
home <- if (run_as_script) dirname(sub("^--file=", "", script)) else "."
parts <- normalizePath(file.path(home, "build-suites"), mustWork = TRUE)

load_part <- function(path) {
  part <- new.env(parent = environment(load_part))
  sys.source(path, part)
  part
}

downloads <- load_part(system.file("scripts", "download-data.R", package = "acdcselect"))
downloads$commits <- c(downloads$commits, load_part(file.path(parts, "commits.R"))$suite_commits)
datasets <- load_part(file.path(home, "datasets.R"))
python <- load_part(file.path(home, "python.R"))
formats <- load_part(file.path(parts, "formats.R"))

# A recipe returns a list of `x`, `truth` and any `batch`. It takes a `site`, whose
# `read(repository, path, ...)` gives the content of a public file.
suites <- c(
  load_part(file.path(parts, "cells.R"))$suites,
  load_part(file.path(parts, "cytometry.R"))$suites,
  load_part(file.path(parts, "synthetic.R"))$suites
)

# The suite and name of each set that `wanted` names, or of all.
choose_sets <- function(wanted) {
  if (!is.character(wanted)) {
    stop("`wanted` must be names of suites or sets, as strings.", call. = FALSE)
  }
  sets <- data.frame(
    suite = rep(names(suites), lengths(suites)),
    name = unlist(lapply(suites, names), use.names = FALSE)
  )
  unknown <- setdiff(wanted, unlist(sets))
  if (length(unknown) > 0) {
    choices <- paste0("The suites are ", toString(names(suites)), "; DATA.md lists their sets.")
    stop("No suite or set is named ", toString(unknown), ". ", choices, call. = FALSE)
  }
  sets[length(wanted) == 0 | sets$suite %in% wanted | sets$name %in% wanted, ]
}

checked_set <- function(set) {
  require_that <- downloads$readers$require_that
  x <- as.matrix(set$x, rownames.force = FALSE)
  require_that(is.numeric(x) && length(x) > 0 && all(is.finite(x)), "Its values are not numbers")
  labels <- lapply(set[c("truth", intersect("batch", names(set)))], as.character)
  require_that(all(lengths(labels) == nrow(x)), "It does not have one label for each row")
  c(list(x = array(as.double(x), dim(x), list(NULL, colnames(x)))), labels)
}

# Builds the sets that `folder` lacks. Returns why each that failed did, named by set.
build_suites <- function(folder, wanted = character(), from = downloads$github) {
  downloads$check_places(folder, from)
  sets <- choose_sets(wanted)
  site <- list(folder = folder, from = from, read = function(...) formats$read_public(from, ...))
  failures <- character()
  for (i in seq_len(nrow(sets))) {
    set <- file.path(sets$suite[i], sets$name[i])
    path <- file.path(folder, "suite", paste0(set, ".rds"))
    recipe <- suites[[sets$suite[i]]][[sets$name[i]]]
    message(set, if (file.exists(path)) " exists")
    outcome <- tryCatch(downloads$build(path, checked_set(recipe(site))), error = identity)
    if (inherits(outcome, "error")) failures[set] <- conditionMessage(outcome)
  }
  failures
}

main <- function(arguments) {
  if (length(arguments) == 0 || startsWith(arguments[1], "-")) {
    stop("Usage: Rscript build-suites.R FOLDER [SUITE or SET ...]", call. = FALSE)
  }
  mirror <- Sys.getenv("ACDC_MIRROR")
  from <- if (nzchar(mirror)) mirror else downloads$github
  failures <- build_suites(arguments[1], arguments[-1], from)
  if (length(failures) > 0) {
    # R would cut a long error short.
    message(paste0("\n", names(failures), " failed: ", failures))
    stop("Could not build ", length(failures), " of the sets.", call. = FALSE)
  }
}

if (run_as_script) {
  main(commandArgs(trailingOnly = TRUE))
}
