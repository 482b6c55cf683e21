# The defaults beside Seurat, on fresh draws from four labelled studies.
source("common.R")

suite <- unlist(lapply(101:103, single_cell_suite), recursive = FALSE)
as_seurat <- function(set) {
  placeholder <- Matrix::Matrix(
    1,
    2,
    nrow(set$x),
    dimnames = list(c("a", "b"), rownames(set$x)),
    sparse = TRUE
  )
  object <- Seurat::CreateSeuratObject(placeholder)
  object[["pca"]] <- Seurat::CreateDimReducObject(set$x, key = "PC_", assay = "RNA")
  object
}
acdc <- function(...) {
  function(object) suppressWarnings(RunACDC(object, ..., seed = 1, verbose = FALSE))$acdc_clusters
}
seurat <- function(resolution) {
  function(object) {
    object <- Seurat::FindNeighbors(object, dims = 1:20, verbose = FALSE)
    Seurat::FindClusters(object, resolution = resolution, verbose = FALSE)$seurat_clusters
  }
}
methods <- list(
  "RunACDC()" = acdc(),
  "Its broad level" = function(object) suppressWarnings(RunACDC(object, seed = 1))$acdc_broad,
  "10 PCs" = acdc(dims = 1:10),
  "30 PCs" = acdc(dims = 1:30),
  "Seurat, resolution 0.4" = seurat(0.4),
  "Seurat, resolution 0.8" = seurat(0.8),
  "ACDC among Seurat's resolutions" = acdc(model = model_partitions()),
  "model_graph()" = acdc(model = model_graph()),
  "Graph, Sinkhorn (cosine)" = acdc(discrepancy = discrepancy_sinkhorn("cosine", max_points = 200)),
  "The paper's recipe" = acdc(preset = "paper"),
  "The recipe with its Sinkhorn distance" = acdc(
    preset = "paper",
    discrepancy = discrepancy_sinkhorn("cosine", debias = FALSE, max_points = 200)
  )
)

objects <- lapply(suite, as_seurat)
scores <- side_by_side(methods, function(method) {
  mapply(
    function(set, object) {
      labels <- method(object)
      c(
        error = nlevels(labels) - set$k,
        ari = metric_ari(set$labels, labels),
        ami = metric_ami(set$labels, labels)
      )
    },
    suite,
    objects
  )
})
overall <- function(score) {
  c(
    mean_absolute_error = mean(abs(score["error", ])),
    median_error = stats::median(score["error", ]),
    rowMeans(score[-1, ])
  )
}
report(paste(length(suite), "sets"), t(sapply(scores, overall)))
by_group <- function(group) {
  t(sapply(scores[c(1, 2, 5, 6)], function(score) tapply(score["ari", ], group, mean)))
}
report("ARI by source", by_group(vapply(suite, `[[`, "", "group")))
report("ARI by draw of the suite", by_group(rep(1:3, each = 38)))
