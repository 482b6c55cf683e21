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
    SeuratObject::Embeddings(found, "acdc")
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
    signals(label(sqrt(query_counts) %*% Matrix::Diagonal(x = 1:200 / 200)))
  })
})
