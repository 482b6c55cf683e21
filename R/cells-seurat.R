# Reading and writing Seurat objects, in ways that versions 4 and 5 both accept.

seurat_adapter <- function() {
  need_package("SeuratObject", "for Seurat objects")
  list(
    how_to_reduce = "`RunPCA()`",
    has_reductions = TRUE,
    aligned_name = "acdc",
    reductions = function(object) without_states(names(object@reductions)),
    reserved_names = names,
    assays = function(object) names(object@assays),
    assay_of = function(object, name) SeuratObject::DefaultAssay(object[[name]]),
    map_sources = logged_maps,
    embedding = function(object, name) SeuratObject::Embeddings(object[[name]]),
    tested_dims = jackstraw_dims,
    metadata = seurat_metadata,
    identities = function(object) SeuratObject::Idents(object),
    identity_column = "ident",
    shared_column = "seurat_clusters",
    set_column = function(object, name, values) SeuratObject::AddMetaData(object, values, name),
    set_clusters = set_seurat_clusters,
    expression = seurat_expression,
    marker_values = seurat_marker_values,
    raw_values = seurat_raw_values,
    reduced_features = seurat_reduced_features,
    set_reduction = set_seurat_reduction,
    remove_reduction = function(object, name) {
      object@reductions[[name]] <- NULL
      object
    },
    is_sketch = is_seurat_sketch,
    total_columns = function(object) paste0(c("nCount_", "nFeature_"), names(object@assays)[1]),
    whole_assay = seurat_whole_assay,
    get_state = get_seurat_state,
    get_store = function(object) object@misc[["acdc"]],
    set_store = function(object, store) {
      object@misc$acdc <- store
      object
    },
    log_command = log_seurat_command
  )
}

# `cells` names the rows wanted, since a sketch's reduction has only some.
seurat_metadata <- function(object, cells = colnames(object)) {
  if (identical(cells, colnames(object))) object[[]] else object[[]][cells, , drop = FALSE]
}

# The reduction that each map was last made from, as far as Seurat logged it.
logged_maps <- function(object) {
  commands <- object@commands[grepl("^Run(UMAP|TSNE)", names(object@commands))]
  times <- vapply(commands, function(one) as.double(one@time.stamp), numeric(1))
  commands <- commands[order(-times)]
  parameter <- function(name) {
    vapply(commands, function(one) c(as.character(one@params[[name]]), NA)[1], character(1))
  }
  sources <- stats::setNames(parameter("reduction"), parameter("reduction.name"))
  sources[!duplicated(names(sources)) & !is.na(parameter("dims")) & !is.na(sources)]
}

# The `count` of dimensions that JackStraw tested, and how many leading ones it `kept`; or NULL.
# `ScoreJackStraw()` scores only five unless it is told otherwise, so any others are scored here.
jackstraw_dims <- function(object, name) {
  jackstraw <- SeuratObject::JS(object[[name]])
  empirical <- SeuratObject::JS(jackstraw, "empirical")
  if (all(is.na(empirical))) {
    return(NULL)
  }
  if (NROW(stats::na.omit(SeuratObject::JS(jackstraw, "overall"))) < ncol(empirical)) {
    need_package("Seurat", "to score JackStraw")
    jackstraw <- Seurat::ScoreJackStraw(jackstraw, dims = seq_len(ncol(empirical)))
  }
  scores <- SeuratObject::JS(jackstraw, "overall")
  list(count = nrow(scores), kept = sum(cumprod(scores[order(scores[, "PC"]), "Score"] <= 0.05)))
}

# The first of the `columns` has the clusters, and any that is NULL is removed.
set_seurat_clusters <- function(object, columns) {
  removed <- vapply(columns, is.null, logical(1))
  object@meta.data[names(columns)[removed]] <- NULL
  added <- data.frame(columns[!removed], row.names = colnames(object), check.names = FALSE)
  object <- SeuratObject::AddMetaData(object, added)
  # Version 4 ignores the names of a vector here, but reads a column correctly.
  SeuratObject::Idents(object) <- names(columns)[1]
  SeuratObject::Idents(object) <- factor(SeuratObject::Idents(object), levels(columns[[1]]))
  object
}

# A larger assay is taken to hold genes, of which only the variable ones should be read.
most_markers <- 1000

seurat_expression <- function(object, assay, features, counts) {
  name <- assay %||% SeuratObject::DefaultAssay(object)
  values <- if (counts) read_layer(object[[name]], "counts") else normalised_layer(object[[name]])
  if (is.null(values) && counts) {
    abort_acdc("reduction", "The assay {quoted(name)} holds no counts.", "Give another `assay`.")
  } else if (is.null(values)) {
    abort_acdc("reduction", "The assay {quoted(name)} is not normalised.", "Run `NormalizeData()`.")
  }
  which <- "chosen"
  if (is.null(features)) {
    features <- stats::na.omit(SeuratObject::VariableFeatures(object[[name]]))
    which <- if (length(features) > 0) "variable" else "all"
  }
  if (which != "all") {
    values <- select_features(values, features, name)
  } else if (is.null(assay) || nrow(values) > most_markers) {
    abort_acdc(
      "reduction",
      "The assay {quoted(name)} has no variable features.",
      "Run `FindVariableFeatures()` first, or name the `features`."
    )
  }
  list(values = values, assay = name, which = which)
}

# The normalised `values` of an assay, or else its counts. `fitted` is the result's assay.
seurat_marker_values <- function(object, assay, fitted) {
  name <- assay %||% assay_or_default(object, fitted)
  # The integrated assay holds few genes, and their corrected values are unfit for markers.
  if (is.null(assay) && name == "integrated" && "RNA" %in% names(object@assays)) {
    name <- "RNA"
  }
  check_one_depth(object[[name]], name)
  values <- normalised_layer(object[[name]])
  list(values = values %||% read_layer(object[[name]], "counts"), are_counts = is.null(values))
}

# Unless the `assay` is named, it is one that was measured, and not derived: the `preferred` one if
# that is.
seurat_raw_values <- function(object, assay, preferred) {
  names <- intersect(c(preferred, "RNA", names(object@assays)), names(object@assays))
  is_derived <- function(name) {
    inherits(object[[name]], "SCTAssay") || name == "integrated" || is_seurat_sketch(object, name)
  }
  name <- assay %||% Find(Negate(is_derived), names) %||% names[1]
  values <- read_layer(object[[name]], "counts") %||% read_layer(object[[name]], "data")
  list(values = values, assay = name)
}

seurat_reduced_features <- function(object, result) {
  loadings <- if (result$reduction %in% names(object@reductions)) {
    SeuratObject::Loadings(object[[result$reduction]], projected = FALSE)
  }
  assay <- object[[assay_or_default(object, result[["assay"]])]]
  rownames(loadings) %||% stats::na.omit(SeuratObject::VariableFeatures(assay))
}

# SCTransform corrects each sample to its own median depth. Until `PrepSCTFindMarkers()` makes those
# one, depth would pass for expression.
check_one_depth <- function(assay, name) {
  models <- if (inherits(assay, "SCTAssay")) assay@SCTModel.list
  depths <- vapply(models, function(model) c(attr(model, "median_umi"), NA)[1], numeric(1))
  if (length(depths) > 1 && (anyNA(depths) || length(unique(depths)) > 1)) {
    abort_acdc(
      "reduction",
      "The samples in the assay {quoted(name)} are corrected to different depths.",
      "Run `PrepSCTFindMarkers()` first, or give `assay = \"RNA\"`."
    )
  }
}

# NULL if there is none. Before version 5, it starts as a copy of the counts.
normalised_layer <- function(assay) {
  is_copy <- inherits(assay, "Assay") && identical(assay@data, assay@counts)
  values <- if (is_copy) stored_values(assay@data)
  if (!is_copy || any(values != round(values))) read_layer(assay, "data")
}

# An assay's "counts" or "data", features by cells, or NULL.
read_layer <- function(assay, layer) {
  # Version 5 may hold one layer for each sample, or none. This joins a copy.
  if (inherits(assay, "Assay5")) {
    version_5 <- function(name) getExportedValue("SeuratObject", name)
    parts <- grep(paste0("^", layer, "(\\.|$)"), version_5("Layers")(assay), value = TRUE)
    if (length(parts) == 0) {
      return(NULL)
    } else if (!identical(parts, layer)) {
      assay <- version_5("JoinLayers")(assay, layers = layer, new = layer)
    }
  }
  # The second argument is `slot` in version 4 and `layer` in version 5, so it goes unnamed.
  values <- suppressWarnings(SeuratObject::GetAssayData(assay, layer))
  if (NROW(values) > 0) values
}

# The object's "counts" are those of its first assay.
seurat_whole_assay <- function(object, name) {
  counts <- if (identical(name, "counts")) read_layer(object@assays[[1]], "counts")
  if (NCOL(counts) == ncol(object)) counts
}

is_seurat_sketch <- function(object, assay) {
  isTRUE(assay %in% names(object@assays)) && ncol(object[[assay]]) < ncol(object)
}

# From version 5 a reduction holds only the cells that it has values for, as a sketch's PCA does.
# One without loadings is global, so that it stays when its assay is removed.
set_seurat_reduction <- function(object, name, values, cells, assay, loadings = NULL) {
  if (utils::packageVersion("SeuratObject") < "5.0.0") {
    values <- for_all_cells(values, cells, ncol(object))
    cells <- seq_len(ncol(object))
  }
  dimnames(values) <- list(colnames(object)[cells], reduction_columns(name, ncol(values)))
  object@reductions[[name]] <- NULL
  object[[name]] <- SeuratObject::CreateDimReducObject(
    values,
    if (is.null(loadings)) methods::new("matrix") else `colnames<-`(loadings, colnames(values)),
    assay = assay_or_default(object, assay),
    key = reduction_key(name),
    global = is.null(loadings)
  )
  object
}

assay_or_default <- function(object, assay) {
  if (isTRUE(assay %in% names(object@assays))) assay else SeuratObject::DefaultAssay(object)
}

# The `values` of a state, and the places of its `cells` in the object; or NULL.
get_seurat_state <- function(object, name) {
  if (name %in% names(object@reductions)) {
    values <- SeuratObject::Embeddings(object@reductions[[name]])
    cells <- match(rownames(values), colnames(object))
    if (!identical(cells, sort(cells))) {
      values <- values[order(cells, na.last = NA), , drop = FALSE]
    }
    list(values = values, cells = sort(cells))
  }
}

# Logs the `call` as Seurat logs its own commands.
log_seurat_command <- function(object, result, call) {
  reduced <- isTRUE(result$reduction %in% names(object@reductions))
  assay <- if (reduced) SeuratObject::DefaultAssay(object[[result$reduction]])
  assay <- assay %||% assay_or_default(object, result[["assay"]])
  name <- paste(c("RunACDC", assay, result$reduction), collapse = ".")
  # Under `do.call()` the call holds values, such as the object or each cell's sample.
  call <- as.call(lapply(call, function(part) {
    if (is.language(part) || (is.atomic(part) && length(part) <= 1)) part else quote(.)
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
