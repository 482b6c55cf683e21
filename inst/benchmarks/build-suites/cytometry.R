# Recipes for the cytometry suites. Tables are events by markers.

# The events, or a random 20,000 of them in their own order.
events <- function(x, truth, ungated = NULL) {
  stopifnot("It does not have one label for each event." = length(truth) == nrow(x))
  rows <- sort(withr::with_seed(1, sample.int(nrow(x), min(nrow(x), 20000))))
  list(x = x[rows, ], truth = replace(as.character(truth), truth %in% ungated, NA)[rows])
}

hipc <- function(donor) {
  function(site) {
    data <- site$read("cran/CytOpT", "data/HIPC_Stanford.RData")
    name <- paste0("HIPC_Stanford_", donor, "_1A")
    events(data[[name]], data[[paste0(name, "_labels")]])
  }
}

dlbcl <- function(number) {
  function(site) {
    read <- function(part, ...) {
      site$read("VCCRI/FlowGrid_compare", sprintf("%s/Lymph_%03d_%1$s.csv", part, number), ...)
    }
    events(read("data", sep = "\t"), read("label", header = FALSE)$V1, ungated = 0)
  }
}

gvhd <- function(number) {
  function(site) {
    read <- function(part, ...) {
      site$read("KlugerLab/deepcytof", paste0("Data/FlowCAP-I/GvHD/", part, number, ".csv"), ...)
    }
    gates <- read("labels", header = FALSE)$V1
    x <- read("sample")[paste0("FL", 1:4, ".H")]
    list(x = x, truth = replace(gates, gates == 0, NA))
  }
}

adt_samples <- function(site, samples) {
  cells <- site$read("yezhengSTAT/ADTnorm", "data/cell_x_feature.rda")$cell_x_feature
  counts <- site$read("yezhengSTAT/ADTnorm", "data/cell_x_adt.rda")$cell_x_adt
  # Only T cells take their finer gate.
  is_t_cell <- cells$cell_type_l1 %in% c("CD4 T", "CD8 T")
  gates <- ifelse(is_t_cell, as.character(cells$cell_type_l2), as.character(cells$cell_type_l1))
  batch <- factor(cells$sample, samples)
  rows <- order(batch, na.last = NA)
  list(x = asinh(counts[rows, ] / 5), truth = gates[rows], batch = batch[rows])
}

# A random `size` events of each batch, in their own order.
even_batches <- function(x, truth, batch, size, ungated = NULL) {
  rows <- withr::with_seed(1, lapply(split(seq_along(batch), batch), sample, size))
  rows <- sort(unlist(rows))
  c(events(x[rows, ], truth[rows], ungated), list(batch = batch[rows], kind = "panels"))
}

marrow_gates <- c(
  paste(c("CD11b-", "CD11bhi", "CD11bmid"), "Monocyte"),
  c("CMP", "GMP", "HSC", "MEP", "MPP", "NK", "Plasma cell", "Plasmacytoid DC"),
  c("Pre-B I", "Pre-B II", "Immature B", "Mature CD38lo B", "Mature CD38mid B"),
  c("Mature CD4+ T", "Mature CD8+ T", "Naive CD4+ T", "Naive CD8+ T")
)

panels <- list(
  adt_10x_pbmc = function(site) {
    data <- adt_samples(site, "10X_pbmc_10k_sample1")
    events(data$x, data$truth, ungated = "undefined")
  },
  bendall_bmmc = function(site) {
    files <- paste0("Marrow1_01_Basal1_Marrow1_Basal1_", marrow_gates, ".fcs")
    tables <- lapply(files, function(file) site$read("asampat3090/229-project", file))
    data <- do.call(rbind, tables)
    gates <- rep(marrow_gates, vapply(tables, nrow, 1L))
    # An event in two gates is kept once, without a label.
    gates[data$EventNum %in% data$EventNum[duplicated(data$EventNum)]] <- NA
    rows <- match(sort(unique(data$EventNum)), data$EventNum)
    markers <- paste0("CD", c(45, "45RA", 19, "11b", 4, 8, 34, 20, 33, 123, 38, 90, 3))
    # Of the five channels of CD3, this keeps the sum.
    names(data) <- sub("^(110_114|1[2-9].|115)-", "", names(data))
    events(asinh(data[rows, markers] / 5), gates[rows])
  },
  flowsom_68983 = function(site) {
    data <- site$read("SofieVG/FlowSOM", "inst/extdata/68983.fcs")
    gates <- site$read("SofieVG/FlowSOM", "inst/extdata/gatingResult.csv", header = FALSE)$V1
    markers <- c("CD8", "TCRyd", "TCRb", "NK1/1", "CD4", "CD19", "CD3")
    events(asinh(data[markers] / 150), gates, ungated = "Unlabeled")
  },
  himc_pbmc = function(site) readRDS(downloads$download_cytof(withr::local_tempdir(), site$from)),
  hipc_1228 = hipc(1228),
  hipc_1369 = hipc(1369),
  levine32_balanced = function(site) {
    path <- "inst/extdata/Levine_32dim_sce_sub.qs2"
    data <- formats$unpack_experiment(site$read("phipsonlab/SuperCellCyto", path))
    # The rows around the markers are time, length, DNA, viability and bookkeeping.
    events(asinh(t(data$counts[5:36, ]) / 5), data$population, ungated = "unassigned")
  }
)

numbered <- function(recipe, name, numbers) {
  stats::setNames(lapply(numbers, recipe), sprintf(name, numbers))
}

flow <- c(
  numbered(dlbcl, "flowcap_dlbcl_%02d", c(1, 5, 10, 15, 20, 25, 30)),
  numbered(gvhd, "gvhd%d", c(1, 3, 5, 7, 9, 11)),
  seaflow_scope19 = function(site) {
    path <- "tests/testdata/grid/SCOPE_19_vct/2016-08-08T19-00-00+00-00.1H.vct.parquet"
    data <- site$read("seaflow-uw/popcycle", path)
    # The particles that pass the instrument's middle filter for focus.
    data <- data[as.logical(data$q50), ]
    events(log10(data[c("fsc_small", "pe", "chl_small")]), data$pop_q50, ungated = "unknown")
  }
)

batches <- list(
  adt_five_studies = function(site) {
    samples <- c(
      "10X_pbmc_5k_v3_sample1",
      "stuart_2019_sample1",
      "granja_2019_pbmc_D4T2",
      "hao_2020_P1_0",
      "kotliarov_2020_209"
    )
    data <- adt_samples(site, samples)
    even_batches(data$x, data$truth, data$batch, 2000, ungated = "undefined")
  },
  bodenmiller_stimulated = function(site) {
    read <- function(part) site$cran("bodenmiller", paste0("untreated", part, ".rda"))
    cells <- read("Annots")
    even_batches(cbind(read("PhenoMat"), read("FuncMat")), cells$Cells, cells$Treatment, 4000)
  },
  multicenter_16 = function(site) {
    read <- function(part) {
      paths <- paste0("Data/MultiCenter_16sample/", part, 1:16, ".csv")
      lapply(paths, function(path) {
        as.matrix(site$read("KlugerLab/deepcytof", path, header = FALSE))
      })
    }
    gates <- read("labels")
    x <- asinh(do.call(rbind, read("sample")) / 5)
    even_batches(x, unlist(gates), rep(1:16, lengths(gates)), 1250, ungated = 0)
  }
)

suites <- list(panels = panels, flow = flow, batches = steps$rounded(batches, 6))
