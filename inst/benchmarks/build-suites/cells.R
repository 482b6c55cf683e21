# Recipes for the single-cell suites. Matrices of expression are genes by cells.

# Seurat's default steps to principal components. Log-scale values are not normalised again.
seurat_pcs <- function(values, normalise = TRUE, components = 50) {
  formats$need_package("Seurat") # nolint: object_usage_linter. From build-suites.R.
  dimnames(values) <- list(paste0("g", seq_len(nrow(values))), paste0("c", seq_len(ncol(values))))
  sparse <- Matrix::Matrix(if (is.data.frame(values)) as.matrix(values) else values, sparse = TRUE)
  to_pcs <- datasets$counts_to_pcs # nolint: object_usage_linter. From build-suites.R.
  suppressWarnings(to_pcs(sparse, components, normalise))
}

log_pcs <- function(values, ...) seurat_pcs(values, normalise = FALSE, ...)

# Latent semantic indexing of peaks, without the first component, which follows depth.
lsi <- function(counts) {
  weighted <- 1e4 * prop.table(counts, 2) * ncol(counts) / rowSums(counts)
  scale(svd(log1p(weighted), nu = 0, nv = 30)$v[, -1])
}

unlabel <- steps$unlabel

# Recipes that several sets share ------------------------------------------------------------------

# One study of the five that share a latent space. The file tells them apart by method.
pancreas <- function(method) {
  function(site) {
    read <- function(part, ...) {
      path <- paste0("pancreas/scArches/trvae_pancreasdenovo_", part, ".csv")
      site$read("immunogenomics/symphony_reproducibility", path, ...)
    }
    cells <- read("meta")
    kept <- cells$dataset == method & cells$species == "human"
    list(x = stats::prcomp(read("X", header = FALSE)[kept, ])$x, truth = cells$cell_type[kept])
  }
}

# These files name each cell Cell_<number>_<label>.
labelled_columns <- function(name, reduce) {
  function(site) {
    path <- paste0("data/", name, "_preprocessed.csv.gz")
    values <- as.matrix(site$read("cantinilab/OT-scOmics", path, row.names = 1))
    list(x = reduce(values), truth = sub("^Cell_[0-9]+_", "", colnames(values)))
  }
}

stored_pcs <- function(pcs, labels) {
  function(site) {
    read <- function(name) site$read("hyhuang00/scRNA-DR2020", file.path("data", name))[-1]
    list(x = read(pcs), truth = read(labels)$x)
  }
}

from_counts <- function(read) {
  function(site) {
    data <- read(site)
    list(x = seurat_pcs(data$counts, components = 30), truth = data$cell_type)
  }
}

# The sets -----------------------------------------------------------------------------------------

cells <- list(
  baron_human = pancreas("inDrop"),
  bastidas_pancreas = function(site) {
    data <- site$read("GfellerLab/SuperCell", "data/pancreas.rda")$pancreas
    list(x = seurat_pcs(data$emat), truth = data$meta$clusters)
  },
  cao_a549 = function(site) {
    data <- site$read("sqjin/scAI", "data/data_A549.rda")$data_A549
    list(x = seurat_pcs(data$data$RNA), truth = data$labels$Time)
  },
  cao_worm_neuron = function(site) {
    path <- "data/Small_Datasets/worm_neuron_cell.h5"
    data <- site$read("ttgump/scDCC", path, counts = "X", type = "Y")
    list(x = seurat_pcs(data$counts), truth = data$type)
  },
  corces_leukaemia_atac = labelled_columns("leukemia", lsi),
  haber_eec = stored_pcs("haber_pca.csv", "haber_label.csv"),
  hao_pbmc = function(site) {
    types <- site$read("snaketron/scBubbletree", "case_study_D/meta.RData")$meta$celltype.l2
    pcs <- site$read("snaketron/scBubbletree", "case_study_D/A.RData")$A
    list(x = pcs[types != "Doublet", ], truth = types[types != "Doublet"])
  },
  hayashi_mesc = function(site) {
    path <- "Code and data/data/SingleCell/hayashi.RData"
    data <- site$read("zhexuandliu/MapContinuity-NE-Reliability", path)
    list(x = stats::prcomp(t(data$data.X1), rank. = 50)$x, truth = data$ct.X1)
  },
  hca_rare_erythroid = function(site) {
    read <- function(ending, ...) {
      path <- paste0("example/data/cd14_monocyte_erythroid", ending)
      site$read("klarman-cell-observatory/scPhere", path, ...)
    }
    list(x = seurat_pcs(read(".mtx")), truth = read("_celltype.tsv", header = FALSE)$V1)
  },
  he_marrow = function(site) {
    halves <- lapply(c("data/reference_data.rda", "data/query_data.rda"), function(path) {
      formats$unpack_experiment(site$read("ccb-hms/scDiagnostics", path)[[1]])
    })
    list(
      x = log_pcs(cbind(halves[[1]]$logcounts, halves[[2]]$logcounts)),
      truth = c(halves[[1]]$expert_annotation, halves[[2]]$expert_annotation)
    )
  },
  jindal_rare_jurkat = function(site) {
    read <- function(path) site$read("princethewinner/FiRE", path)
    list(
      x = log_pcs(t(read("data/preprocessedData_jurkat_two_species_1580.txt.gz"))),
      truth = read("data/labels_jurkat_two_species_1580.txt")$V1
    )
  },
  li_colon = labelled_columns("li_NM", log_pcs),
  liu_lines_atac = labelled_columns("liu_scatac", lsi),
  lohoff_embryo = function(site) {
    saved <- site$read("SydneyBioX/clustSIGNAL", "data/mouseEmbryo2.rda")
    data <- formats$unpack_experiment(saved$spe)
    list(x = log_pcs(data$logcounts), truth = unlabel(data$celltype_mapped_refined, "Low quality"))
  },
  moignard_blood = function(site) {
    data <- site$read("facebookresearch/PoincareMaps", "datasets/Moignard2015.csv")
    values <- t(data[names(data) != "labels"])
    # Seurat's choice of genes cannot take negative values.
    list(x = log_pcs(values - min(values), components = 41), truth = data$labels)
  },
  paul_myeloid = function(site) {
    path <- "desc/original/paul15_cluster.h5ad"
    names <- "uns/paul15_clusters_categories"
    data <- site$read("eleozzr/desc", path, counts = "X", cells = "obs", names = names)
    lineages <- sub("^[0-9]+", "", data$names)
    list(x = seurat_pcs(data$counts), truth = lineages[data$cells$paul15_clusters + 1])
  },
  pbmc3k = from_counts(steps$pbmc3k),
  pollen = function(site) {
    data <- site$read("BatzoglouLabSU/SIMLR", "data/Test_3_Pollen.RData")$Test_3_Pollen
    list(x = log_pcs(data$in_X), truth = data$true_labs$V1)
  },
  puram_headneck = function(site) {
    data <- formats$unpack_experiment(site$read("jdekanter/CHETAH", "data/headneck_ref.rda")[[1]])
    list(x = log_pcs(data$counts), truth = data$celltypes)
  },
  sade_feldman_t_cells = function(site) {
    data <- site$read("SydneyBioX/scFeatures", "data/example_scrnaseq.RData")$example_scrnaseq
    list(x = log_pcs(data@assays$RNA@data), truth = data@meta.data$cellTypes)
  },
  saunders_hippocampus = function(site) {
    folder <- "inst/extdata/Reference/Visium_Ref"
    read <- function(name) site$read("dmcable/spacexr", file.path(folder, name))[-1]
    list(x = seurat_pcs(read("counts.csv")), truth = read("cell_types.csv")$x)
  },
  segerstolpe_pancreas = pancreas("smartseq"),
  stoeckius_cbmc = function(site) {
    path <- "scGeneFit/data_files/CITEseq_names.mat"
    types <- site$read("solevillar/scGeneFit-python", path)$citeseq_names
    path <- "data/CITE_PBMC/CITE_CBMC_counts_top2000.h5"
    data <- site$read("ttgump/scDCC", path, counts = "X", cluster = "Y")
    # The file does not name its clusters. These two are taken to be doublets.
    kept <- !types %in% c("Mouse", "Unknown") & !data$cluster %in% c(9, 11)
    list(x = seurat_pcs(data$counts[, kept]), truth = types[kept])
  },
  stoeckius_hashed_lines = function(site) {
    data <- formats$unpack_experiment(site$read("kostkalab/scds", "data/sce_chcl.rda")$sce_chcl)
    lines <- sub("_[ABC]$", "", data$hash_ID)
    list(x = seurat_pcs(data$counts), truth = unlabel(lines, "Doublet", "Negative"))
  },
  tabula_muris_facs_subset = from_counts(function(site) downloads$join_extracts(site$from)),
  tasic_cortex = function(site) {
    data <- site$read("PierreLambert3/SQuaD-MDS", "SQuaD MDS/datasets/RNAseq_N3k.npy")
    key <- site$read("berenslab/rna-seq-tsne", "data/tasic-sample_heatmap_plot_data.csv")
    clusters <- key$cluster_label[match(data$V51 + 1, key$cluster_id)]
    # A cluster's name starts with its subclass, but for these.
    renamed <- c("^L. NP" = "NP", "^(Microglia|PVM)" = "Macrophage", "^OPC" = "Oligo")
    for (start in names(renamed)) {
      clusters <- sub(start, renamed[[start]], clusters)
    }
    list(x = data[1:50], truth = sub("^(L[0-9/]+ \\S+|\\S+).*", "\\1", clusters))
  },
  treutlein_lung = function(site) {
    values <- site$read("wikiselev/SC3-old", "data/treutlein.rda")$treutlein
    list(x = seurat_pcs(values), truth = colnames(values))
  },
  wang_visual_cortex = function(site) {
    read <- function(path) site$read("ZJUFanLab/SpaTalk", file.path("inst/extdata", path))[[1]]
    list(x = seurat_pcs(read("starmap_data.rda")), truth = read("starmap_meta.rda")$celltype)
  },
  yan_embryo = function(site) {
    data <- site$read("hemberg-lab/SC3", "data/yan.rda")
    list(x = seurat_pcs(data$yan), truth = data$ann$cell_type1)
  },
  zanini_blood = function(site) {
    path <- "data/subsamples/Zanini_2018.loom"
    data <- site$read("northstaratlas/atlas_landmarks", path, "matrix", "col_attrs/CellType")
    list(x = seurat_pcs(t(data[[1]])), truth = unlabel(data[[2]], "unknown"))
  },
  zhang_synovium = function(site) {
    data <- site$read("immunogenomics/scpost", "data/ra_PreHarmObj.rda")$ra_PreHarmObj
    list(x = data$embeddings, truth = data$meta$celltype)
  },
  zheng_pbmc68k = function(site) {
    path <- "src/scanpy/datasets/10x_pbmc68k_reduced.h5ad"
    names <- "uns/bulk_labels_categories"
    data <- site$read("scverse/scanpy", path, maps = "obsm", cells = "obs", names = names)
    list(x = matrix(data$maps$X_pca, ncol = 50), truth = data$names[data$cells$bulk_labels + 1])
  },
  zheng_sorted_pbmc = from_counts(steps$zheng_sorted_pbmc),
  zhengmix8eq = stored_pcs("8eq_pca.csv", "8eq_labels.csv")
)

batches <- list(
  baron_species = function(site) {
    data <- site$read("zhiyhu/CIDER", "data/pancreas.RData")$pancreas
    cells <- data@meta.data
    list(x = seurat_pcs(data@assays$RNA@counts), truth = cells$Group, batch = cells$Batch)
  },
  jurkat_293t = function(site) {
    data <- site$read("immunogenomics/harmony", "data/cell_lines.RData")$cell_lines
    list(x = data$scaled_pcs, truth = data$meta_data$cell_type, batch = data$meta_data$dataset)
  },
  kang_both = function(site) {
    data <- site$read("Wang-Cankun/iris3api", "data/ifnb_2800.rda")$ifnb_2800
    list(x = seurat_pcs(data$expr), truth = data$meta$cell_type, batch = data$meta$sample)
  },
  kolodziejczyk_mesc = function(site) {
    data <- formats$unpack_experiment(site$read("SydneyBioX/scMerge", "data/example_sce.rda")[[1]])
    list(x = log_pcs(data$logcounts), truth = data$cellTypes, batch = data$samples)
  },
  pbmc_chemistries = function(site) {
    read <- function(path) site$read("immunogenomics/symphony", path)[[1]]
    cells <- read("data/pbmcs_meta_small.rda")
    values <- read("data/pbmcs_exprs_small.rda")
    list(x = log_pcs(values), truth = cells$cell_type, batch = cells$donor)
  },
  tian_protocols = function(site) {
    runs <- c("sc_celseq2", "sc_dropseq", "sc_celseq2_5cl_p1")
    read <- function(run, part) {
      site$read("LuyiTian/sc_mixology", paste0("data/csv/", run, ".", part, ".csv.gz"))
    }
    counts <- lapply(runs, read, "count")
    genes <- Reduce(intersect, lapply(counts, rownames))
    cells <- lapply(runs, function(run) {
      read(run, "metadata")[c("cell_line_demuxlet", "demuxlet_cls")]
    })
    cells <- do.call(rbind, cells)
    list(
      x = seurat_pcs(do.call(cbind, lapply(counts, function(table) table[genes, ]))),
      truth = replace(cells$cell_line_demuxlet, cells$demuxlet_cls != "SNG", NA),
      batch = rep(runs, lengths(counts))
    )
  },
  wang_prefrontal = function(site) {
    data <- site$read("zhengli09/BASS-Analysis", "data/starmap_mpfc.RData")
    types <- lapply(data$starmap_info, `[[`, "c")
    x <- seurat_pcs(do.call(cbind, data$starmap_cnts))
    list(x = x, truth = unlist(types), batch = rep(names(types), lengths(types)))
  }
)

# The copies behind the published figures have five significant digits, but for these.
unrounded <- c(
  "pbmc3k",
  "tabula_muris_facs_subset",
  "zheng_sorted_pbmc",
  "zhengmix8eq",
  "jurkat_293t"
)

suites <- lapply(list(cells = cells, batches = batches), steps$rounded, 5, except = unrounded)
