# Prints the seconds that the R package harmony takes: Rscript harmony.R FILE
# FILE is a CSV table of each cell's batch and then its components.
cells <- utils::read.csv(commandArgs(trailingOnly = TRUE))
taken <- system.time(harmony::RunHarmony(
  as.matrix(cells[-1]),
  factor(cells$batch),
  verbose = FALSE
))
cat(taken[["elapsed"]], "\n")
