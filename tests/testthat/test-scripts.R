load_script <- function(name) {
  script <- new.env(parent = globalenv())
  sys.source(system.file("scripts", name, package = "acdcselect"), script)
  script
}

test_that("the GvHD download copies every file exactly", {
  originals <- normalizePath(shared_file("gvhd"))
  folder <- load_script("download-gvhd.R")$download_gvhd(
    withr::local_tempdir(),
    paste0("file://", originals)
  )
  checksums <- function(folder) unname(tools::md5sum(list.files(folder, full.names = TRUE)))
  expect_length(checksums(folder), 24)
  expect_identical(checksums(folder), checksums(originals))
})

test_that("the paper's Tabula Muris design runs at a small size", {
  skip_if_not_installed("Seurat")
  atlas <- shared_file("single-cell", "tabula_muris_facs_subset.rds")
  run_design <- load_script("tabula-muris.R")$run_design
  folder <- withr::local_tempdir()
  scores <- suppressMessages(run_design(
    atlas,
    folder,
    types = 3,
    cells = 60,
    draws = 1,
    replicates = 10
  ))
  expect_identical(scores$method, c("acdc", "elbow", "gap", "silhouette", "seurat"))
  expect_gt(scores$ari[1], 0.4)
  expect_error(run_design(atlas, folder), "500 cells")
})
