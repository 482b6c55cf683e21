test_that("the paper's Tabula Muris design runs at a small size", {
  skip_if_not_installed("Seurat")
  atlas <- shared_file("single-cell", "tabula_muris_facs_subset.rds")
  script <- load_script("tabula-muris.R")
  run_design <- script$run_design
  folder <- withr::local_tempdir()
  scores <- suppressMessages(run_design(
    atlas,
    folder,
    types = 3,
    cells = 60,
    draws = 1,
    replicates = 10
  ))
  expect_named(scores, c("set", "method", "types", "error", "ari", "ami"))
  expect_identical(
    scores$method,
    c(
      "acdc",
      "acdc, paper's recipe",
      "elbow",
      "gap",
      "silhouette",
      "seurat",
      "sc3 (our implementation)"
    )
  )
  expect_gt(min(scores$ari[c(1, 7)]), 0.4)

  object <- readRDS(list.files(folder, "^cells-", full.names = TRUE))
  paper_fit <- choose_quietly(object, preset = "paper")
  choices <- acdc_compare(paper_fit, c("elbow", "paper_gap", "silhouette"), seed = 1)
  expect_equal(scores$error[2:5], choices$k - 3)

  script$write_results(scores, folder)
  expect_equal(utils::read.csv(file.path(folder, "scores.csv")), scores)
  expect_identical(nrow(utils::read.csv(file.path(folder, "paired-tests.csv"))), 18L)

  expect_error(run_design(atlas, folder), "500 cells")
  expect_error(run_design(folder, folder), "`atlas_file`")
  for (name in c("types", "cells", "draws", "replicates", "seed")) {
    bad <- stats::setNames(list(2.5), name)
    expect_error(do.call(run_design, c(list(atlas, folder), bad)), paste0("`", name, "`"))
  }
})

test_that("the paired tests match sets by name, and agree with t.test()", {
  paired_tests <- load_script("tabula-muris.R")$paired_tests
  ours <- data.frame(set = 1:5, method = "acdc", error = c(0, -1, 2, 0, 1), ari = 5:9 / 10, ami = 1)
  theirs <- data.frame(set = 1:5, method = "b", error = c(3, -4, 2, 1, 6), ari = 0.4, ami = 0.7)
  tests <- paired_tests(rbind(ours, theirs[c(4, 2, 1, 3), ]))
  expect_identical(tests$measure, c("absolute_error", "ari", "ami"))
  expect_identical(tests$sets, rep(4L, 3))
  by_hand <- function(a, b) {
    test <- stats::t.test(a[1:4], b[1:4], paired = TRUE)
    unname(c(test$estimate, test$conf.int, test$p.value))
  }
  row <- function(tests, i) unname(unlist(tests[i, c("difference", "lower", "upper", "p")]))
  expect_equal(row(tests, 1), by_hand(abs(ours$error), abs(theirs$error)))
  expect_equal(row(tests, 2), by_hand(ours$ari, theirs$ari))
  expect_equal(row(tests, 3), c(0.3, NA, NA, NA))
  reversed <- paired_tests(rbind(ours[1:4, ], theirs), reference = "b")
  expect_equal(row(reversed, 2), by_hand(theirs$ari, ours$ari))
  expect_equal(row(paired_tests(rbind(ours[1, ], theirs[1, ])), 1), c(-3, NA, NA, NA))
  expect_identical(paired_tests(rbind(ours[1, ], theirs[2, ]))$sets, rep(0L, 3))

  expect_error(paired_tests(as.matrix(ours)), "data frame")
  expect_error(paired_tests(theirs), "`reference` must be")
  expect_error(paired_tests(ours), "besides")
  expect_error(paired_tests(rbind(ours, theirs, theirs)), "one row for each")
})

test_that("our SC3 finds known types and their number, also from a sample of the cells", {
  sc3_cluster <- load_script("sc3.R")$sc3_cluster
  counts <- cell_counts[, 1:100]
  truth <- cell_types[1:100]
  withr::local_seed(3)
  before <- .Random.seed
  expect_equal(metric_ari(truth, sc3_cluster(counts)), 1)
  expect_identical(.Random.seed, before)
  sparse <- Matrix::Matrix(counts, sparse = TRUE)
  expect_equal(metric_ari(truth, sc3_cluster(sparse, max_cells = 80)), 1)
  expect_setequal(sc3_cluster(counts, k = 2, starts = 1), 1:2)
  expect_identical(sc3_cluster(noise(300, 50, stats::rpois, 2)), rep(1L, 50))

  expect_error(sc3_cluster(as.data.frame(counts)), "numeric matrix")
  expect_error(sc3_cluster(replace(counts, 1, NA)), "finite")
  expect_error(sc3_cluster(counts + 1), "gene filter")
  expect_error(sc3_cluster(cbind(counts, 0)), "one value")
  for (name in c("k", "starts", "max_cells", "seed")) {
    bad <- stats::setNames(list("2"), name)
    expect_error(do.call(sc3_cluster, c(list(counts), bad)), paste0("`", name, "`"))
  }
})

test_that("the steps of our SC3 agree with their definitions", {
  sc3 <- load_script("sc3.R")
  in_cells <- function(count, level) rep(c(level, 0), c(count, 100 - count))
  genes <- rbind(
    rare = in_cells(5, 9),
    few = in_cells(6, 3),
    faint = in_cells(50, 2),
    most = in_cells(93, 9),
    ubiquitous = in_cells(94, 9)
  )
  expect_identical(rownames(sc3$filter_genes(genes)), c("few", "most"))

  x <- log2(unname(cell_counts[, 1:30]) + 1)
  distance <- unname(as.matrix(stats::dist(t(x))))
  expect_equal(sc3$column_distances(x), distance)
  expect_equal(sc3$correlate(x), stats::cor(x))
  spaces <- sc3$embeddings(distance, 4)
  expect_equal(abs(spaces$pca), abs(unname(stats::prcomp(distance, scale. = TRUE)$rotation[, 1:4])))
  affinity <- exp(-distance / max(distance))
  root <- diag(rowSums(affinity)^-0.5)
  laplacian <- diag(30) - root %*% affinity %*% root
  expect_equal(abs(spaces$laplacian), abs(eigen(laplacian)$vectors[, 30:27]))

  # For 101 genes and 100 cells the limit is 20^2 + 3.273 * 20 * 0.2^(1/3), or 438.28.
  expect_equal(sc3$tracy_widom_k(diag(c(9, 4.383, 4.382, rep(1, 97))), genes = 101), 2)
})
