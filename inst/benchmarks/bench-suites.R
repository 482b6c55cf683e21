# The untuned answer on labelled data, beside the peers and the silhouette on the same candidates.
source("common.R")
source("suites.R")
invisible(lapply(c("Seurat", "SingleCellExperiment"), loadNamespace))

recorded <- utils::read.csv(data_file("suite", "peers.csv"))
recorded <- recorded[!grepl("prototype|Seurat", recorded$peer), ]
resolutions <- c(0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.4, 2)

with_seurat <- function(set, dims, select) {
  pcs <- `rownames<-`(set$x[, dims], seq_len(nrow(set$x)))
  graph <- suppressMessages(Seurat::FindNeighbors(pcs, verbose = FALSE)$snn)
  swept <- Seurat::FindClusters(graph, resolution = resolutions, n.start = 2, verbose = FALSE)
  swept <- stats::setNames(as.list(swept), resolutions)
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
      if (suite == "cells") with_seurat(set, fits[[1]]$dims, select)
    )
    t(sapply(labelings, agreement, truth = set$truth))
  }))
  peers <- recorded[recorded$suite == suite, ]
  report(
    paste(suite, "with", dim(scores)[3], "sets"),
    rbind(apply(scores, 1:2, mean), tapply(peers$value, peers[c("peer", "metric")], mean))
  )
}

# Cases whose K is not in dispute.
set.seed(1)
draws <- list(
  normal = stats::rnorm,
  uniform = stats::runif,
  exponential = stats::rexp,
  log_normal = stats::rlnorm,
  heavy = function(n) stats::rt(n, 3)
)
bumps <- expand.grid(shape = names(draws), columns = c(1, 2, 5, 20), draw = 1:2)
one_bump <- function(rows) {
  is_one <- function(shape, columns) {
    acdc_select(matrix(draws[[shape]](rows * columns), rows), seed = 1)$k == 1
  }
  mean(mapply(is_one, as.character(bumps$shape), bumps$columns))
}
report(
  "Share of single bumps that are one cluster, by rows",
  rbind(sapply(stats::setNames(nm = c(40, 150, 1000, 10000)), one_bump))
)

found <- function(centres, sizes) {
  rows <- centres[rep(seq_len(nrow(centres)), sizes), ]
  right <- function(seed) {
    acdc_select(rows + stats::rnorm(length(rows)), seed = seed)$k == nrow(centres)
  }
  mean(vapply(1:10, right, TRUE))
}
in_a_grid <- function(gap) found(gap * as.matrix(expand.grid(1:5, 1:5)), rep(200, 25))
as_a_pair <- function(gap) found(rbind(0, c(gap, 0)), c(500, 500))
gaps <- stats::setNames(nm = c(3, 3.5, 4, 4.5, 5, 10))
report(
  "Share right, by the gap in standard deviations",
  rbind("Two clusters" = sapply(gaps, as_a_pair), "25 clusters" = sapply(gaps, in_a_grid))
)
beside_many <- function(rows) found(rbind(0, rep(5, 4)), c(10000, rows))
report(
  "Share right, by the rows of a cluster 10 standard deviations from one of 10,000",
  rbind(sapply(stats::setNames(nm = c(5, 8, 12, 20, 50)), beside_many))
)
