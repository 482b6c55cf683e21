# The files outside the suites that the benchmarks read. Each recipe skips those that exist.
# nolint start: object_usage_linter. `downloads` is from build-suites.R.

one_file <- function(path, read, write = saveRDS) {
  function(site) downloads$build(file.path(site$folder, path), read(site), write)
}

# download-data.R writes an image without its reference abundances.
add_abundances <- function(path, site, reference, pixels = TRUE) {
  image <- readRDS(path)
  if (is.null(image$abundance)) {
    read <- downloads$readers$matlab_array
    abundance <- site$read("gaetanosettembre/data_unmixing", reference, "A", reader = read)
    image$abundance <- t(abundance[, pixels])
    unlink(path)
    downloads$build(path, image)
  }
}

# The paper's simulated tumours that download-data.R leaves out, and their true exposures.
paper_simulations <- function(site) {
  read <- function(ending, ...) {
    path <- paste0("synthetic-data-2023/synthetic-600-breast-custom-", ending)
    site$read("nguyenston/StareNMF.jl", path, ...)
  }
  write <- function(name, table) {
    path <- file.path(site$folder, "signatures", paste0("sim_breast600_", name, ".tsv"))
    downloads$build(path, table, downloads$write_tsv)
  }
  counts <- function(ending) read(ending, reader = downloads$readers$simulated_counts)
  exposures <- function() {
    all <- `colnames<-`(as.matrix(read("loadings.npy")), paste0("s", 1:600))
    used <- which(rowSums(all) > 0)
    data.frame(signature = paste0("Signature_", used), all[used, ])
  }
  write("wellspecified", counts("seed-1.tsv"))
  write("contaminated", counts("seed-1-contamination-2.tsv"))
  write("overdispersed", counts("seed-1-overdispersed-2.0.tsv"))
  write("true_loadings", exposures())
}
# nolint end

zhengmix8eq <- function(site) {
  read <- function(name) site$read("hyhuang00/scRNA-DR2020", file.path("data", name))[-1]
  list(pca = as.matrix(read("8eq_pca.csv")), cell_type = factor(read("8eq_labels.csv")$x))
}

pcawg <- function(site) {
  site$read("TARPS-group/BayesPowerNMF", "data/WGS_PCAWG.96.csv", reader = function(file) {
    stopifnot("it is not 96 rows by 2,780" = dim(utils::read.csv(file)) == c(96, 2782))
    readBin(file, "raw", file.size(file))
  })
}

files <- list(
  breast_tumours = function(site) downloads$download_signatures(site$folder, site$from),
  cosmic_v2 = one_file(
    "signatures/cosmic_v2.tsv",
    function(site) steps$cosmic_v2(site, 1:30),
    downloads$write_tsv
  ),
  gvhd = function(site) {
    from <- downloads$pinned(site$from, "KlugerLab/deepcytof", "Data/FlowCAP-I/GvHD")
    downloads$download_gvhd(file.path(site$folder, "gvhd"), from)
  },
  images = function(site) {
    paths <- downloads$download_images(site$folder, site$from)
    add_abundances(paths[1], site, "Datasets/Samson/Samson_GT.mat")
    crop <- c(matrix(seq_len(307^2), 307)[1:80, 188:287])
    add_abundances(paths[2], site, "Datasets/Urban/end5_groundTruth.mat", crop)
  },
  interferon = function(site) downloads$download_interferon(site$folder, site$from),
  paper_simulations = paper_simulations,
  pbmc3k_counts = one_file("single-cell/pbmc3k.rds", steps$pbmc3k),
  pcawg = one_file("catalogues/WGS_PCAWG.96.csv", pcawg, writeBin),
  tabula_muris_counts = function(site) downloads$download_tabula_muris(site$folder, site$from),
  zheng_sorted_counts = one_file("single-cell/zheng_sorted_pbmc.rds", steps$zheng_sorted_pbmc),
  zhengmix8eq_pca = one_file("single-cell/zhengmix8eq_pca.rds", zhengmix8eq)
)

suites <- list(files = files)
