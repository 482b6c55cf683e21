test_that("amounts, and their logarithms in any usual base, give the counts' labels", {
  reference <- reference_of("SingleCellExperiment")
  expected <- label_quietly(object_of("SingleCellExperiment", query_counts), reference)
  shares <- proportions(as.matrix(query_counts), 2)
  for (values in list(1e6 * shares, log1p(1e4 * shares), log2(1 + 700 * shares))) {
    query <- SingleCellExperiment::SingleCellExperiment(list(logcounts = values))
    found <- label_quietly(query, reference)
    expect_identical(found$acdc_label, expected$acdc_label)
    expect_equal(found$acdc_confidence, expected$acdc_confidence, tolerance = 1e-3)
  }
})

test_that("genes are matched by name: in any order, among others, and with either dash", {
  counts <- type_counts(rep(1:4, 60), 1)
  rownames(counts) <- sub("GENE", "GENE_", rownames(counts))
  reference <- reference_of("SingleCellExperiment", counts)
  query <- `rownames<-`(query_counts, sub("GENE", "GENE-", rownames(query_counts)))
  extra <- `rownames<-`(50 * query[1:30, ], paste0("spike", 1:30))
  coordinates <- function(counts) {
    found <- expect_silent(label_quietly(object_of("Seurat", counts), reference))
    SeuratObject::Embeddings(found, "acdc.ref")
  }
  expect_equal(coordinates(rbind(extra, query[400:1, ])), coordinates(query), tolerance = 1e-6)
})

test_that("missing genes are reported, and too many or other values refused", {
  reference <- reference_of("Seurat")
  SeuratObject::VariableFeatures(reference) <- rownames(reference)[1:200]
  label <- function(counts) {
    RunACDC(object_of("SingleCellExperiment", counts), reference = reference)
  }
  renamed <- function(names) `rownames<-`(query_counts, names)
  expect_labels(heard(label(query_counts[-(1:80), ]))$result)
  expect_snapshot(cran = TRUE, {
    signals(label(query_counts[-(1:3), ]))
    signals(label(query_counts[150:400, ]))
    signals(label(renamed(paste0("Gene", 1:400))))
    signals(label(renamed(paste0("ENSG", 1:400))))
    signals(label(renamed(NULL)))
    signals(label(scale(query_counts)))
    signals(label(sqrt(query_counts) * rep(1:200 / 200, each = 400)))
  })
})

test_that("a cell with no counts gets NA, and a query with no others is refused", {
  counts <- query_counts
  counts[, 1:3] <- 0
  for (kind in object_kinds) {
    reference <- reference_of(kind)
    found <- heard(RunACDC(object_of(kind, counts), reference = reference))
    expect_match(found$said[["acdc_message_left_out"]], "3 cells with no values get NA")
    expect_identical(unname(which(is.na(found$result$acdc_label))), 1:3)
    expect_labels(found$result[, -(1:3)], query_types[-(1:3)])
    expect_identical(sum(acdc_explain(found$result)$size), 197L)
  }
  empty <- object_of("SingleCellExperiment", 0 * counts)
  expect_error(label_quietly(empty, reference), "No cell", class = "acdc_error_counts")
  expect_error(label_quietly(empty[, 0], reference), "no cells", class = "acdc_error_size")
})
