test_that("the paper's Tabula Muris design runs at a small size", {
  skip_if_not_installed("Seurat")
  atlas <- shared_file("single-cell", "tabula_muris_facs_subset.rds")
  script <- load_script("tabula-muris.R")
  run_design <- script$run_design
  folder <- withr::local_tempdir()
  run <- function() run_design(atlas, folder, types = 3, cells = 60, draws = 1, replicates = 20)
  scores <- suppressMessages(run())
  expect_named(scores, c("set", "method", "types", "error", "ari", "ami", "pcs"))
  expect_identical(
    scores$method,
    c(
      "acdc",
      "acdc, paper's recipe",
      "recipe, as by eye",
      "recipe, Sinkhorn, as by eye",
      "elbow",
      "gap",
      "silhouette",
      "seurat",
      "sc3 (our implementation)"
    )
  )
  expect_gt(min(scores$ari[c(1, 9)]), 0.4)
  expect_identical(expect_silent(run()), scores)

  script$write_results(scores, folder)
  expect_equal(utils::read.csv(file.path(folder, "scores.csv")), scores)
  expect_identical(nrow(utils::read.csv(file.path(folder, "paired-tests-recipe.csv"))), 24L)

  expect_error(run_design(atlas, folder), "500 cells")
  expect_error(run_design(folder, folder), "`atlas_file`")
  expect_error(run_design(file.path(folder, "scores.csv"), folder), "an .rds file")
  for (name in c("types", "cells", "draws", "replicates", "seed", "sc3_cells")) {
    bad <- stats::setNames(list(2.5), name)
    expect_error(do.call(run_design, c(list(atlas, folder), bad)), paste0("`", name, "`"))
  }
})

test_that("a set that fails is named, and is tried again by the next run", {
  script <- load_script("tabula-muris.R")
  folder <- withr::local_tempdir()
  atlas <- file.path(folder, "atlas.rds")
  saveRDS(list(counts = mock_counts(30), cell_type = rep(c("a", "b", "c"), 10)), atlas)
  run <- function(...) suppressMessages(script$run_design(atlas, folder, 2:3, 5, 1, ...))
  script$methods_compared$score_set <- function(counts, truth, settings) {
    if (ncol(counts) > 10) stop("too many") else data.frame(cells = ncol(counts))
  }
  expect_warning(scores <- run(), "3x5-1: too many")
  expect_identical(scores, data.frame(set = "2x5-1", cells = 10L))
  script$methods_compared$score_set <- function(...) stop("too few")
  expect_warning(expect_identical(run(), scores), "3x5-1: too few")
  expect_error(run(replicates = 5), "Every set failed")
})

test_that("the design reads a folder of the consortium's files, and names one that is wrong", {
  skip_if(Sys.which("zip") == "", "zip is not installed")
  script <- load_script("tabula-muris.R")
  script$methods_compared$score_set <- function(counts, truth, settings) {
    data.frame(total = sum(counts), types = toString(sort(truth)))
  }
  counts <- mock_counts(5)
  withr::local_dir(withr::local_tempdir())
  dir.create("FACS")
  utils::write.csv(counts, "FACS/Fat-counts.csv")
  utils::zip("FACS.zip", "FACS", flags = "-rq", zip = "zip")
  labels <- data.frame(cell = c(colnames(counts)[1:4], "absent"), cell_ontology_class = "a")
  labels$cell_ontology_class[3:4] <- "b"
  utils::write.csv(labels, "annotations_facs.csv")
  run <- function() script$run_design(".", "results", types = 2, cells = 2, draws = 1)
  suppressMessages(expect_message(scores <- run(), "4 of the 5 labelled cells"))
  expect_equal(scores, data.frame(set = "2x2-1", total = sum(counts[, 1:4]), types = "a, a, b, b"))

  writeLines("no archive", "FACS.zip")
  expect_error(run(), "Could not read ./FACS.zip")
  utils::write.csv(labels["cell"], "annotations_facs.csv")
  expect_error(run(), "annotations_facs.csv: it lacks the column")
  utils::write.csv(replace(labels, "cell_ontology_class", ""), "annotations_facs.csv")
  expect_error(run(), "annotations_facs.csv: it labels no cell")
})

test_that("the authors' steps choose the PCs, and the eye passes over narrow stretches", {
  steps <- load_script("tabula-muris-methods.R")
  expect_identical(sapply(seq(2, 16, 2), steps$most_pcs), c(20, 20, 30, 30, 40, 50, 50, 60))
  expect_identical(steps$significant_pcs(c(0, 0, 0.009, 0.011, 0)), 1:3)
  expect_identical(steps$significant_pcs(c(0, 0.5, 0)), 1:2)
  fit <- choose_quietly(x, 1:4, preset = "paper")
  # K = 3 is flat for about 0.5, and K = 2 for about 4.
  fit$discrepancies$discrepancy <- c(5, 1, 0.5, 0.6)[fit$discrepancies$k]
  fit <- update(fit, min_width = 0.2)
  expect_identical(c(fit$k, steps$as_by_eye(fit)$k), 3:2)
})

test_that("JackStraw by the genes' products gives Seurat's p-values", {
  skip_if_not_installed("Seurat")
  jackstraw <- load_script("jackstraw.R")
  steps <- load_script("tabula-muris-methods.R")
  counts <- rbind(cell_counts, cell_counts) + noise(480, 240, stats::rpois, 3)
  rownames(counts) <- paste0("gene", 1:480)
  cells <- suppressWarnings(steps$preprocess(counts, 5))
  of_genes <- function(test) unname(SeuratObject::JS(test(cells, 10), "empirical"))
  seurats <- suppressWarnings(of_genes(jackstraw$by_seurat))
  expect_equal(of_genes(jackstraw$by_gene_products), seurats, tolerance = 1e-3)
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
  # Three errors are smaller and one is level. Their ranks are 1, 2.5 and 2.5.
  expect_equal(tests$wilcoxon_p[1], 2 * stats::pnorm(-2.5 / sqrt(3.5 - 6 / 48)))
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
  expect_near(sc3$tracy_widom_limit(genes = 101, cells = 100), 438.28, 0.01)

  skip_if_not_installed("irlba")
  x <- withr::with_seed(1, abs(Matrix::rsparsematrix(200, 120, 0.3)))
  exact <- eigen(stats::cor(as.matrix(x)) * 199)$values
  for (count in c(12, 40)) {
    leading <- withr::with_seed(1, sc3$leading_eigenvalues(x, exact[count], count = 4))
    expect_equal(leading[1:count], exact[1:count], tolerance = 1e-5)
  }
})
