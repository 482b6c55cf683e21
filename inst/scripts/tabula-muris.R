# The paper's Tabula Muris experiment. Its full design, 80 sets of 2 to 16 types by 500 cells, is
#
#   Rscript tabula-muris.R atlas.rds results/
#
# where atlas.rds holds a list of `counts` (a sparse matrix of genes by cells) and `cell_type`, as
# download_tabula_muris_atlas() in download-data.R builds it. It writes scores.csv and
# paired-tests.csv. To use a cluster, set a future::plan(), source() this file, and call
# run_design().

our_sc3 <- new.env()
sys.source(system.file("scripts", "sc3.R", package = "acdcselect"), our_sc3)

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

# Our implementation of SC3, on counts scaled to the mean depth. It is the slowest method on large
# sets, so it too goes to the workers.
start_sc3 <- function(loader, seed) {
  future::future(seed = TRUE, {
    counts <- Seurat::GetAssayData(loader()[["RNA"]], "counts")
    depth <- Matrix::colSums(counts)
    our_sc3$sc3_cluster(counts %*% Matrix::Diagonal(x = mean(depth) / depth), seed = seed)
  })
}

# As in the paper, the other criteria choose among the fits of the paper's recipe.
score_set <- function(fit, paper_fit, sc3_labels, object) {
  criteria <- c(elbow = "elbow", gap = "paper_gap", silhouette = "silhouette")
  choices <- acdcselect::acdc_compare(paper_fit, unname(criteria), seed = 1)
  chosen_by <- function(criterion) {
    stats::update(paper_fit, k = choices$k[choices$criterion == criterion])$classification
  }
  object <- Seurat::FindNeighbors(object, dims = fit$dims, verbose = FALSE)
  labels <- c(
    list(acdc = fit$classification, "acdc, paper's recipe" = paper_fit$classification),
    lapply(criteria, chosen_by),
    list(
      seurat = Seurat::FindClusters(object, resolution = 0.4, verbose = FALSE)$seurat_clusters,
      "sc3 (our implementation)" = sc3_labels
    )
  )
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
  are_counts <- function(x, n = NULL) {
    length(x) > 0 && rlang::is_integerish(x, n, finite = TRUE) && all(x >= 1)
  }
  stopifnot(
    "`atlas_file` must be the path of a file." = rlang::is_string(atlas_file) &&
      utils::file_test("-f", atlas_file),
    "`folder` must be one path, as a string." = rlang::is_string(folder) && nzchar(folder),
    "`types` must be different whole numbers of 1 or more." = are_counts(types) &&
      !anyDuplicated(types),
    "`cells` must be a whole number of 1 or more." = are_counts(cells, 1),
    "`draws` must be a whole number of 1 or more." = are_counts(draws, 1),
    "`replicates` must be a whole number of 1 or more." = are_counts(replicates, 1),
    "`seed` must be a whole number." = rlang::is_scalar_integerish(seed, finite = TRUE)
  )
  dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  sets <- draw_sets(readRDS(atlas_file)$cell_type, types, cells, draws, seed)
  loaders <- lapply(sets, set_loader, normalizePath(atlas_file), normalizePath(folder), replicates)
  fit_all <- function(...) {
    batch <- acdcselect::acdc_batch(loaders, ..., folder = folder, seed = seed)
    Filter(function(fit) inherits(fit, "acdc"), batch)
  }
  fits <- fit_all()
  paper_fits <- fit_all(preset = "paper")
  fitted <- intersect(names(fits), names(paper_fits))
  sc3_runs <- lapply(loaders[fitted], start_sc3, seed)
  score <- function(set) {
    sc3_labels <- future::value(sc3_runs[[set]])
    cbind(set, score_set(fits[[set]], paper_fits[[set]], sc3_labels, loaders[[set]]()))
  }
  do.call(rbind, lapply(fitted, score))
}

check_scores <- function(scores, reference) {
  measures <- c("error", "ari", "ami")
  keys <- c("set", "method")
  is_table <- is.data.frame(scores) && all(c(keys, measures) %in% names(scores))
  stopifnot(
    "`scores` must be a data frame with the columns set, method, error, ari and ami." = is_table,
    "`scores` must have numbers in error, ari and ami." = sapply(scores[measures], is.numeric),
    "`scores` must have one row for each set and method." = !anyDuplicated(scores[keys]),
    "`reference` must be the name of a method in `scores`." = rlang::is_string(reference) &&
      reference %in% scores$method,
    "`scores` must have a method besides `reference`." = any(scores$method != reference)
  )
}

# The paper's paired t-tests, over the sets that both methods have. `difference` is the mean of
# `reference` less `method`, and `lower` and `upper` are its 95% interval.
paired_tests <- function(scores, reference = "acdc") {
  check_scores(scores, reference)
  scores$absolute_error <- abs(scores$error)
  ours <- scores[scores$method == reference, ]
  test <- function(method, measure) {
    theirs <- scores[scores$method == method, ]
    differences <- ours[[measure]] - theirs[[measure]][match(ours$set, theirs$set)]
    data.frame(method, measure, mean_test(differences[is.finite(differences)]))
  }
  rows <- expand.grid(
    method = setdiff(as.character(scores$method), reference),
    measure = c("absolute_error", "ari", "ami"),
    stringsAsFactors = FALSE
  )
  do.call(rbind, unname(Map(test, rows$method, rows$measure)))
}

# One set, or differences that never vary, leave no spread to test against: they give NA.
mean_test <- function(differences) {
  varies <- isTRUE(stats::sd(differences) > 1e-10)
  test <- if (varies) stats::t.test(differences) else list(conf.int = NA_real_, p.value = NA_real_)
  data.frame(
    sets = length(differences),
    difference = if (length(differences) > 0) mean(differences) else NA_real_,
    lower = test$conf.int[1],
    upper = test$conf.int[2],
    p = test$p.value
  )
}

write_results <- function(scores, folder) {
  write <- function(table, name) utils::write.csv(table, file.path(folder, name), row.names = FALSE)
  write(scores, "scores.csv")
  write(paired_tests(scores), "paired-tests.csv")
}

if (sys.nframe() == 0) {
  arguments <- commandArgs(trailingOnly = TRUE)
  write_results(run_design(arguments[1], arguments[2]), arguments[2])
}
