# Large data. Each job has its own R process, whose peak memory is read from Linux.
source("common.R")

in_new_process <- function(make, work) {
  path <- tempfile()
  on.exit(unlink(path))
  saveRDS(make(), path, compress = FALSE)
  callr::r(
    function(path, work) {
      options(acdcselect.threads = 2)
      x <- readRDS(path)
      time <- system.time(k <- work(x))[["elapsed"]]
      peak <- grep("VmHWM", readLines("/proc/self/status"), value = TRUE)
      c(k = k, seconds = time, peak_mb = as.numeric(gsub("\\D", "", peak)) / 1000)
    },
    list(path, work)
  )
}

cells <- function() {
  set.seed(1)
  types <- sample(20, 1e5, replace = TRUE, prob = 5 + 1:20)
  x <- stats::prcomp(
    matrix(stats::rnorm(20 * 40, sd = 1.5), 20)[types, ] + stats::rnorm(4e6),
    rank. = 30
  )$x
  `rownames<-`(x, paste0("cell", 1:1e5))
}
skewed <- function(n) {
  function() {
    corners <- 7 * rbind(0, diag(4))
    simulate_skew_normal(n, location = corners, scale = 1, shape = 4, weights = 2:6, seed = 1)$x
  }
}
sparse_counts <- function() {
  set.seed(1)
  programs <- matrix(stats::rgamma(6 * 2000, 0.3), 6)
  block <- function(i) {
    means <- matrix(stats::rgamma(2000 * 6, 0.3), 2000) %*% programs / 4
    methods::as(matrix(stats::rpois(length(means), means) + 0, 2000), "CsparseMatrix")
  }
  loadNamespace("Matrix")
  do.call(rbind, lapply(1:10, block))
}
default_k <- function(x) acdcselect::acdc_select(x, seed = 1)$k

report(
  "Seconds and peak memory",
  digits = 1,
  rbind(
    "100,000 x 30" = in_new_process(cells, default_k),
    "100,000 x 30, mixture" = in_new_process(cells, function(x) {
      acdcselect::acdc_select(x, 1:30, acdcselect::model_gaussian(), seed = 1)$k
    }),
    "100,000 x 30, graph" = in_new_process(cells, function(x) {
      acdcselect::acdc_select(x, 1:30, acdcselect::model_graph(), seed = 1)$k
    }),
    "100,000 x 30, Seurat" = in_new_process(cells, function(x) {
      nlevels(Seurat::FindClusters(Seurat::FindNeighbors(x, verbose = FALSE)$snn, verbose = FALSE)[[
        1
      ]])
    }),
    "100,000 x 4" = in_new_process(skewed(1e5), default_k),
    "1,000,000 x 4" = in_new_process(skewed(1e6), default_k),
    "Sparse 20,000 x 2,000" = in_new_process(sparse_counts, function(x) {
      acdcselect::acdc_select(x, 1:10, acdcselect::model_nmf(), seed = 1)$k
    })
  )
)
