builder <- new.env(parent = globalenv())
sys.source(system.file("benchmarks", "build-suites.R", package = "acdcselect"), builder, TRUE)

# Where a mirror holds a file behind a suite.
suite_source <- function(mirror, ...) {
  path <- builder$downloads$pinned(mirror, ...)
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  path
}

# A mirror of one DLBCL sample, which has an event for each of `values`.
local_dlbcl_mirror <- function(values, gates, frame = parent.frame()) {
  mirror <- withr::local_tempdir(.local_envir = frame)
  put <- function(lines, path) {
    writeLines(as.character(lines), suite_source(mirror, "VCCRI/FlowGrid_compare", path))
  }
  put(c("FL1\tFL2", paste0(values, "\t", 7)), "data/Lymph_005_data.csv")
  put(gates, "label/Lymph_005_label.csv")
  mirror
}

build_from <- function(mirror, folder, ...) {
  from <- as_url(mirror) # nolint: object_usage_linter. From helper-scripts.R.
  suppressMessages(builder$build_suites(folder, c(...), from))
}

test_that("a set is built once, and a missing file is reported while the others go on", {
  folder <- withr::local_tempdir()
  withr::local_envvar(ACDC_MIRROR = as_url(local_dlbcl_mirror(1:3, c(2, 0, 1))))
  said <- capture_messages(expect_error(
    builder$main(c(folder, "flowcap_dlbcl_01", "flowcap_dlbcl_05")),
    "Could not build 1 of the sets"
  ))
  expect_match(said[3], "flow/flowcap_dlbcl_01 failed: Could not download file://.*Lymph_001")
  expect_identical(list.files(folder, recursive = TRUE), "suite/flow/flowcap_dlbcl_05.rds")
  expect_identical(
    readRDS(file.path(folder, "suite", "flow", "flowcap_dlbcl_05.rds")),
    list(x = cbind(FL1 = c(1, 2, 3), FL2 = 7), truth = c("2", NA, "1"))
  )
  expect_length(build_from(withr::local_tempdir(), folder, "flowcap_dlbcl_05"), 0)
})

test_that("a long sample is cut to 20,000 events, which keep their order and their gates", {
  folder <- withr::local_tempdir()
  expect_length(build_from(local_dlbcl_mirror(1:21000, 1:21000), folder, "flowcap_dlbcl_05"), 0)
  set <- readRDS(file.path(folder, "suite", "flow", "flowcap_dlbcl_05.rds"))
  expect_equal(set$x[, "FL1"], sort(withr::with_seed(1, sample.int(21000, 20000))))
  expect_equal(as.numeric(set$truth), set$x[, "FL1"])
})

test_that("a set with bad values or too few labels is not written", {
  folder <- withr::local_tempdir()
  failure <- function(...) build_from(local_dlbcl_mirror(...), folder, "flowcap_dlbcl_05")
  expect_match(failure(c(1, NA), 1:2), "not numbers")
  expect_match(failure(1:3, 1:2), "one label for each")
  expect_length(list.files(folder, recursive = TRUE), 0)
})

test_that("a missing Python is named with its remedy", {
  folder <- withr::local_tempdir()
  withr::local_envvar(ACDC_PYTHON = file.path(folder, "absent"))
  expect_match(build_from(folder, folder, "flowsom_68983"), "pip install numpy flowio")
})

test_that("unknown names and bad arguments are refused before anything is built", {
  folder <- withr::local_tempdir()
  mirror <- local_dlbcl_mirror(1:3, 1:3)
  expect_error(build_from(mirror, folder, "flow", "flwo"), "No suite or set is named flwo")
  expect_error(build_from(mirror, folder, 1), "`wanted`")
  expect_error(build_from(mirror, NA, "flow"), "`folder`")
  expect_error(builder$main(character()), "Usage")
  expect_length(list.files(folder), 0)
})

test_that("DATA.md names every set that can be built", {
  page <- readLines(system.file("benchmarks", "DATA.md", package = "acdcselect"))
  sets <- builder$choose_sets(character())$name
  expect_length(unique(sets), 73)
  expect_identical(setdiff(sets, unlist(strsplit(page, "`", fixed = TRUE))), character())
})
