# What a single-cell object gives to a model: dimensions, features or labelings.

# Returns the cells by features or dimensions as `x`, the `model`, and `fields` for the result.
# `wanted` has the user's `reduction`, `dims`, `assay` and `features`, each NULL unless given.
# `imply` gives the model of a call that names none, told whether it is for a reduction of cells.
cell_input <- function(object, adapter, model, wanted, imply) {
  check_assay(wanted$assay, adapter$assays(object))
  assay_model <- check_model(model) %||% imply(cells = FALSE)
  takes_reduction <- engine_of(assay_model)$cell_values == "embedding"
  if (takes_reduction && reads_reduction(object, adapter, wanted)) {
    reduction_input(object, adapter, model, wanted, imply)
  } else {
    assay_input(object, adapter, assay_model, wanted)
  }
}

assay_input <- function(object, adapter, model, wanted) {
  if (!is.null(wanted$dims)) {
    abort_argument("dims", "NULL when features are read, and not a reduction", wanted$dims)
  }
  if (!is.null(wanted$reduction)) {
    problem <- "`reduction` is not used: a factorisation reads features."
    warn_acdc("reduction", problem, "Leave it out.")
  }
  engine <- engine_of(model)
  counts <- engine$cell_values == "counts" || engine$discrete
  found <- adapter$expression(object, wanted$assay, wanted$features, counts)
  # Read first, since an error inside an S4 generic's argument loses its class.
  values <- in_memory(found$values, "object", sparse = engine$kind != "clustering")
  x <- Matrix::t(values)
  fields <- list(source = paste(found$which, "features of", found$assay), assay = found$assay)
  if (engine$cell_values == "embedding") {
    model <- engine$for_cells(model, object, x, adapter, list(assay = found$assay))
    fields$embedding <- display_embedding(object, adapter, x)
  }
  list(x = x, model = model, fields = fields)
}

check_assay <- function(assay, available) {
  if (!is.null(check_string(assay, null = TRUE)) && !assay %in% available) {
    expected <- paste("one of the object's assays,", list_some(quoted(available)))
    abort_argument("assay", expected, assay)
  }
}

# Whether to cluster a reduction. Naming an assay asks for its features, unless the PCA is of it.
reads_reduction <- function(object, adapter, wanted) {
  if (is.null(wanted$assay) && is.null(wanted$features)) {
    return(adapter$has_reductions)
  }
  if (!is.null(wanted$features) && !is.null(wanted$reduction)) {
    problem <- "`reduction` and `features` name different things to cluster."
    abort_acdc("argument", problem, "Give only one of them.")
  }
  made_from <- if ("pca" %in% adapter$reductions(object)) adapter$assay_of(object, "pca")
  asked <- !is.null(c(wanted$reduction, wanted$dims)) || identical(made_from, wanted$assay)
  is.null(wanted$features) && asked
}

reduction_input <- function(object, adapter, model, wanted, imply) {
  reduction <- find_reduction(object, adapter, wanted$reduction %||% "pca")
  assay <- adapter$assay_of(object, reduction)
  if (!is.null(wanted$assay) && !identical(wanted$assay, assay)) {
    template <- "The reduction %s is not recorded as made from the assay %s."
    abort_acdc(
      "argument",
      sprintf(template, quoted(reduction), quoted(wanted$assay)),
      c("For the reduction, leave out `assay`.", "For the assay, leave out `reduction` and `dims`.")
    )
  }
  all <- adapter$embedding(object, reduction)
  ordered <- is_ordered(all, reduction)
  dims <- if (!is.null(wanted$dims)) {
    check_dims(wanted$dims, ncol(all), reduction, adapter$how_to_reduce)
  } else if (ordered) {
    default_dims(all, adapter$tested_dims(object, reduction))
  } else {
    seq_len(ncol(all))
  }
  x <- if (identical(dims, seq_len(ncol(all)))) all else all[, dims, drop = FALSE]
  fields <- list(
    source = paste("dimensions", describe_range(dims), "of", reduction),
    reduction = reduction,
    dims = dims,
    embedding = display_embedding(object, adapter, all, reduction)
  )
  fields$assay <- assay
  model <- model %||% imply(cells = length(dims) >= least_directions)
  model <- engine_of(model)$for_cells(model, object, x, adapter, fields)
  model$noise_variance <- if (ordered) noise_of_ordered(all, dims)
  model$unordered <- if (!ordered) TRUE
  list(x = x, model = model, fields = fields)
}

# The rows of an assay's `values` that `features` names, numbers or flags, once each.
# They are checked before `[` is called, since an error in its argument would lose its class.
select_features <- function(values, features, assay) {
  check_not_a_count(features)
  if (is.logical(features) && length(features) == nrow(values) && !anyNA(features)) {
    features <- which(features)
  }
  if (are_whole(features, 1, nrow(values))) {
    return(values[unique(features), , drop = FALSE])
  }
  if (!is_text(features) || length(features) == 0) {
    abort_argument("features", "the names or numbers of rows of the assay", features)
  }
  rows <- match(as.character(features), rownames(values))
  if (anyNA(rows)) {
    absent <- describe_counted(quoted(as.character(features)[is.na(rows)], "`"), "feature")
    problem <- sprintf("The assay %s lacks %s.", quoted(assay), absent)
    abort_acdc("columns", problem, "Check their spelling, and `assay`.")
  }
  values[unique(rows), , drop = FALSE]
}

check_not_a_count <- function(features) {
  if (is_single_number(features) && features > 1) {
    remedy <- "Give their names. To use the most variable, choose those first."
    abort_argument("features", "the features themselves, and not how many", features, remedy)
  }
}

# The object's own name for `reduction`, ignoring case if nothing matches exactly.
find_reduction <- function(object, adapter, reduction) {
  available <- adapter$reductions(object)
  found <- c(intersect(available, reduction), available[tolower(available) == tolower(reduction)])
  if (length(found) == 0) {
    others <- paste0("Or set `reduction` to one of ", list_some(quoted(available)), ".")
    markers <- "To cluster markers without a reduction, give `features` and an `assay`: %s."
    remedy <- c(
      paste("Run", adapter$how_to_reduce, "first."),
      if (length(available) > 0) others,
      sprintf(markers, list_some(quoted(adapter$assays(object))))
    )
    problem <- sprintf("The object has no reduction called %s.", quoted(reduction))
    abort_acdc("reduction", problem, remedy)
  }
  found[1]
}

# Coordinates to plot the rows of `x` at: the best map (a UMAP or t-SNE), with NA for cells that it
# lacks, or else the first two dimensions of the `reduction`.
display_embedding <- function(object, adapter, x, reduction = NULL) {
  for (name in rank_maps(object, adapter, reduction)) {
    map <- adapter$embedding(object, name)
    same_cells <- identical(rownames(map), rownames(x))
    rows <- if (same_cells) seq_len(nrow(map)) else match(rownames(x), rownames(map))
    if (ncol(map) >= 2 && any(!is.na(map[rows, 1]))) {
      return(first_two_columns(map, rows))
    }
  }
  if (!is.null(reduction) && ncol(x) >= 2) first_two_columns(x, seq_len(nrow(x)))
}

first_two_columns <- function(x, rows) {
  `colnames<-`(matrix(x[rows, 1:2], ncol = 2), colnames(x)[1:2])
}

# The maps that may be of `reduction`, likeliest first. One of another would scatter the clusters.
rank_maps <- function(object, adapter, reduction) {
  available <- adapter$reductions(object)
  sources <- adapter$map_sources(object)
  maps <- unlist(lapply(c("umap", "tsne"), grep, available, ignore.case = TRUE, value = TRUE))
  if (is.null(reduction)) {
    return(maps)
  }
  words <- function(name) setdiff(strsplit(tolower(name), "[^a-z0-9]+")[[1]], "integrated")
  unknown <- setdiff(maps, names(sources))
  named_after <- vapply(unknown, function(map) any(words(map) %in% words(reduction)), logical(1))
  made_from <- intersect(names(sources)[sources == reduction], available)
  # Seurat logs only the last map of each reduction, so an unknown one may be from any that it logs.
  plausible <- length(sources) == 0 || reduction %in% sources
  made_from <- made_from[order(match(made_from, maps))]
  c(made_from, unknown[named_after], unknown[!named_after & plausible])
}

# Fills in the labelings from the object's metadata, or from a sweep of resolutions.
cell_partitions <- function(model, object, x, adapter, origin) {
  model$normalise <- model$normalise %||% !is.null(origin$reduction)
  if (is.list(model$labelings)) {
    return(model)
  }
  metadata <- adapter$metadata(object, rownames(x))
  check_in_metadata(model$labelings, metadata, "labels", "Check the names in `labels`.")
  columns <- model$labelings %||% resolution_columns(metadata, origin$assay, adapter$assays(object))
  model$from_seurat <- is.null(model$labelings)
  use_columns <- !is.null(model$labelings) || (is.null(model$resolutions) && length(columns) > 1)
  model$labelings <- as_labelings(
    if (use_columns) metadata[columns] else sweep_resolutions(as.matrix(x), model$resolutions)
  )
  model
}

# What `FindClusters()` wrote for this assay. It names them after the graph, by default `RNA_snn`.
resolution_columns <- function(metadata, assay, assays) {
  columns <- grep("_res\\.[0-9]", names(metadata), value = TRUE)
  columns <- columns[!vapply(metadata[columns], anyNA, logical(1))]
  owners <- sub("_s?nn_res\\.[0-9].*", "", columns)
  if (any(owners %in% assay)) columns[owners == assay] else columns[!owners %in% assays]
}
