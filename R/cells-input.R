# What a single-cell object gives to a model: dimensions, features or labelings.

# `wanted` has the user's `reduction`, `dims`, `assay` and `features`, each NULL unless given.
# `imply` gives the model of a call that names none, told whether it is for a reduction of cells.
cell_input <- function(object, model, wanted, imply) {
  adapter <- cell_adapter(object)
  check_assay(wanted$assay, adapter$assays(object))
  engine <- engine_of(model %||% imply(cells = FALSE))
  if (engine$cell_values == "embedding" && reads_reduction(object, adapter, wanted)) {
    return(reduction_input(object, adapter, model, wanted, imply))
  }
  if (!is.null(wanted$dims)) {
    abort_argument("dims", "NULL when features are read, and not a reduction", wanted$dims)
  }
  if (!is.null(wanted$reduction)) {
    warn_acdc(
      "reduction",
      "`reduction` is not used: a factorisation reads features.",
      "Leave it out."
    )
  }
  counts <- engine$cell_values == "counts" || engine$discrete
  found <- adapter$expression(object, wanted$assay, wanted$features, counts)
  # Read first, since an error inside an S4 generic's argument loses its class.
  values <- in_memory(found$values, "object", sparse = engine$kind != "mixture")
  x <- Matrix::t(values)
  model <- model %||% imply(cells = FALSE)
  fields <- list(source = paste(found$which, "of", found$assay), assay = found$assay)
  if (!are_unique(colnames(object))) {
    fields$cell_totals <- cell_totals(object, found$assay, as_utf8(colnames(x)))
  }
  if (engine$cell_values == "embedding") {
    model <- engine$for_cells(model, object, x, adapter, list(assay = found$assay))
    fields$embedding <- display_embedding(object, adapter, x)
  }
  list(x = x, model = model, fields = fields)
}

check_assay <- function(assay, available) {
  if (!is.null(check_string(assay, null = TRUE)) && !assay %in% available) {
    abort_argument(
      "assay",
      paste("one of the object's assays,", list_some(quoted(available))),
      assay
    )
  }
}

# Naming an assay asks for its features, unless the reduction was made from it.
reads_reduction <- function(object, adapter, wanted) {
  if (is.null(wanted$assay) && is.null(wanted$features)) {
    return(adapter$has_reductions)
  }
  if (!is.null(wanted$features) && !is.null(wanted$reduction)) {
    abort_acdc(
      "argument",
      "`reduction` and `features` name different things to cluster.",
      "Give only one of them."
    )
  }
  made_from <- if ("pca" %in% adapter$reductions(object)) adapter$assay_of(object, "pca")
  asked <- !is.null(c(wanted$reduction, wanted$dims)) || identical(made_from, wanted$assay)
  is.null(wanted$features) && asked
}

check_made_from <- function(assay, made_from, reduction) {
  if (!is.null(assay) && !identical(assay, made_from)) {
    abort_acdc(
      "argument",
      paste0(
        "The reduction ",
        quoted(reduction),
        " is not recorded as made from the assay ",
        quoted(assay),
        "."
      ),
      c("For the reduction, leave out `assay`.", "For the assay, leave out `reduction` and `dims`.")
    )
  }
}

reduction_input <- function(object, adapter, model, wanted, imply) {
  reduction <- find_reduction(object, adapter, wanted$reduction %||% "pca")
  check_made_from(wanted$assay, adapter$assay_of(object, reduction), reduction)
  all <- adapter$embedding(object, reduction)
  dims <- if (is.null(wanted$dims)) {
    default_dims(all, adapter$significant_dims(object, reduction))
  } else {
    check_dims(wanted$dims, all, reduction, adapter$how_to_reduce)
  }
  x <- if (identical(dims, seq_len(ncol(all)))) all else all[, dims, drop = FALSE]
  fields <- list(
    source = paste("dimensions", describe_range(dims), "of", reduction),
    reduction = reduction,
    dims = dims,
    embedding = display_embedding(object, adapter, all, reduction)
  )
  fields$assay <- adapter$assay_of(object, reduction)
  model <- model %||% imply(cells = length(dims) >= least_directions)
  model <- engine_of(model)$for_cells(model, object, x, adapter, fields)
  # When few dimensions are used, the last of them is not yet noise.
  noise <- stats::var(all[, min(ncol(all), max(20, dims))], na.rm = TRUE)
  model$noise_variance <- if (isTRUE(noise > 0)) noise
  list(x = x, model = model, fields = fields)
}

# The positions of the `features` among an assay's rows.
feature_rows <- function(features, values, assay) {
  if (is.logical(features) && length(features) == nrow(values) && !anyNA(features)) {
    features <- which(features)
  }
  if (are_whole(features, 1, nrow(values))) {
    return(unique(features))
  }
  if (!is_text(features) || length(features) == 0) {
    abort_argument("features", "the names or numbers of rows of the assay", features)
  }
  rows <- match(as.character(features), rownames(values))
  if (anyNA(rows)) {
    abort_acdc(
      "columns",
      paste0(
        "The assay ",
        quoted(assay),
        " lacks ",
        count_of(sum(is.na(rows)), "feature"),
        ": ",
        list_some(quoted(as.character(features)[is.na(rows)], "`")),
        "."
      ),
      "Check their spelling, and `assay`."
    )
  }
  unique(rows)
}

find_reduction <- function(object, adapter, reduction) {
  available <- adapter$reductions(object)
  found <- c(intersect(available, reduction), available[tolower(available) == tolower(reduction)])
  if (length(found) == 0) {
    abort_acdc(
      "reduction",
      paste0("The object has no reduction called ", quoted(reduction), "."),
      c(
        paste0("Run ", adapter$how_to_reduce, " first."),
        if (length(available) > 0) {
          paste0("Or set `reduction` to one of ", list_some(quoted(available)), ".")
        },
        paste0(
          "To cluster markers without a reduction, give `features` and an `assay`: ",
          list_some(quoted(adapter$assays(object))),
          "."
        )
      )
    )
  }
  found[1]
}

default_dims <- function(embedding, significant) {
  wanted <- if (!is.null(significant)) {
    max(least_directions, significant)
  } else {
    default_dim_count(nrow(embedding))
  }
  seq_len(min(wanted, ncol(embedding)))
}

check_dims <- function(dims, embedding, reduction, how_to_reduce) {
  if (!are_whole(dims, 1, ncol(embedding)) || anyDuplicated(dims)) {
    abort_argument(
      "dims",
      paste("distinct whole numbers from 1 to", ncol(embedding)),
      dims,
      paste0(
        quoted(reduction),
        " has ",
        count_of(ncol(embedding), "dimension"),
        ". For more, run ",
        how_to_reduce,
        " again and ask for them."
      )
    )
  }
  if (length(dims) == 1 && dims > 1) {
    warn_acdc(
      "dims",
      paste0("`dims = ", dims, "` uses that one dimension alone."),
      paste0("For the first ", dims, ", write `dims = 1:", dims, "`.")
    )
  }
  as.integer(dims)
}

# Two columns for the rows of `x`. A cell that the map lacks is NA.
display_embedding <- function(object, adapter, x, reduction = NULL) {
  for (name in rank_maps(object, adapter, reduction)) {
    map <- adapter$embedding(object, name)
    rows <- if (identical(rownames(map), rownames(x))) {
      seq_len(nrow(map))
    } else {
      match(rownames(x), rownames(map))
    }
    if (ncol(map) >= 2 && any(!is.na(map[rows, 1]))) {
      return(first_two_columns(map, rows))
    }
  }
  if (!is.null(reduction) && ncol(x) >= 2) first_two_columns(x, seq_len(nrow(x)))
}

first_two_columns <- function(x, rows) {
  matrix(x[rows, 1:2], ncol = 2, dimnames = list(NULL, colnames(x)[1:2]))
}

# The object's maps, the fittest first. One made from another reduction would scatter the clusters.
rank_maps <- function(object, adapter, reduction) {
  available <- adapter$reductions(object)
  sources <- adapter$map_sources(object)
  maps <- c(
    grep("umap", available, TRUE, value = TRUE),
    grep("tsne", available, TRUE, value = TRUE)
  )
  if (is.null(reduction)) {
    return(maps)
  }
  words <- function(name) setdiff(strsplit(tolower(name), "[^a-z0-9]+")[[1]], "integrated")
  unknown <- setdiff(maps, names(sources))
  named_after <- vapply(unknown, function(map) any(words(map) %in% words(reduction)), logical(1))
  made_from <- intersect(names(sources)[sources == reduction], available)
  # Seurat logs only the last map of each reduction, so an unknown one may be from any that it logs.
  plausible <- length(sources) == 0 || reduction %in% sources
  c(
    made_from[order(match(made_from, maps))],
    unknown[named_after],
    unknown[!named_after & plausible]
  )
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
