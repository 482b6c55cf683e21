checksums <- function(files) unname(tools::md5sum(files))

files_in <- function(folder) list.files(folder, recursive = TRUE, full.names = TRUE)

python <- downloads$readers$python

# Debian's SciPy is for the system's Python, which may not be the first on the path.
local_scipy <- function(frame = parent.frame()) {
  has_scipy <- function(program) {
    withr::with_envvar(c(ACDC_PYTHON = program), python$has_module("scipy.io"))
  }
  program <- Find(has_scipy, c(Sys.getenv("ACDC_PYTHON", "python3"), "/usr/bin/python3"))
  testthat::skip_if(is.null(program), "SciPy is not installed")
  withr::local_envvar(ACDC_PYTHON = program, .local_envir = frame)
}

# A MATLAB file with one array, which is zero but for one `value` at `index`.
write_matlab <- function(path, name, sizes, index, value, type = "uint8", compress = TRUE) {
  program <- glue::glue(
    "import sys, numpy, scipy.io
    x = numpy.zeros([{toString(sizes)}], '{type}')
    x[{toString(index - 1)}] = {value}
    arrays = dict(note='text', {name}=x)
    scipy.io.savemat(sys.argv[1], arrays, appendmat=False, do_compression={as.integer(compress)})"
  )
  python$run_python("-", path, input = program)
}

test_that("the GvHD download copies every file exactly, and only those that are missing", {
  originals <- shared_file("gvhd")
  folder <- downloads$download_gvhd(withr::local_tempdir(), as_url(originals))
  expect_length(files_in(folder), 24)
  expect_identical(checksums(files_in(folder)), checksums(files_in(originals)))

  writeLines("mine", file.path(folder, "labels1.csv"))
  unlink(file.path(folder, "labels2.csv"))
  downloads$download_gvhd(folder, as_url(originals))
  expect_identical(readLines(file.path(folder, "labels1.csv")), "mine")
  expect_identical(checksums(files_in(folder))[-1], checksums(files_in(originals))[-1])
})

test_that("a folder that has the data is left alone", {
  folder <- shared_file()
  before <- file.info(files_in(folder))[c("size", "mtime")]
  nowhere <- as_url(withr::local_tempdir())
  for (name in paste0("download_", c("signatures", "images", "tabula_muris", "cytof"))) {
    paths <- expect_invisible(downloads[[name]](folder, nowhere))
    expect_true(length(paths) > 0 && all(file.exists(paths)))
  }
  expect_identical(file.info(files_in(folder))[c("size", "mtime")], before)
})

test_that("bad arguments, missing files and wrong files are refused, and leave nothing", {
  local_scipy()
  folder <- withr::local_tempdir()
  mirror <- withr::local_tempdir()
  for (name in setdiff(ls(downloads, pattern = "^download_"), "download_tabula_muris")) {
    expect_error(downloads[[name]](folder, as_url(mirror)), "Could not download file://")
  }
  for (name in ls(downloads, pattern = "^download_")) {
    expect_error(downloads[[name]](1, as_url(mirror)), "`folder`")
    expect_error(downloads[[name]](folder, NA_character_), "`from`")
  }
  page <- c("<html>", "Not found", "</html>")
  writeLines(page, file.path(mirror, "sample1.csv"))
  expect_error(downloads$download_gvhd(folder, as_url(mirror)), "sample1.csv does not have the")

  write_half <- function(content, path) {
    writeLines(content, path)
    stop("The disk is full.")
  }
  expect_error(downloads$build(file.path(folder, "a.txt"), "half", write_half), "disk is full")
  expect_length(files_in(folder), 0)
})

test_that("the signatures are rebuilt from their sources' layouts", {
  ours <- function(name) utils::read.delim(shared_file("signatures", name), check.names = FALSE)
  mirror <- withr::local_tempdir()
  put <- function(table, ...) {
    utils::write.table(table, mirrored(mirror, ...), quote = FALSE, sep = "\t", row.names = FALSE)
  }
  simulation <- function(table, name) {
    put(table, "nguyenston/StareNMF.jl", "synthetic-data-2023", name)
  }
  simulation(
    stats::setNames(cbind(0:95, ours("sim_breast600_perturbed.tsv")[-1]), c("", 0:599)),
    "synthetic-600-breast-custom-seed-1-perturbed-0.0025.tsv"
  )
  v2 <- ours("cosmic_v2.tsv")
  v2 <- stats::setNames(v2[order(v2$type), ], c("Somatic Mutation Type", paste("Signature", 1:30)))
  simulation(v2, "alexandrov2015_signatures.tsv")
  pcawg <- ours("pcawg_breast_adenoca_198.tsv")
  names(pcawg)[1] <- ""
  put(
    pcawg,
    "TARPS-group/BayesPowerNMF",
    "WGS_PCAWG.96.Breast-AdenoCA_ALT/synthetic_data/Breast-AdenoCA_original_counts.tsv"
  )
  cosmic <- shared_file("catalogues", "COSMIC_v3.4_SBS_GRCh37.txt")
  place <- "SigProfilerAssignment/data/Reference_Signatures/GRCh37"
  copy <- mirrored(mirror, "AlexandrovLab/SigProfilerAssignment", place, basename(cosmic))
  file.copy(cosmic, copy)

  paths <- downloads$download_signatures(withr::local_tempdir(), as_url(mirror))
  originals <- shared_file(basename(dirname(paths)), basename(paths))
  expect_identical(checksums(paths[-2]), checksums(originals[-2]))
  expect_equal(utils::read.delim(paths[2]), utils::read.delim(originals[2]))

  rebuild <- function(table) {
    simulation(table, "alexandrov2015_signatures.tsv")
    unlink(paths[2])
    utils::read.delim(downloads$download_signatures(dirname(dirname(paths[2])), as_url(mirror))[2])
  }
  halves <- data.frame(change = substr(v2[[1]], 3, 5), context = gsub("\\[|>.\\]", "", v2[[1]]))
  expect_equal(rebuild(cbind(halves, v2)), utils::read.delim(originals[2]))
  expect_error(rebuild(v2[-1, ]), "not the 96 mutation types")
  expect_error(rebuild(v2[-3]), "lacks Signature 2")
})

test_that("MATLAB files are read, compressed or not", {
  local_scipy()
  file <- withr::local_tempfile()
  read <- function() downloads$readers$matlab_array(file, "x")
  stored <- function(value, ...) {
    write_matlab(file, "x", c(2, 3, 5), c(2, 1, 4), value, ...)
    read()
  }
  cube <- function(value) replace(array(0, c(2, 3, 5)), cbind(2, 1, 4), value)
  for (compress in c(FALSE, TRUE)) {
    expect_identical(stored("1 / 7", "double", compress), cube(1 / 7))
  }
  expect_identical(stored(200, "uint8"), cube(200))
  expect_identical(stored(-2, "int64"), cube(-2))
  expect_identical(stored(2^31 + 1, "uint32"), cube(2^31 + 1))
  writeBin(readBin(file, "raw", file.size(file) - 9), file)
  expect_error(read(), "could not read bytes")
  expect_error(stored("1j", "complex"), "complex")
  writeLines(rep("Not found", 20), file)
  expect_error(read(), "Unknown mat file type")
})

test_that("a missing SciPy is named before anything is downloaded", {
  folder <- withr::local_tempdir()
  withr::local_envvar(ACDC_PYTHON = file.path(folder, "absent"))
  expect_error(downloads$download_images(folder, as_url(folder)), "pip install scipy")
  expect_error(downloads$download_urban(folder, as_url(folder)), "pip install scipy")
})

test_that("a reader says what is wrong with its file", {
  file <- withr::local_tempfile(lines = c("Somatic Mutation Type\tSignature 1", "A[C>A]A\t1"))
  refusal <- function(code) writeLines(tryCatch(code, error = conditionMessage))
  readers <- downloads$readers
  expect_snapshot(cran = TRUE, {
    refusal(readers$cosmic_v2(file, 1:3))
    refusal(readers$cosmic_v2(file, 1))
    refusal(readers$mutation_table(file, 198))
    refusal(readers$cell_types(file))
  })
})

test_that("images become pixels by bands, with the pixels in column-major order", {
  local_scipy()
  mirror <- withr::local_tempdir()
  samson <- mirrored(mirror, "gaetanosettembre/data_unmixing", "Datasets/Samson/Samson.mat")
  urban <- mirrored(mirror, "sxt1996/HYDICE", "HYDICE-urban.mat")
  write_matlab(samson, "V", c(156, 95^2), c(7, 100), 1)
  write_matlab(urban, "data", c(80, 100, 175), c(2, 3, 4), "60 / 592", "double")
  images <- lapply(downloads$download_images(withr::local_tempdir(), as_url(mirror)), readRDS)
  lit <- function(image) c(which(image$x > 0, arr.ind = TRUE), max(image$x), dim(image$x))
  expect_equal(lit(images[[1]]), c(100, 7, 1, 9025, 156))
  expect_equal(lit(images[[2]]), c(162, 4, 60, 8000, 175))
  expect_identical(images[[2]][c("height", "width")], list(height = 80L, width = 100L))

  write_matlab(samson, "V", c(3, 3), c(1, 1), 0)
  expect_error(downloads$download_images(withr::local_tempdir(), as_url(mirror)), "not 95 by 95")
  expect_error(downloads$readers$urban_crop(samson), "no array named data")
})

test_that("the whole of Urban is read from bands by pixels", {
  local_scipy()
  mirror <- withr::local_tempdir()
  path <- "hyperspectral-unmixing-datasets/urban/Urban_R162.mat"
  urban <- mirrored(mirror, "nguyenston/StareNMF.jl", path)
  write_matlab(urban, "Y", c(162, 307^2), c(5, 400), 200)
  image <- readRDS(downloads$download_urban(withr::local_tempdir(), as_url(mirror)))
  expect_equal(c(dim(image$x), image$height, image$width), c(307^2, 162, 307, 307))
  expect_equal(c(image$x[400, 5], sum(image$x)), c(200, 200))
})

test_that("the CyTOF events keep their gates, and lose the other columns", {
  mirror <- withr::local_tempdir()
  file <- mirrored(mirror, "claradrachmann/cyDefine", "data/example_reference.rda")
  markers <- colnames(readRDS(shared_file("suite", "panels", "himc_pbmc.rds"))$x)
  gates <- rep(1:3, 7000)
  example_reference <- data.frame(id = seq_along(gates), celltype = letters[gates], CD45 = 1)
  example_reference[rev(markers)] <- gates
  save(example_reference, file = file, compress = FALSE)
  panel <- readRDS(downloads$download_cytof(withr::local_tempdir(), as_url(mirror)))
  expect_identical(dimnames(panel$x), list(NULL, markers))
  expect_length(panel$truth, 20000)
  expect_identical(panel$truth, letters[panel$x[, "CLA"]])

  example_reference$CD3 <- NULL
  save(example_reference, file = file, compress = FALSE)
  expect_error(downloads$download_cytof(withr::local_tempdir(), as_url(mirror)), "column CD3")
})

test_that("a missing hdf5r is named", {
  join_extracts <- downloads$join_extracts
  environment(join_extracts) <- list2env(list(requireNamespace = function(...) FALSE))
  expect_error(join_extracts(as_url(withr::local_tempdir())), "needs hdf5r")
})

test_that("the whole atlas keeps the labelled cells of every tissue, without spike-ins", {
  skip_if(Sys.which("zip") == "", "zip is not installed")
  counts <- mock_counts(6)
  mirror <- withr::local_tempdir()
  withr::with_dir(mirror, {
    dir.create("FACS")
    utils::write.csv(rbind(counts[, 1:3], "ERCC-00002" = 9), "FACS/Fat-counts.csv")
    utils::write.csv(counts[40:1, 4:6], "FACS/Lung-counts.csv", quote = FALSE)
    utils::zip("FACS.zip", "FACS", flags = "-rq", zip = "zip")
    file.rename("FACS.zip", "10700143")
    types <- c("e", "d", "", "b", "a")
    labels <- data.frame(cell = colnames(counts)[5:1], cell_ontology_class = types)
    utils::write.csv(labels, "13088129")
  })
  atlas <- readRDS(downloads$download_tabula_muris_atlas(withr::local_tempdir(), as_url(mirror)))
  expect_s4_class(atlas$counts, "dgCMatrix")
  expect_equal(as.matrix(atlas$counts), counts[, c(1, 2, 4, 5)])
  expect_identical(atlas$cell_type, factor(c("a", "b", "d", "e")))

  archive <- file.path(mirror, "10700143")
  in_blocks <- downloads$readers$facs_table(archive, "FACS/Fat-counts.csv", colnames(counts), 8)
  expect_equal(as.matrix(in_blocks), counts[, 1:3])
})

test_that("the interferon study keeps its counts and samples", {
  mirror <- withr::local_tempdir()
  file <- mirrored(mirror, "Wang-Cankun/iris3api", "data/ifnb_2800.rda")
  download <- function(sample) {
    ifnb_2800 <- list(expr = mock_counts(4), meta = data.frame(sample))
    save(ifnb_2800, file = file)
    readRDS(downloads$download_interferon(withr::local_tempdir(), as_url(mirror)))
  }
  study <- download(gl(2, 2, labels = c("CTRL", "STIM")))
  expect_identical(as.matrix(study$counts), mock_counts(4))
  expect_identical(study$sample, rep(c("CTRL", "STIM"), each = 2))
  expect_error(download("CTRL"), "each cell's sample")
})
