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
  commit <- builder$downloads$commits[["VCCRI/FlowGrid_compare"]]
  expect_identical(
    readRDS(file.path(folder, "suite", "flow", "flowcap_dlbcl_05.rds")),
    list(
      x = cbind(FL1 = c(1, 2, 3), FL2 = 7),
      truth = c("2", NA, "1"),
      source = file.path(
        "VCCRI/FlowGrid_compare",
        commit,
        c("data/Lymph_005_data.csv", "label/Lymph_005_label.csv")
      )
    )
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

# Builds one set from a mirror of files, each given as a repository, a path and its lines.
built_from_lines <- function(name, ...) {
  mirror <- withr::local_tempdir()
  for (file in list(...)) {
    writeLines(file[[3]], suite_source(mirror, file[[1]], file[[2]]))
  }
  folder <- withr::local_tempdir()
  testthat::expect_length(build_from(mirror, folder, name), 0)
  readRDS(list.files(folder, recursive = TRUE, full.names = TRUE))
}

test_that("a table loses its incomplete rows with their labels, and names only its own source", {
  path <- "src/main/resources/datasets/real-world/zoo.arff"
  lines <- c("@attribute a integer [0, 1]", "@DATA", "1, 2, 7", "?, 3, 8", "% note", "4, 5, 9")
  built_from_lines("iris")
  set <- built_from_lines("zoo", list("deric/clustering-benchmark", path, lines))
  expect_identical(set[1:2], list(x = cbind(V1 = c(1, 4), V2 = c(2, 5)), truth = c("7", "9")))
  expect_length(set$source, 1)
  expect_match(set$source, paste0("^deric/clustering-benchmark/[0-9a-f]{40}/", path, "$"))
})

test_that("a survey keeps its items and the people who answered them all", {
  answers <- rbind(paste0("Q", 1:11), c(1:10, 0), c(0, 2:11), c(1:9, -1, 5), 11:1)
  lines <- apply(answers, 1, paste, collapse = "\t")
  set <- built_from_lines("self_esteem", list("haghish/openpsychometrics", "RSE/data.csv", lines))
  expect_equal(unname(set$x), rbind(1:10, 11:2))
  expect_identical(set$truth, 1)
})

test_that("counts and signatures agree on the order of mutation types", {
  types <- builder$downloads$readers$mutation_types
  file <- function(name, ...) {
    path <- paste0("SBS/input/Moderate/ground.truth.syn.", name)
    list("Rozen-Lab/Liu_et_al_Sup_Files", path, c(...))
  }
  set <- built_from_lines(
    "liu_sbs_moderate",
    file("catalog.tsv", "MutationType\tS.1", sort(paste0(types, "\t", 1:96))),
    file("sigs.csv", "Mutation type,SBS1", paste0(types, ",", 1:96))
  )
  expect_identical(set$x["S.1", ], stats::setNames(1:96, types))
  expect_equal(set$truth["SBS1", ], set$x["S.1", ] / sum(1:96))
})

test_that("a set of lines has its own folder, a bare formula, and its package as its source", {
  skip_if_not_installed("MASS")
  folder <- withr::local_tempdir()
  expect_length(build_from(folder, folder, "whiteside"), 0)
  set <- readRDS(file.path(folder, "regression", "whiteside.rds"))
  expect_named(set$data, c("Gas", "Temp"))
  expect_identical(environment(set$formula), globalenv())
  expect_match(set$source, "^R package MASS [0-9.]+: whiteside$")
})

test_that("batches of markers are drawn evenly, and keep their gates", {
  files <- lapply(1:16, function(i) {
    file <- function(part, lines) {
      list("KlugerLab/deepcytof", paste0("Data/MultiCenter_16sample/", part, i, ".csv"), lines)
    }
    gates <- seq_len(1250 + i) %% 3
    list(file("sample", paste0(5 * sinh(gates), ",", 5 * sinh(i))), file("labels", paste(gates)))
  })
  set <- do.call(built_from_lines, c("multicenter_16", do.call(c, files)))
  expect_identical(set$batch, paste(rep(1:16, each = 1250)))
  expect_equal(set$x[, 2], as.numeric(set$batch))
  expect_identical(set$truth, c(NA, "1", "2")[set$x[, 1] + 1])
  expect_identical(set$kind, "panels")
})

test_that("another file is copied whole, unless it has the wrong size", {
  mirror <- withr::local_tempdir()
  folder <- withr::local_tempdir()
  original <- suite_source(mirror, "TARPS-group/BayesPowerNMF", "data/WGS_PCAWG.96.csv")
  utils::write.csv(matrix(0, 95, 2781), original)
  expect_match(build_from(mirror, folder, "pcawg"), "not 96 rows")
  utils::write.csv(matrix(0, 96, 2781), original)
  expect_length(build_from(mirror, folder, "pcawg"), 0)
  copy <- file.path(folder, "catalogues", "WGS_PCAWG.96.csv")
  expect_identical(readLines(copy), readLines(original))
})

test_that("DATA.md lists exactly the sets that have recipes, and counts them", {
  page <- readLines(system.file("benchmarks", "DATA.md", package = "acdcselect"))
  tables <- split(page, cumsum(page == ""))
  rows <- unlist(Filter(function(lines) any(startsWith(lines, "| Set |")), tables))
  first_cells <- sub("^[|]([^|]*).*", "\\1", rows)
  listed <- gsub("`", "", unlist(regmatches(first_cells, gregexpr("`[^`]+`", first_cells))))
  sets <- builder$choose_sets(character())
  expect_identical(sort(unname(listed)), sort(sets$name))
  expect_identical(anyDuplicated(c(sets$name, unique(sets$suite))), 0L)
  expect_match(page, paste("all", sum(sets$suite != "files"), "sets"), all = FALSE)
})
