# Loaded by every benchmark. Run them from this folder.
library(acdcselect)
source("datasets.R")
options(acdcselect.threads = 2, cli.progress_show_after = Inf)

report <- function(title, table, digits = 3) {
  cat("\n", title, "\n", sep = "")
  print(knitr::kable(table, digits = digits))
}

# The median elapsed time of several runs.
seconds <- function(work, runs = 3) {
  stats::median(replicate(runs, system.time(work())[["elapsed"]]))
}

# As `lapply()`, on two processes of one thread each. For figures that are not times.
side_by_side <- function(items, work) {
  withr::local_options(acdcselect.threads = 1)
  cores <- if (.Platform$OS.type == "windows") 1 else 2
  results <- parallel::mclapply(items, work, mc.cores = cores, mc.preschedule = FALSE)
  stopifnot(!vapply(results, inherits, TRUE, "try-error"))
  results
}
