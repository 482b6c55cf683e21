# The paper's Tabula Muris experiment. Its full design, 80 sets of 2 to 16 types by 500 cells, is
#
#   Rscript tabula-muris.R atlas.rds results/
#
# where atlas.rds holds a list of `counts` (a sparse matrix of genes by cells) and `cell_type`.
# To use a cluster, set a future::plan(), source() this file, and call run_design().

# The paper's steps from counts to a Seurat object whose JackStraw result sets the dimensions.
preprocess <- function(counts, replicates = 100) {
  cells <- Seurat::CreateSeuratObject(counts, min.cells = 2, min.features = 200)
  cells <- Seurat::NormalizeData(cells, verbose = FALSE)
  cells <- Seurat::FindVariableFeatures(cells, verbose = FALSE)
  cells <- Seurat::ScaleData(cells, verbose = FALSE)
  cells <- Seurat::RunPCA(cells, npcs = 30, verbose = FALSE)
  cells <- Seurat::JackStraw(cells, dims = 30, num.replicate = replicates, verbose = FALSE)
  Seurat::ScoreJackStraw(cells, dims = 1:30)
}

# The cells of each set. All are drawn first, because Seurat resets R's seed.
draw_sets <- function(cell_type, types, cells, draws, seed) {
  groups <- Filter(function(group) length(group) >= cells, split(seq_along(cell_type), cell_type))
  if (length(groups) < max(types)) {
    stop("Only ", length(groups), " types have ", cells, " cells.", call. = FALSE)
  }
  design <- expand.grid(draw = seq_len(draws), types = types)
  draw <- function(count) unlist(lapply(sample(groups, count), sample, cells), use.names = FALSE)
  sets <- withr::with_seed(seed, lapply(design$types, draw))
  stats::setNames(sets, paste0(design$types, "x", cells, "-", design$draw))
}

# A function that a worker calls to get one set. Preprocessing is slow, so its result is kept.
set_loader <- function(cells, atlas_file, folder, replicates) {
  key <- rlang::hash(list(cells, unname(tools::md5sum(atlas_file)), replicates))
  path <- file.path(folder, paste0("cells-", key, ".rds"))
  function() {
    if (!file.exists(path)) {
      atlas <- readRDS(atlas_file)
      object <- suppressWarnings(preprocess(atlas$counts[, cells], replicates))
      object$truth <- as.character(atlas$cell_type)[match(colnames(object), colnames(atlas$counts))]
      saveRDS(object, paste0(path, ".partial"), compress = FALSE)
      file.rename(paste0(path, ".partial"), path)
    }
    readRDS(path)
  }
}

score_set <- function(fit, object) {
  choices <- acdcselect::acdc_compare(fit, c("elbow", "gap", "silhouette"), seed = 1)
  labels <- lapply(stats::setNames(choices$k, choices$criterion), function(k) {
    stats::update(fit, k = k)$classification
  })
  object <- Seurat::FindNeighbors(object, dims = fit$dims, verbose = FALSE)
  labels$seurat <- Seurat::FindClusters(object, resolution = 0.4, verbose = FALSE)$seurat_clusters
  truth <- object$truth
  data.frame(
    method = names(labels),
    types = length(unique(truth)),
    row.names = NULL,
    error = lengths(lapply(labels, unique)) - length(unique(truth)),
    ari = vapply(labels, acdcselect::metric_ari, 1, truth = truth),
    ami = vapply(labels, acdcselect::metric_ami, 1, truth = truth)
  )
}

# One row for each set and method. A set that fails is reported by acdc_batch(), and left out.
run_design <- function(
  atlas_file,
  folder,
  types = seq(2, 16, 2),
  cells = 500,
  draws = 10,
  replicates = 100,
  seed = 1
) {
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  sets <- draw_sets(readRDS(atlas_file)$cell_type, types, cells, draws, seed)
  loaders <- lapply(sets, set_loader, normalizePath(atlas_file), normalizePath(folder), replicates)
  fits <- Filter(
    function(fit) inherits(fit, "acdc"),
    acdcselect::acdc_batch(loaders, folder = folder, seed = seed)
  )
  do.call(
    rbind,
    lapply(names(fits), function(set) cbind(set, score_set(fits[[set]], loaders[[set]]())))
  )
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  scores <- run_design(arguments[1], arguments[2])
  utils::write.csv(scores, file.path(arguments[2], "scores.csv"), row.names = FALSE)
}
