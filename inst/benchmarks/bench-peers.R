# Scores the peers on each labelled set, into peers.csv. It needs `ACDC_PYTHON`.
source("common.R")
source("suites.R")
suppressPackageStartupMessages(library(mclust))
invisible(loadNamespace("Seurat"))
if (Sys.getenv("ACDC_PYTHON") == "") {
  stop("Set ACDC_PYTHON to a Python with flowsom, phenograph and scikit-learn.", call. = FALSE)
}

# mclust and the silhouette are too slow on more rows than this.
some_rows <- function(x) sample(nrow(x), min(nrow(x), 2000))

by_mclust <- function(x, most) {
  # With no limit on its iterations, one table takes over ten minutes.
  control <- mclust::emControl(itmax = c(1000, 1000))
  fit <- mclust::Mclust(x[some_rows(x), ], G = seq_len(most), control = control, verbose = FALSE)
  stats::predict(fit, x)$classification
}

by_kmeans <- function(x, most) {
  rows <- some_rows(x)
  distances <- stats::dist(x[rows, ])
  labelings <- lapply(2:most, function(k) stats::kmeans(x, k, iter.max = 100, nstart = 5)$cluster)
  width <- function(labels) mean(cluster::silhouette(labels[rows], distances)[, "sil_width"])
  labelings[[which.max(vapply(labelings, width, numeric(1)))]]
}

score_suites(file = "peers.csv", function(suite, set) {
  set.seed(1)
  x <- set$x[, apply(set$x, 2, stats::sd) > 0]
  # The columns of a real table have different units.
  x <- if (suite == "tables") scale(x) else x
  true_k <- nlevels(factor(set$truth))
  most <- max(9, ceiling(1.3 * true_k))
  by_python <- function(peer, k = true_k) python_peer(peer, list(x), k)[[1]]$labels
  quietly(switch(
    suite,
    cells = stats::setNames(seurat_labels(x, c(0.4, 0.8)), paste("Seurat at", c(0.4, 0.8))),
    panels = list(
      "FlowSOM told K" = by_python("flowsom"),
      "FlowSOM at 20" = by_python("flowsom", 20),
      "PhenoGraph" = by_python("phenograph")
    ),
    flow = list("FlowSOM told K" = by_python("flowsom")),
    list(
      "mclust" = by_mclust(x, most),
      "k-means by silhouette" = by_kmeans(x, most),
      "HDBSCAN" = by_python("hdbscan")
    )
  ))
})
