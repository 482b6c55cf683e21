# What a single-cell object gives to a model: dimensions, genes or labelings.

cell_input <- function(object, model, reduction, dims, discrepancy, rho) {
  adapter <- cell_adapter(object)
  values <- engine_of(model %||% implied_model(discrepancy, rho))$cell_values
  if (values != "embedding") {
    if (!is.null(dims)) {
      abort_argument("dims", "NULL for a factorisation, which reads genes", dims)
    }
    genes <- adapter$expression(object, counts = values == "counts")
    if (!inherits(genes, "Matrix") && !is.matrix(genes)) {
      genes <- methods::as(genes, "dgCMatrix")
    }
    return(list(x = Matrix::t(genes), model = model, fields = list(source = "variable features")))
  }
  reduction <- find_reduction(reduction, adapter$reductions(object), adapter$how_to_reduce)
  all <- adapter$embedding(object, reduction)
  dims <- if (is.null(dims)) {
    default_dims(all, adapter$significant_dims(object, reduction))
  } else {
    check_dims(dims, all, reduction, adapter$how_to_reduce)
  }
  x <- all[, dims, drop = FALSE]
  model <- model %||% implied_model(discrepancy, rho, cells = length(dims) >= least_directions)
  model <- engine_of(model)$for_cells(model, object, x, adapter)
  # When few dimensions are used, the last of them is not yet noise.
  noise <- stats::var(all[, min(ncol(all), max(20, dims))])
  model$noise_variance <- if (isTRUE(noise > 0)) noise
  fields <- list(
    source = paste("dimensions", describe_range(dims), "of", reduction),
    reduction = reduction,
    dims = dims,
    embedding = display_embedding(object, adapter, all)
  )
  list(x = x, model = model, fields = fields)
}

find_reduction <- function(reduction, available, how_to_reduce) {
  found <- c(intersect(available, reduction), available[tolower(available) == tolower(reduction)])
  if (length(found) == 0) {
    abort_acdc(
      "reduction",
      paste0("The object has no reduction called ", quoted(reduction), "."),
      c(
        paste0("Run ", how_to_reduce, " first."),
        if (length(available) > 0) {
          paste0("Or set `reduction` to one of ", list_some(quoted(available)), ".")
        }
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

display_embedding <- function(object, adapter, fallback) {
  available <- adapter$reductions(object)
  maps <- c(
    grep("umap", available, TRUE, value = TRUE),
    grep("tsne", available, TRUE, value = TRUE)
  )
  map <- if (length(maps) > 0) adapter$embedding(object, maps[1])
  if (!identical(rownames(map), rownames(fallback)) || NCOL(map) < 2) {
    map <- fallback
  }
  if (ncol(map) >= 2) matrix(map[, 1:2], ncol = 2, dimnames = list(NULL, colnames(map)[1:2]))
}

# Fills in the labelings from the object's metadata, or from a sweep of resolutions.
cell_partitions <- function(model, object, x, adapter) {
  model$normalise <- model$normalise %||% TRUE
  if (is.list(model$labelings)) {
    return(model)
  }
  metadata <- adapter$metadata(object)
  absent <- setdiff(model$labelings, names(metadata))
  if (length(absent) > 0) {
    abort_acdc(
      "labels",
      paste0("The metadata has no column ", list_some(quoted(absent, "`")), "."),
      "Check the names in `labels`."
    )
  }
  columns <- model$labelings %||% grep("_res\\.[0-9]", names(metadata), value = TRUE)
  use_columns <- !is.null(model$labelings) || (is.null(model$resolutions) && length(columns) > 1)
  model$labelings <- as_labelings(
    if (use_columns) metadata[columns] else sweep_resolutions(x, model$resolutions)
  )
  model
}
