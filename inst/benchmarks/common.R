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
