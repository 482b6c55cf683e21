# Loaded by every benchmark. Run them from this folder.
library(acdcselect)
source("datasets.R")
source("python.R")
options(acdcselect.threads = 2, cli.progress_show_after = Inf)

report <- function(title, table, digits = 3) {
  cat("\n", title, "\n", sep = "")
  print(knitr::kable(table, digits = digits))
}

# The median elapsed time of several runs.
seconds <- function(work, runs = 3) {
  stats::median(replicate(runs, system.time(work())[["elapsed"]]))
}

timed <- function(code) {
  elapsed <- system.time(value <- code)[["elapsed"]]
  list(value = value, seconds = elapsed)
}

quietly <- function(code) suppressMessages(suppressWarnings(code))

# As `lapply()`, on two processes of one thread each.
side_by_side <- function(items, work) {
  withr::local_options(acdcselect.threads = 1)
  cores <- if (.Platform$OS.type == "windows") 1 else 2
  results <- parallel::mclapply(items, work, mc.cores = cores, mc.preschedule = FALSE)
  stopifnot(!vapply(results, inherits, TRUE, "try-error"))
  results
}

# Does `work` with one of the package's constants changed.
without <- function(constant, value, work) {
  old <- utils::getFromNamespace(constant, "acdcselect")
  on.exit(utils::assignInNamespace(constant, old, "acdcselect"))
  changed <- if (is.list(old)) utils::modifyList(old, value) else value
  utils::assignInNamespace(constant, changed, "acdcselect")
  work
}

# The seconds and labels of a peer in peers.py on each table. `ACDC_PYTHON` names a Python that has
# its package; without it, this is NULL.
python_peer <- function(peer, tables, k = 20) {
  if (Sys.getenv("ACDC_PYTHON") == "") {
    message("Set ACDC_PYTHON to compare with ", peer, ".")
    return(NULL)
  }
  folder <- withr::local_tempdir()
  paths <- file.path(folder, seq_along(tables))
  Map(function(x, k, path) writeBin(as.double(c(k, dim(x), t(x))), path), tables, k, paths)
  run_python("peers.py", peer, paths) # nolint: object_usage_linter. From python.R.
  lapply(paste0(paths, ".out"), function(path) {
    values <- readBin(path, "double", file.size(path) / 8)
    list(seconds = values[1], labels = values[-1])
  })
}

# The rows `x` as Harmony corrects them, and its `seconds`. It needs `ACDC_PYTHON`.
by_harmony <- function(x, batch) {
  path <- file.path(withr::local_tempdir(), "cells.csv")
  utils::write.csv(data.frame(batch, x), path, row.names = FALSE)
  run_python("harmony.py", path) # nolint: object_usage_linter. From python.R.
  list(
    x = unname(as.matrix(utils::read.csv(path, header = FALSE))),
    seconds = as.numeric(readLines(paste0(path, ".seconds")))
  )
}
