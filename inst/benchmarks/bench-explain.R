# The time to cluster and explain pbmc3k, beside Seurat, and that of the steps after a fit at a
# million cells.
source("common.R")

cells <- quietly(Seurat::CreateSeuratObject(read_single_cell("pbmc3k")$counts))
cells$percent.mt <- Seurat::PercentageFeatureSet(cells, "^MT-")
cells <- Seurat::FindVariableFeatures(
  Seurat::NormalizeData(cells, verbose = FALSE),
  verbose = FALSE
)
cells <- Seurat::RunPCA(Seurat::ScaleData(cells, verbose = FALSE), verbose = FALSE)
cells <- RunACDC(cells, seed = 1)
by_seurat <- function() {
  Seurat::FindClusters(Seurat::FindNeighbors(cells, dims = 1:20, verbose = FALSE), verbose = FALSE)
}
times <- c(
  acdc_select = seconds(function() acdc_select(cells, seed = 1), 5),
  RunACDC = seconds(function() RunACDC(cells, seed = 1, verbose = FALSE), 5),
  Seurat = seconds(by_seurat, 5)
)
report("Seconds to cluster pbmc3k", rbind(seconds = times, ratio = times[["Seurat"]] / times))
ours <- seconds(function() acdc_explain(cells))
peer <- timed(quietly(Seurat::FindAllMarkers(cells, verbose = FALSE)))
report("Seconds on pbmc3k", cbind(ours, FindAllMarkers = peer$seconds, ratio = ours / peer$seconds))

# Each cell has 50 of 2,000 genes, of which five mark its type.
atlas <- cell_atlas(1e6, seed = 1)
genes <- withr::with_seed(
  1,
  rbind(
    matrix(rep(5L * (atlas$truth - 1L), each = 5) + 0:4, 5),
    matrix(200L + 40L * (0:44) + sample.int(40, 45e6, replace = TRUE) - 1L, 45)
  )
)
counts <- methods::new(
  "dgCMatrix",
  i = as.vector(genes),
  p = 50L * (0:1e6),
  x = withr::with_seed(1, 1 + stats::rpois(5e7, 2)),
  Dim = c(2000L, 1000000L),
  Dimnames = list(paste0("gene", 1:2000), NULL)
)
cells <- quietly(SingleCellExperiment::SingleCellExperiment(
  list(counts = counts),
  reducedDims = list(PCA = atlas$x),
  colData = list(sample = rep_len(1:8, 1e6), sum = Matrix::colSums(counts))
))
run <- timed(RunACDC(cells, seed = 1))
fit <- acdc_result(run$value)
reasons <- timed(acdc_explain(run$value))
markers <- tidy(reasons$value)
marked <- (as.integer(sub("gene", "", markers$marker)) - 1) %/% 5 + 1
commonest <- apply(table(fit$classification, atlas$truth), 1, which.max)
too_many <- paste(atlas$truth, seq_len(1e6) %% 3)
merged <- timed(acdc_select(cells, model = model_partitions(too_many, merge = TRUE), seed = 1))
report(
  "Seconds at a million cells",
  digits = 1,
  cbind(
    RunACDC = run$seconds,
    level = timed(update(fit, level = "broad"))$seconds,
    explain = reasons$seconds,
    tree_plot = timed(autoplot(fit, "tree", colour = "gene1", data = cells))$seconds,
    merge = merged$seconds
  )
)
cat("Markers of the right type:", mean(marked == commonest[markers$cluster]), "\n")
cat("120 clusters of 40 types were merged to", merged$value$k, "\n")
