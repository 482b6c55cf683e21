# What `batch` costs on large studies, beside Harmony. Each job has its own R process.
source("common.R")
source("process.R")
source("suites.R")

packages <- c("acdcselect", "SingleCellExperiment")
by_default <- function(cells) acdcselect::acdc_select(cells, seed = 1)
by_sample <- function(cells) {
  suppressMessages(acdcselect::acdc_select(cells, batch = "sample", seed = 1))
}

# `ACDC_HARMONY_RSCRIPT` names the Rscript of an R that has harmony. A peer that is not set gets NA.
harmony_seconds <- function(set) {
  found <- c(python = NA, r = NA)
  if (Sys.getenv("ACDC_PYTHON") != "") {
    found[["python"]] <- by_harmony(set$x, set$batch)$seconds # nolint: object_usage_linter.
  }
  rscript <- Sys.getenv("ACDC_HARMONY_RSCRIPT")
  if (rscript != "") {
    path <- withr::local_tempfile()
    utils::write.csv(data.frame(batch = set$batch, set$x), path, row.names = FALSE)
    withr::local_envvar(R_HOME = NA, R_LIBS = NA, R_LIBS_SITE = NA, LD_LIBRARY_PATH = NA)
    found[["r"]] <- as.numeric(system2(rscript, c("harmony.R", shQuote(path)), stdout = TRUE))
  }
  found
}

for (count in c(1e5, 1e6)) {
  atlas <- cell_atlas(count, seed = 1)
  shifted <- shifted_samples(atlas, samples = 20, size = 7, seed = 1)
  cells <- as_experiment(shifted$x)
  cells$sample <- shifted$batch
  figures <- rbind(
    "With `batch`" = in_new_process(atlas, by_sample, cells, packages),
    "Without" = in_new_process(atlas, by_default, cells, packages),
    "Before the shifts" = in_new_process(atlas, by_default, as_experiment(atlas$x), packages)
  )
  report(paste(format(count, big.mark = ",", scientific = FALSE), "cells in 20 samples"), figures)
  if (count == 1e5) {
    peers <- harmony_seconds(shifted)
    report("Harmony alone", cbind(seconds = peers, ours_over_it = figures[1, "seconds"] / peers))
  }
}
