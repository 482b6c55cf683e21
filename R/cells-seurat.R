# Reading and writing Seurat objects, in ways that versions 4 and 5 both accept.

seurat_adapter <- function() {
  need_package("SeuratObject", "for Seurat objects")
  list(
    how_to_reduce = "`RunPCA()`",
    reductions = function(object) SeuratObject::Reductions(object),
    embedding = function(object, name) SeuratObject::Embeddings(object[[name]]),
    significant_dims = jackstraw_dims,
    metadata = function(object) object[[]],
    set_clusters = set_seurat_clusters,
    expression = variable_expression,
    set_programs = set_seurat_programs,
    store = store_in_seurat,
    stored = function(object) SeuratObject::Misc(object)[["acdc"]]$result
  )
}

# How many leading dimensions JackStraw finds significant, or NULL if it has not run.
jackstraw_dims <- function(object, name) {
  jackstraw <- SeuratObject::JS(object[[name]])
  empirical <- SeuratObject::JS(jackstraw, "empirical")
  if (length(empirical) == 0 || all(is.na(empirical))) {
    return(NULL)
  }
  scores <- SeuratObject::JS(jackstraw, "overall")
  if (length(scores) == 0 || all(is.na(scores))) {
    need_package("Seurat", "to score JackStraw")
    scores <- SeuratObject::JS(
      Seurat::ScoreJackStraw(jackstraw, dims = seq_len(ncol(empirical))),
      "overall"
    )
  }
  sum(cumprod(scores[order(scores[, "PC"]), "Score"] <= 0.05))
}

set_seurat_clusters <- function(object, clusters, confidence) {
  columns <- data.frame(
    acdc_clusters = unname(clusters),
    acdc_confidence = unname(confidence),
    row.names = colnames(object)
  )
  object <- SeuratObject::AddMetaData(object, columns)
  # Version 4 ignores the names of a vector here, but reads a column correctly.
  SeuratObject::Idents(object) <- "acdc_clusters"
  SeuratObject::Idents(object) <- factor(SeuratObject::Idents(object), levels(clusters))
  object
}

variable_expression <- function(object, counts) {
  features <- SeuratObject::VariableFeatures(object)
  if (length(features) == 0) {
    abort_acdc(
      "reduction",
      "The object has no variable features.",
      "Run `FindVariableFeatures()` first."
    )
  }
  assay <- object[[SeuratObject::DefaultAssay(object)]]
  # Version 5 may hold one layer for each sample. This joins a copy.
  if (inherits(assay, "Assay5")) {
    assay <- getExportedValue("SeuratObject", "JoinLayers")(assay)
  }
  # The second argument is `slot` in version 4 and `layer` in version 5, so it goes unnamed.
  values <- SeuratObject::GetAssayData(assay, if (counts) "counts" else "data")
  if (!all(features %in% rownames(values))) {
    abort_acdc(
      "reduction",
      "The default assay lacks these values for its variable features.",
      "Run `DefaultAssay(object) <- \"RNA\"` first."
    )
  }
  values[features, , drop = FALSE]
}

set_seurat_programs <- function(object, scores, loadings) {
  colnames(scores) <- colnames(loadings) <- paste0("ACDC_", seq_len(ncol(scores)))
  object@reductions$acdc <- NULL
  object[["acdc"]] <- SeuratObject::CreateDimReducObject(
    scores,
    loadings,
    assay = SeuratObject::DefaultAssay(object),
    key = "ACDC_"
  )
  object
}

store_in_seurat <- function(object, result, call) {
  # `Misc<-` would warn about an earlier result, and strips the class of a bare list.
  object@misc$acdc <- list(result = result)
  reduced <- isTRUE(result$reduction %in% SeuratObject::Reductions(object))
  assay <- SeuratObject::DefaultAssay(if (reduced) object[[result$reduction]] else object)
  name <- paste(c("RunACDC", assay, result$reduction), collapse = ".")
  # Under `do.call()` the call holds the whole object, which must not be deparsed.
  call <- as.call(lapply(call, function(part) {
    if (is.language(part) || (is.atomic(part) && length(part) <= 200)) part else quote(.)
  }))
  object@commands[[name]] <- methods::new(
    methods::getClass("SeuratCommand", where = asNamespace("SeuratObject")),
    name = name,
    time.stamp = Sys.time(),
    assay.used = assay,
    call.string = deparse1(call),
    params = list(
      reduction = result$reduction,
      dims = result$dims,
      model = result$model$label,
      discrepancy = result$discrepancy$label,
      k = result$k,
      rho = result$rho,
      seed = result$seed
    )
  )
  object
}

# Seurat's own clusters at each resolution. Seurat sets R's seed, so it is put back.
sweep_resolutions <- function(x, resolutions) {
  need_package("Seurat", "to sweep resolutions")
  resolutions <- resolutions %||% c(0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.4, 2)
  rownames(x) <- seq_len(nrow(x))
  labelings <- withr::with_preserve_seed({
    graph <- suppressMessages(Seurat::FindNeighbors(x, verbose = FALSE)$snn)
    Seurat::FindClusters(graph, resolution = resolutions, verbose = FALSE)
  })
  stats::setNames(as.list(labelings), paste("resolution", resolutions))
}
