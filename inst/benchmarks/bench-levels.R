# The three levels, and mergers of an over-split clustering, on the labelled single-cell studies.
source("common.R")
source("suites.R")
invisible(lapply(c("Seurat", "SingleCellExperiment"), loadNamespace))

scores <- simplify2array(side_by_side(read_suite("cells"), function(set) {
  select <- function(...) select_in_suite("cells", set, ..., seed = 1)
  score <- function(labels) c(k = length(unique(labels)), agreement(set$truth, labels))
  best <- function(scores) scores[, which.max(scores["ari", ] + scores["f1", ])]
  fit <- select()
  levels <- sapply(c("broad", "default", "fine"), function(level) {
    score(quietly(update(fit, level = level))$classification)
  })
  swept <- seurat_labels(set$x, c(0.2, 0.4, 0.8, 2))
  rbind(
    t(levels),
    "The best of the three" = best(levels),
    "Seurat, the best of 0.2, 0.4 and 0.8" = best(sapply(swept[1:3], score)),
    "Seurat at 2" = score(swept[["2"]]),
    "Merged" = score(select(model = model_partitions(swept[["2"]], merge = TRUE))$classification)
  )
}))
report(paste(dim(scores)[3], "studies"), apply(scores, 1:2, mean))
