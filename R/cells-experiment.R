# Reading and writing SingleCellExperiment objects.

experiment_adapter <- function() {
  need_package("SingleCellExperiment", "for these objects")
  list(
    how_to_reduce = "`scater::runPCA()`",
    reductions = function(object) SingleCellExperiment::reducedDimNames(object),
    embedding = function(object, name) as.matrix(SingleCellExperiment::reducedDim(object, name)),
    significant_dims = function(object, name) NULL,
    metadata = function(object) as.list(SummarizedExperiment::colData(object)),
    set_clusters = function(object, clusters, confidence) {
      object$acdc_clusters <- SingleCellExperiment::colLabels(object) <- unname(clusters)
      object$acdc_confidence <- unname(confidence)
      object
    },
    expression = experiment_expression,
    set_programs = function(object, scores, loadings) {
      SingleCellExperiment::`reducedDim<-`(
        object,
        "acdc",
        value = structure(scores, rotation = loadings)
      )
    },
    store = function(object, result, call) {
      S4Vectors::metadata(object)$acdc <- result
      object
    },
    stored = function(object) S4Vectors::metadata(object)[["acdc"]]
  )
}

experiment_expression <- function(object, counts) {
  name <- if (counts) "counts" else "logcounts"
  if (!name %in% SummarizedExperiment::assayNames(object)) {
    abort_acdc(
      "reduction",
      paste0("The object has no assay called ", quoted(name), "."),
      "Add one first."
    )
  }
  SummarizedExperiment::assay(object, name)
}
