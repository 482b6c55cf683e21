# Tests the one download that needs hdf5r. That package brings a system library, so it is not in
# Suggests, where `R CMD check` would demand it of everyone.
library(testthat)
local_edition(3)
source("tests/testthat/helper-scripts.R")

test_that("the Tabula Muris extracts give back their counts, with no cell twice", {
  counts <- mock_counts(8)
  per_million <- 1e6 * prop.table(counts, 2)
  mirror <- withr::local_tempdir()
  loom_of <- function(tissue) {
    name <- paste0("data/subsamples/Tabula_muris_2018_FACS_", tissue, ".loom")
    mirrored(mirror, "northstaratlas/atlas_landmarks", name)
  }
  write_loom <- function(tissue, cells) {
    store <- hdf5r::H5File$new(loom_of(tissue), mode = "w")
    store$create_dataset("matrix", t(per_million[, cells]), hdf5r::h5types$H5T_IEEE_F32LE)
    rows <- store$create_group("row_attrs")
    rows[["GeneName"]] <- rownames(counts)
    columns <- store$create_group("col_attrs")
    columns[["CellType"]] <- letters[cells]
    store$close_all()
  }
  write_loom("aorta", 1:2)
  write_loom("kidney", 3:4)
  file.copy(loom_of("aorta"), sapply(setdiff(downloads$loom_tissues, "kidney")[-1], loom_of))
  tabulamuris <- as.data.frame(rbind("ERCC-1" = 0.3, per_million[40:1, 3:8]))
  save(tabulamuris, file = mirrored(mirror, "hemberg-lab/scfind", "data/tabulamuris.RData"))
  annotation <- "00_data_ingest/03_tissue_annotation_csv/Kidney_facs_annotation.csv"
  utils::write.csv(
    data.frame(cell = colnames(counts)[7:3], cell_ontology_class = c(NA, letters[6:3])),
    mirrored(mirror, "czbiohub-sf/tabula-muris", annotation)
  )

  atlas <- readRDS(downloads$download_tabula_muris(withr::local_tempdir(), as_url(mirror)))
  cells <- c(rep(1:2, 7), 3:4, rep(1:2, 10), 5:6)
  expect_s4_class(atlas$counts, "dgCMatrix")
  expect_equal(unname(as.matrix(atlas$counts)), unname(counts[, cells]), tolerance = 0)
  expect_identical(rownames(atlas$counts), rownames(counts))
  expect_identical(anyDuplicated(colnames(atlas$counts)), 0L)
  expect_identical(atlas$cell_type, factor(letters[cells]))
  expect_identical(which(atlas$tissue == "kidney"), which(cells > 2))

  expect_error(downloads$readers$recover_counts(log1p(counts)), "not scaled counts")
  writeLines("Not found", loom_of("aorta"))
  expect_error(
    downloads$download_tabula_muris(withr::local_tempdir(), as_url(mirror)),
    "aorta.loom does not have the expected layout: it is not a loom file"
  )
})
