# Builds the vignettes' data in a folder, from fixed versions of public files. Source this file and
# call, for example, download_signatures("data").
#
# Each function skips the files that exist and returns its paths invisibly. `from` replaces the
# host with a mirror, which holds <owner>/<repository>/<commit>/<path> unless a function says
# otherwise. The data keeps its owners' terms.

readers <- new.env()
sys.source(system.file("scripts", "read-sources.R", package = "acdcselect"), readers)

github <- "https://raw.githubusercontent.com"

commits <- c(
  "AlexandrovLab/SigProfilerAssignment" = "6c6b61b8c4d33503506940fb8019ef38a7c78a29",
  "claradrachmann/cyDefine" = "cdd65b5018934f92737d2f14e139712ef8c70e8b",
  "czbiohub-sf/tabula-muris" = "dedd8352d4348150e199162f966f7442976acdd3",
  "gaetanosettembre/data_unmixing" = "29774c39f00d385b1d7898a8b1f26b3710aa036b",
  "hemberg-lab/scfind" = "c1367104e97ed9c02176d733e9f26653f171cecb",
  "KlugerLab/deepcytof" = "ac924b10a77cf2d5c7ea43ea39a172898d71abb1",
  "nguyenston/StareNMF.jl" = "7567e6f6e7d5709a293f9ecab1fa4849dd7f9811",
  "northstaratlas/atlas_landmarks" = "cc807add2738476bfc6f1a926d7d985e05888992",
  "sxt1996/HYDICE" = "ad68997b9f3d95bc507d9a7fef5baa07795b1ba5",
  "TARPS-group/BayesPowerNMF" = "5581ce5976862d7781d5886773cf0893056a079e",
  "Wang-Cankun/iris3api" = "ec6b742f9f42dc4f1a40a392ddfe8d3610ab9e63"
)

pinned <- function(from, repository, ...) file.path(from, repository, commits[[repository]], ...)

check_places <- function(folder, from) {
  is_text <- function(x) rlang::is_string(x) && nzchar(x)
  if (!is_text(folder)) {
    stop("`folder` must be one path, as a string.", call. = FALSE)
  }
  if (!is_text(from)) stop("`from` must be one URL, as a string.", call. = FALSE)
}

# What `read` makes of the file at `url`.
fetch <- function(url, read, ...) {
  file <- withr::local_tempfile()
  # R's limit of a minute is for the whole transfer.
  withr::local_options(timeout = max(3600, getOption("timeout")))
  # R only warns of some transfers that end early.
  outcome <- tryCatch(
    utils::download.file(url, file, mode = "wb", quiet = TRUE),
    warning = conditionMessage,
    error = conditionMessage
  )
  if (outcome != 0) {
    stop("Could not download ", url, ": ", outcome, call. = FALSE)
  }
  tryCatch(read(file, ...), error = function(e) {
    stop(url, " does not have the expected layout: ", conditionMessage(e), call. = FALSE)
  })
}

# R evaluates `content` only when it is used, so a file that exists costs no download.
build <- function(path, content, write = saveRDS) {
  if (!file.exists(path)) {
    force(content)
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    # A write that stops half way must not look like a whole file.
    partial <- withr::local_tempfile(tmpdir = dirname(path), fileext = ".partial")
    write(content, partial)
    if (!file.rename(partial, path)) stop("Could not write ", path, ".", call. = FALSE)
  }
  invisible(path)
}

write_tsv <- function(table, path) {
  utils::write.table(table, path, quote = FALSE, sep = "\t", row.names = FALSE)
}

# The 12 GvHD samples and their gates (Brinkman et al. 2007; FlowCAP-I). They go straight into
# `folder`, which is returned, and `from` is the folder that holds them.
download_gvhd <- function(folder, from = NULL) {
  if (is.null(from)) {
    from <- pinned(github, "KlugerLab/deepcytof", "Data/FlowCAP-I/GvHD")
  }
  check_places(folder, from)
  for (name in paste0(rep(c("sample", "labels"), each = 12), 1:12, ".csv")) {
    build(file.path(folder, name), fetch(file.path(from, name), readers$gvhd_bytes), writeBin)
  }
  invisible(folder)
}

# The paper's simulated breast tumours and their true signatures, 198 PCAWG breast tumours
# (Alexandrov et al. 2020), and COSMIC's catalogue.
download_signatures <- function(folder, from = github) {
  check_places(folder, from)
  simulation <- function(name) pinned(from, "nguyenston/StareNMF.jl", "synthetic-data-2023", name)
  perturbed <- simulation("synthetic-600-breast-custom-seed-1-perturbed-0.0025.tsv")
  # The simulation draws on these signatures of COSMIC v2.
  true <- c(1, 2, 3, 5, 8, 9, 11, 13, 16, 17, 18, 28)
  pcawg <- pinned(
    from,
    "TARPS-group/BayesPowerNMF",
    "WGS_PCAWG.96.Breast-AdenoCA_ALT/synthetic_data/Breast-AdenoCA_original_counts.tsv"
  )
  cosmic <- pinned(
    from,
    "AlexandrovLab/SigProfilerAssignment",
    "SigProfilerAssignment/data/Reference_Signatures/GRCh37/COSMIC_v3.4_SBS_GRCh37.txt"
  )
  table <- function(name, content) build(file.path(folder, "signatures", name), content, write_tsv)
  invisible(c(
    table("sim_breast600_perturbed.tsv", fetch(perturbed, readers$simulated_counts)),
    table(
      "sim_breast600_true_signatures.tsv",
      fetch(simulation("alexandrov2015_signatures.tsv"), readers$cosmic_v2, true)
    ),
    table("pcawg_breast_adenoca_198.tsv", fetch(pcawg, readers$mutation_table, columns = 198)),
    build(
      file.path(folder, "catalogues", basename(cosmic)),
      fetch(cosmic, readers$catalogue_bytes),
      writeBin
    )
  ))
}

fetch_image <- function(url, read) {
  readers$require_that(
    readers$python$has_module("scipy.io"),
    "Reading MATLAB files needs SciPy. Run `pip install scipy`, and set ACDC_PYTHON to that Python"
  )
  fetch(url, read)
}

# The Samson image and a crop of Urban: lists of `x` (pixels by bands, with the pixels in
# column-major order), `height` and `width`. Needs SciPy, in python3 or the Python that the
# environment variable ACDC_PYTHON names.
download_images <- function(folder, from = github) {
  check_places(folder, from)
  samson <- pinned(from, "gaetanosettembre/data_unmixing", "Datasets/Samson/Samson.mat")
  urban <- pinned(from, "sxt1996/HYDICE", "HYDICE-urban.mat")
  image <- function(name, ...) build(file.path(folder, "hyperspectral", name), fetch_image(...))
  invisible(c(
    image("samson.rds", samson, readers$samson),
    image("urban_crop.rds", urban, readers$urban_crop)
  ))
}

# The whole of Urban as the paper used it, 307 by 307 pixels of 162 bands, in the same layout. This
# is untried on the real file: its reader follows the layout that other programs read.
download_urban <- function(folder, from = github) {
  check_places(folder, from)
  path <- "hyperspectral-unmixing-datasets/urban/Urban_R162.mat"
  url <- pinned(from, "nguyenston/StareNMF.jl", path)
  build(file.path(folder, "hyperspectral", "urban.rds"), fetch_image(url, readers$urban))
}

# 20,000 random events of a CyTOF run on blood (FlowRepository FR-FCM-Z2YR): a list of `x` (events
# by markers, on the arcsinh scale) and `truth` (each event's gate).
download_cytof <- function(folder, from = github) {
  check_places(folder, from)
  url <- pinned(from, "claradrachmann/cyDefine", "data/example_reference.rda")
  build(file.path(folder, "suite", "panels", "himc_pbmc.rds"), fetch(url, readers$cytof, 20000))
}

# 2,800 blood cells, with and without interferon (Kang et al. 2018): a list of `counts` (genes by
# cells) and each cell's `sample`.
download_interferon <- function(folder, from = github) {
  check_places(folder, from)
  url <- pinned(from, "Wang-Cankun/iris3api", "data/ifnb_2800.rda")
  build(file.path(folder, "single-cell", "kang_interferon.rds"), fetch(url, readers$interferon))
}

# A small part of the FACS cells of the Tabula Muris Consortium (2018): a list of `counts` (genes
# by cells), `cell_type` and `tissue`. It has up to 20 cells of each type in each tissue, and
# the rest of the kidney's. Needs the package hdf5r.
download_tabula_muris <- function(folder, from = github) {
  check_places(folder, from)
  build(file.path(folder, "single-cell", "tabula_muris_facs_subset.rds"), join_extracts(from))
}

loom_tissues <- c(
  "aorta",
  "bladder",
  "brain",
  "diaphragm",
  "fat",
  "heart",
  "intestine",
  "kidney",
  "liver",
  "lung",
  "mammary_gland",
  "muscle",
  "pancreas",
  "skin",
  "spleen",
  "thymus",
  "tongue",
  "trachea"
)

join_extracts <- function(from) {
  if (!requireNamespace("hdf5r", quietly = TRUE)) {
    stop("Reading loom files needs hdf5r. Run install.packages(\"hdf5r\").", call. = FALSE)
  }
  parts <- list()
  for (tissue in loom_tissues) {
    path <- paste0("data/subsamples/Tabula_muris_2018_FACS_", tissue, ".loom")
    url <- pinned(from, "northstaratlas/atlas_landmarks", path)
    parts[[tissue]] <- fetch(url, readers$loom, tissue, genes = rownames(parts$aorta$counts))
  }
  annotation <- "00_data_ingest/03_tissue_annotation_csv/Kidney_facs_annotation.csv"
  types <- fetch(pinned(from, "czbiohub-sf/tabula-muris", annotation), readers$cell_types)
  kidney <- pinned(from, "hemberg-lab/scfind", "data/tabulamuris.RData")
  parts$rest <- fetch(kidney, readers$other_kidney_cells, types, parts$kidney$counts)
  tissues <- sub("rest", "kidney", names(parts))
  sizes <- lengths(lapply(parts, `[[`, "cell_type"))
  c(readers$join_cells(parts), list(tissue = factor(rep(tissues, sizes))))
}

# Every labelled FACS cell, in the same layout, for the paper's full design. The files are those
# of the consortium's figshare article 5829687, and a mirror holds them under their numbers.
# The counts take gigabytes of memory.
download_tabula_muris_atlas <- function(folder, from = "https://ndownloader.figshare.com/files") {
  check_places(folder, from)
  build(file.path(folder, "single-cell", "tabula_muris_facs.rds"), {
    types <- fetch(file.path(from, "13088129"), readers$cell_types)
    fetch(file.path(from, "10700143"), readers$facs_archive, types)
  })
}
