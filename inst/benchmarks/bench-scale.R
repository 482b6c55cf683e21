# Large data. Each job has its own R process.
source("common.R")
source("process.R")
source("suites.R")

by_default <- function(x) acdcselect::acdc_select(x, seed = 1)
by_seurat <- function(x) {
  rownames(x) <- seq_len(nrow(x))
  Seurat::FindClusters(Seurat::FindNeighbors(x, verbose = FALSE)$snn, verbose = FALSE)[[1]]
}
cell_packages <- c("acdcselect", "SingleCellExperiment")
small <- cell_atlas(1e5, seed = 1)
large <- cell_atlas(1e6, seed = 1)
events <- rare_events(1e6, seed = 1)
skewed <- simulate_skew_normal(
  1e6,
  location = 7 * rbind(0, diag(4)),
  scale = 1,
  shape = 4,
  weights = 2:6,
  seed = 1
)
report(
  "Seconds, and memory added to the process",
  digits = 3,
  rbind(
    "100,000 cells" = in_new_process(small, by_default, as_experiment(small$x), cell_packages),
    "100,000 cells, Seurat" = in_new_process(small, by_seurat, packages = "Seurat"),
    "1,000,000 cells" = in_new_process(large, by_default, as_experiment(large$x), cell_packages),
    "100,000 cells as a matrix" = in_new_process(small, by_default),
    "1,000,000 cells as a matrix" = in_new_process(large, by_default),
    "1,000,000 events" = in_new_process(events, by_default),
    "1,000,000 x 4" = in_new_process(list(x = skewed$x, truth = skewed$labels), by_default),
    "The same, rounded and clipped" = in_new_process(
      list(x = round(100 * pmax(skewed$x, 0.2)), truth = skewed$labels),
      by_default
    )
  )
)

for (peer in python_peer("flowsom", list(events$x))) {
  rare <- peer$labels[events$truth == 9]
  home <- as.numeric(names(which.max(table(rare))))
  cat(
    "FlowSOM on the events:",
    round(peer$seconds, 1),
    "s. The rare ones share a cluster of",
    sum(peer$labels == home),
    "\n"
  )
}

# The share of the 30 nearest rows that the search finds, beside brute force.
recall <- function(set, rows) {
  asked <- withr::with_seed(1, lapply(rows, function(own) own[sample.int(length(own), 100)]))
  package <- asNamespace("acdcselect")
  queries <- unlist(asked)
  found <- package$run_rust(package$rust_neighbours, set$x, 31, queries, run = package$new_run(1))
  exact <- FNN::get.knnx(set$x, set$x[queries, ], 31, "brute")$nn.index
  shares <- vapply(seq_along(found), function(i) mean(exact[i, -1] %in% found[[i]]), numeric(1))
  tapply(shares, rep(names(rows), each = 100), mean)
}
by_rarity <- function(set) {
  recall(set, list(all = seq_along(set$truth), ten_rarest_types = which(set$truth > 30)))
}
report("Recall", rbind("100,000" = by_rarity(small), "1,000,000" = by_rarity(large)))

# How long after a time limit the call returns. It is noticed where Ctrl-C is.
cells <- as_experiment(large$x)
colnames(cells) <- paste0("cell", seq_len(ncol(cells)))
delay <- function(limit) {
  taken <- system.time(
    gcFirst = FALSE,
    tryCatch(
      {
        setTimeLimit(elapsed = limit, transient = TRUE)
        acdc_select(cells, seed = 1)
      },
      error = identity,
      interrupt = identity
    )
  )
  setTimeLimit()
  taken[["elapsed"]] - limit
}
taken <- system.time(stored <- RunACDC(cells, seed = 1))[["elapsed"]]
cat(
  "Seconds to stop:",
  round(vapply(taken * c(0.02, 0.05, 0.1, 0.3, 0.65, 0.75), delay, 1), 2),
  "\n"
)
megabytes <- function(object) length(serialize(object, NULL)) / 1e6
report(
  "Megabytes when saved without compression",
  digits = 0,
  cbind(
    components = megabytes(SingleCellExperiment::reducedDim(cells)),
    added_to_object = megabytes(stored) - megabytes(cells),
    of_which_model = megabytes(S4Vectors::metadata(stored)$acdc)
  )
)
