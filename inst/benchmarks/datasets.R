# The data sets of the benchmarks, which the tests share. Real data is read from ACDC_DATA.

data_file <- function(...) {
  folder <- Sys.getenv("ACDC_DATA")
  if (folder == "") {
    stop("Set ACDC_DATA to the folder that holds the data.", call. = FALSE)
  }
  file.path(folder, ...)
}

read_gvhd <- function(i) {
  cells <- utils::read.csv(data_file("gvhd", paste0("sample", i, ".csv")))
  labels <- scan(data_file("gvhd", paste0("labels", i, ".csv")), quiet = TRUE)
  labels[labels == 0] <- NA
  list(x = as.matrix(cells[paste0("FL", 1:4, ".H")]), labels = labels, k = nlevels(factor(labels)))
}

paper_scenarios <- function(n, seed) {
  draw <- function(share, shape) {
    acdcselect::simulate_skew_normal(
      n,
      weights = c(share, 1 - share),
      location = c(-3, 3),
      scale = 1,
      shape = shape,
      seed = seed
    )
  }
  list(
    different = draw(0.5, c(-10, -1)),
    same = draw(0.5, c(-10, -10)),
    large_small = draw(0.95, c(-10, -1)),
    small_large = draw(0.95, c(-1, -10)),
    large_large = draw(0.95, c(-10, -10))
  )
}

# One data set for each row of `design`, whose columns are arguments of the simulator.
simulate_design <- function(design, first_seed) {
  design$replicate <- NULL
  design$seed <- first_seed + seq_len(nrow(design))
  lapply(split(design, design$seed), do.call, what = acdcselect::simulate_skew_normal)
}

# The seeds are not those on which the defaults were chosen.
low_dimensional <- function() {
  simulate_design(
    expand.grid(replicate = 1:15, n = 1000, k = 3:4, dimension = 2:3, spread = 0.25),
    5000
  )
}

high_dimensional <- function() {
  simulate_design(
    expand.grid(replicate = 1:20, n = 5000, k = 8:9, dimension = 20, spread = 0.5),
    6000
  )
}

single_clusters <- function() {
  simulate_design(
    expand.grid(
      n = c(200, 1000, 10000),
      k = 1,
      dimension = c(1, 2, 3, 5, 10, 20),
      shape = c(0, 4, 10)
    ),
    7000
  )
}

read_single_cell <- function(name) {
  readRDS(data_file("single-cell", paste0(name, ".rds")))
}

# The cells of `n_types` types drawn at random from those that have `n_cells`, that many of each.
draw_cells <- function(types, n_types, n_cells) {
  groups <- Filter(function(cells) length(cells) >= n_cells, split(seq_along(types), types))
  unlist(lapply(sample(groups, n_types), sample, n_cells), use.names = FALSE)
}

# Seurat's default steps from counts, genes by cells, to principal components.
counts_to_pcs <- function(counts, components = 30, normalise = TRUE) {
  # This kind of assay starts with its counts as its data, in Seurat 5 too.
  assay <- SeuratObject::CreateAssayObject(counts)
  if (normalise) {
    assay <- Seurat::NormalizeData(assay, verbose = FALSE)
  }
  assay <- Seurat::ScaleData(Seurat::FindVariableFeatures(assay, verbose = FALSE), verbose = FALSE)
  Seurat::Embeddings(Seurat::RunPCA(assay, assay = "RNA", npcs = components, verbose = FALSE))
}

# 38 labelled sets of principal components: subsets of Tabula Muris and Zhengmix8eq, and two
# whole sets of blood cells.
single_cell_suite <- function(seed) {
  sources <- c(
    muris = "tabula_muris_facs_subset",
    zhengmix = "zhengmix8eq_pca",
    sorted = "zheng_sorted_pbmc",
    pbmc3k = "pbmc3k"
  )
  data <- lapply(sources, read_single_cell)
  design <- rbind(
    expand.grid(
      draw = 1:4,
      types = c(2, 4, 6),
      cells = 100,
      source = "muris",
      stringsAsFactors = FALSE
    ),
    expand.grid(
      draw = 1:4,
      types = c(4, 8, 12),
      cells = 40,
      source = "muris",
      stringsAsFactors = FALSE
    ),
    expand.grid(
      draw = 1:3,
      types = c(2, 4, 6, 8),
      cells = 390,
      source = "zhengmix",
      stringsAsFactors = FALSE
    ),
    data.frame(draw = 1, types = NA, cells = 30, source = c("sorted", "pbmc3k"))
  )
  choose_cells <- function(source, types, cells) {
    labels <- as.character(data[[source]]$cell_type)
    if (is.na(types)) which(table(labels)[labels] >= cells) else draw_cells(labels, types, cells)
  }
  # Every subset is drawn first, because RunPCA() resets R's seed.
  subsets <- withr::with_seed(seed, Map(choose_cells, design$source, design$types, design$cells))
  Map(
    function(source, cells, group) {
      set <- data[[source]]
      x <- if (is.null(set$counts)) {
        stats::prcomp(set$pca[cells, ], rank. = 30)$x
      } else {
        suppressWarnings(counts_to_pcs(set$counts[, cells]))
      }
      dimnames(x) <- list(paste0("cell", seq_along(cells)), paste0("PC_", 1:30))
      labels <- as.character(set$cell_type[cells])
      list(x = x, labels = labels, k = length(unique(labels)), group = group)
    },
    design$source,
    subsets,
    ifelse(is.na(design$types), "whole", paste(design$source, design$cells)),
    USE.NAMES = FALSE
  )
}

read_signatures <- function(name) {
  utils::read.delim(data_file("signatures", paste0(name, ".tsv")))
}

signature_sets <- paste0(
  "sim_breast600_",
  c("wellspecified", "perturbed", "contaminated", "overdispersed")
)

read_image <- function(name) {
  readRDS(data_file("hyperspectral", paste0(name, ".rds")))
}

# A named list of sets, each with `x` and `truth`.
read_suite <- function(suite) {
  files <- Sys.glob(data_file("suite", suite, "*.rds"))
  stats::setNames(lapply(files, readRDS), sub("\\.rds$", "", basename(files)))
}

as_experiment <- function(pcs) {
  counts <- Matrix::Matrix(0, 1, nrow(pcs), sparse = TRUE)
  SingleCellExperiment::SingleCellExperiment(list(counts = counts), reducedDims = list(PCA = pcs))
}

# Principal components of 40 cell types in 8 lineages. Each type has 0.855 times the cells of the
# one before, from 14% down to 0.03%, with heavy tails and spreads of its own.
cell_atlas <- function(n, seed, dims = 30) {
  withr::local_seed(seed)
  steps <- function(count, length) {
    directions <- matrix(stats::rnorm(count * dims), count)
    directions * length / sqrt(rowSums(directions^2))
  }
  means <- steps(8, 16)[(0:39) %% 8 + 1, ] + steps(40, 7)
  spreads <- matrix(stats::runif(40 * dims, 0.7, 1.3), 40)
  truth <- sample.int(40, n, replace = TRUE, prob = 0.855^(0:39))
  component <- function(j) means[truth, j] + spreads[truth, j] * stats::rt(n, 10)
  list(x = vapply(seq_len(dims), component, numeric(n)), truth = truth)
}

# Markers that are on or off in eight populations. A ninth, of one event in 10,000, differs from the
# largest in two of them.
rare_events <- function(n, seed, markers = 20) {
  withr::local_seed(seed)
  means <- matrix(3 * stats::rbinom(8 * markers, 1, 0.35), 8)
  means <- rbind(means, c(3 - means[1, 1:2], means[1, -(1:2)]))
  truth <- sample.int(8, n, replace = TRUE, prob = c(30, 25, 15, 12, 8, 5, 3, 2))
  truth[sample.int(n, n / 1e4)] <- 9L
  list(x = means[truth, ] + stats::rnorm(n * markers, sd = 0.5), truth = truth)
}

# Counts of six gene programs, of which about one in nine is not zero.
sparse_programs <- function(n, genes, seed) {
  withr::local_seed(seed)
  programs <- matrix(stats::rgamma(6 * genes, 0.3), 6)
  block <- function(rows) {
    means <- matrix(stats::rgamma(rows * 6, 0.3), rows) %*% programs / 4
    Matrix::Matrix(stats::rpois(length(means), means), rows, sparse = TRUE)
  }
  list(x = do.call(rbind, lapply(rep(n / 10, 10), block)), programs = programs)
}

# Deals labelled components out to samples, each type in uneven shares, and shifts each sample by
# `size` standard deviations within a type. Each type's shift also has a part of its own, half as
# long, which is alike for similar types.
shifted_samples <- function(set, samples, size, seed) {
  withr::local_seed(seed)
  types <- as.integer(addNA(factor(set$truth), ifany = TRUE))
  d <- ncol(set$x)
  batch <- integer(length(types))
  for (rows in split(seq_along(types), types)) {
    batch[rows] <- sample.int(samples, length(rows), TRUE, stats::rgamma(samples, 2))
  }
  unit <- function(m) m / sqrt(rowSums(m^2))
  directions <- function(count) unit(matrix(stats::rnorm(count * d), count))
  means <- rowsum(set$x, types) / tabulate(types)
  step <- size * sqrt(mean((set$x - means[types, ])[, seq_len(min(20, d))]^2) / 2)
  for (sample in seq_len(samples)) {
    shifts <- directions(1)[rep(1, nrow(means)), ] + unit(means) %*% directions(d) / 2
    rows <- batch == sample
    set$x[rows, ] <- set$x[rows, ] + step * shifts[types[rows], ]
  }
  list(x = stats::prcomp(set$x)$x, truth = set$truth, batch = batch)
}

read_lines_example <- function(name) {
  readRDS(data_file("regression", paste0(name, ".rds")))
}

# COSMIC's substitution signatures, by types.
read_cosmic <- function() {
  file <- data_file("catalogues", "COSMIC_v3.4_SBS_GRCh37.txt")
  t(as.matrix(utils::read.delim(file, row.names = 1)))
}

# PCAWG's tumours by types: all, or those whose names start with this `cancer`.
read_pcawg <- function(cancer = "") {
  table <- utils::read.csv(data_file("catalogues", "WGS_PCAWG.96.csv"), check.names = FALSE)
  context <- table$Trinucleotide
  counts <- t(table[-(1:2)])
  colnames(counts) <- paste0(substr(context, 1, 1), "[", table[[1]], "]", substr(context, 3, 3))
  counts[startsWith(rownames(counts), cancer), ]
}
