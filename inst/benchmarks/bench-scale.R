# Large data. Each job has its own R process, whose memory is read from Linux.
source("common.R")
source("suites.R")

# `work` gets the input, and returns a result or labels.
in_new_process <- function(set, work, input = set$x, packages = "acdcselect") {
  path <- withr::local_tempfile()
  saveRDS(input, path, compress = FALSE)
  found <- callr::r(
    function(path, work, packages) {
      options(acdcselect.threads = 2, cli.progress_show_after = Inf)
      lapply(packages, loadNamespace)
      input <- readRDS(path)
      peak <- function() {
        line <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
        as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
      }
      gc()
      cat("5", file = "/proc/self/clear_refs")
      before <- peak()
      seconds <- system.time(fit <- work(input))[["elapsed"]]
      estimate <- if (is.list(fit) && !is.null(fit$data$tree)) {
        # Normalised cells are held too.
        8e-6 * (acdcselect:::tree_memory(fit$data) + length(fit$data$lengths) * ncol(fit$data$x))
      }
      list(
        figures = c(
          seconds = seconds,
          added_mb = peak() - before,
          estimated_mb = c(estimate, NA)[1]
        ),
        labels = if (is.list(fit)) fit$classification else fit
      )
    },
    list(path, work, packages)
  )
  score <- agreement(set$truth, found$labels) # nolint: object_usage_linter. From suites.R.
  c(k = length(unique(found$labels)), score, found$figures, input_mb = 8e-6 * length(set$x))
}

by_default <- function(x) acdcselect::acdc_select(x, seed = 1)
by_seurat <- function(x) {
  rownames(x) <- seq_len(nrow(x))
  Seurat::FindClusters(Seurat::FindNeighbors(x, verbose = FALSE)$snn, verbose = FALSE)[[1]]
}
by_sample <- function(cells) acdcselect::acdc_select(cells, batch = "sample", seed = 1)
in_samples <- function(set) {
  shifted <- shifted_samples(set, samples = 8, size = 7, seed = 1) # nolint: object_usage_linter.
  cells <- as_experiment(shifted$x) # nolint: object_usage_linter. Both are from datasets.R.
  cells$sample <- shifted$batch
  cells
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
    "1,000,000 cells of 8 samples" = in_new_process(
      large,
      by_sample,
      in_samples(large),
      cell_packages
    ),
    "The same, without `batch`" = in_new_process(
      large,
      by_default,
      in_samples(large),
      cell_packages
    ),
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
