# The untuned answer on labelled data, beside the peers and the silhouette on the same candidates.
source("common.R")
source("suites.R")
invisible(lapply(c("Seurat", "SingleCellExperiment"), loadNamespace))

recorded <- utils::read.csv(data_file("suite", "peers.csv"))
recorded <- recorded[!grepl("prototype|Seurat", recorded$peer), ]
resolutions <- c(0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.4, 2)

with_seurat <- function(set, select) {
  swept <- seurat_labels(set$x, resolutions) # nolint: object_usage_linter. From suites.R.
  named <- function(model) select(model = model, seed = 1)$classification
  list(
    "model_graph()" = named(model_graph()),
    "ACDC among Seurat's resolutions" = named(model_partitions(swept)),
    "Seurat 0.4" = swept[["0.4"]],
    "Seurat 0.8" = swept[["0.8"]]
  )
}

for (suite in suite_names) {
  scores <- simplify2array(side_by_side(read_suite(suite), function(set) {
    select <- function(...) select_in_suite(suite, set, ...)
    fits <- lapply(1:3, function(seed) select(seed = seed))
    by_silhouette <- acdc_compare(fits[[1]], "silhouette", max_points = 3000, seed = 1)$k[2]
    labelings <- c(
      stats::setNames(lapply(fits, `[[`, "classification"), paste("Default, seed", 1:3)),
      list("Silhouette on our candidates" = update(fits[[1]], k = by_silhouette)$classification),
      if (suite == "cells") with_seurat(set, select)
    )
    t(sapply(labelings, agreement, truth = set$truth))
  }))
  peers <- recorded[recorded$suite == suite, ]
  report(
    paste(suite, "with", dim(scores)[3], "sets"),
    rbind(apply(scores, 1:2, mean), tapply(peers$value, peers[c("peer", "metric")], mean))
  )
}
