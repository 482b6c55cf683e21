# Builds the benchmarks' data from public files at fixed commits, as DATA.md describes:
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
pins <- load_part(file.path(parts, "commits.R"))
downloads$commits <- c(downloads$commits, pins$suite_commits)
datasets <- load_part(file.path(home, "datasets.R"))
python <- load_part(file.path(home, "python.R"))
formats <- load_part(file.path(parts, "formats.R"))
steps <- load_part(file.path(parts, "steps.R"))
checks <- load_part(file.path(parts, "checks.R"))
sources <- load_part(file.path(parts, "sources.R"))

# A recipe takes a `site` (see sources.R) and returns a set (see checks.R). Those of the suite
# "files" write their own.
recipe_files <- c("cells", "cytometry", "tables", "synthetic", "signatures", "factors", "files")
suites <- Reduce(
  utils::modifyList,
  lapply(file.path(parts, paste0(recipe_files, ".R")), function(file) load_part(file)$suites)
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

build_set <- function(suite, name, site) {
  recipe <- suites[[suite]][[name]]
  if (suite == "files") {
    message("files/", name)
    return(recipe(site))
  }
  folder <- if (suite == "regression") suite else file.path("suite", suite)
  path <- file.path(site$folder, folder, paste0(name, ".rds"))
  message(suite, "/", name, if (file.exists(path)) " exists")
  downloads$build(path, sources$credited(checks$checked(recipe(site), suite), site$from))
}

# Builds the sets that `folder` lacks. Returns why each that failed did, named by set.
build_suites <- function(folder, wanted = character(), from = downloads$github) {
  downloads$check_places(folder, from)
  sets <- choose_sets(wanted)
  site <- sources$new_site(folder, from)
  failures <- character()
  for (i in seq_len(nrow(sets))) {
    outcome <- tryCatch(build_set(sets$suite[i], sets$name[i], site), error = identity)
    if (inherits(outcome, "error")) {
      failures[file.path(sets$suite[i], sets$name[i])] <- conditionMessage(outcome)
    }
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
