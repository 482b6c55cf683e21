# Steps that several files of recipes share.

unlabel <- function(labels, ...) replace(as.character(labels), labels %in% c(...), NA)

# The copies behind the published figures keep only so many significant digits.
rounded <- function(recipes, digits, except = NULL) {
  shorten <- function(recipe) function(site) within(recipe(site), x <- signif(x, digits))
  short <- !names(recipes) %in% except
  replace(recipes, short, lapply(recipes[short], shorten))
}

# The rows of a table that have all of `columns`. These are by default all but the label.
labelled <- function(table, label, columns = names(table) != label) {
  rows <- stats::complete.cases(table[columns])
  list(x = table[rows, columns], truth = table[[label]][rows])
}

# A set of Gagolewski's collection, in which the label 0 marks noise.
gagolewski <- function(stem) {
  function(site) {
    read <- function(ending) site$read("gagolews/clustering-data-v1", paste0(stem, ending))
    list(x = read(".data.gz"), truth = unlabel(read(".labels0.gz")$V1, 0))
  }
}

# A set of deric/clustering-benchmark, whose last column is the label.
deric <- function(stem) {
  function(site) {
    path <- paste0("src/main/resources/datasets/", stem, ".arff")
    table <- site$read("deric/clustering-benchmark", path)
    labelled(table, names(table)[ncol(table)])
  }
}

# Counts, genes by cells, recovered from their logs.
pbmc3k <- function(site) {
  cells <- site$read("rnabioco/clustifyr", "data/pbmc_meta.rda")$pbmc_meta
  logged <- site$read("rnabioco/clustifyr", "data/pbmc_matrix.rda")$pbmc_matrix
  counts <- round(Matrix::Diagonal(x = cells$nCount_RNA / 1e4) %*% expm1(Matrix::t(logged)))
  dimnames(counts) <- rev(dimnames(logged))
  list(counts = Matrix::t(counts), cell_type = cells$classified)
}

zheng_sorted_pbmc <- function(site) {
  data <- site$read("stephenslab/fastglmpca", "data/pbmc_facs.RData")$pbmc_facs
  list(counts = data$counts, cell_type = data$samples$celltype)
}

cosmic_v2 <- function(site, numbers) {
  path <- "synthetic-data-2023/alexandrov2015_signatures.tsv"
  reader <- downloads$readers$cosmic_v2 # nolint: object_usage_linter. From build-suites.R.
  site$read("nguyenston/StareNMF.jl", path, numbers, reader = reader)
}
