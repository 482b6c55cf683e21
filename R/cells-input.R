# What a single-cell object gives to a model: dimensions or features.

# Returns the `source` for `acdc_select()`, and the `model`, which the object may complete.
# `wanted` has the user's `reduction`, `dims`, `assay` and `features`, each NULL unless given.
# `imply` gives the model of a call that names none, told whether it is for a reduction of cells.
read_cells <- function(object, model, wanted, imply, batch) {
  adapter <- cell_adapter(object)
  check_assay(wanted$assay, adapter$assays(object))
  assay_model <- check_model(model) %||% imply(cells = FALSE)
  is_embedded <- engine_of(assay_model)$cell_values == "embedding"
  if (is_embedded && reads_reduction(object, adapter, wanted)) {
    input <- reduction_input(object, adapter, wanted)
    model <- model %||% imply(cells = ncol(input$x) >= least_directions)
  } else {
    input <- assay_input(object, adapter, engine_of(assay_model), wanted)
    model <- assay_model
  }
  list(
    source = cell_source(object, adapter, input, batch),
    model = engine_of(model)$adapt_to_cells(model, object, input$x, adapter, input$fields)
  )
}

# `input` has the cells as `x`, the `fields` that say where they came from, and any `reduction`.
cell_source <- function(object, adapter, input, batch) {
  metadata <- adapter$metadata(object, rownames(input$x))
  cells <- cells_of_rows(input$x, object)
  # With no map, the first two dimensions are drawn. With `batch`, the aligned rows are.
  if (is.null(batch)) {
    input$fields$embedding <- input$fields[["embedding"]] %||% input$first_dimensions
  }
  new_source(
    input$x,
    samples = cell_samples(batch, metadata, nrow(input$x)),
    metadata = metadata,
    corrected = unused_corrections(adapter$reductions(object), input$fields$reduction),
    reduction = input$reduction,
    fields = c(input$fields, cell_keys(object, adapter, cells, input$fields))
  )
}

# The variables of a `batch` that names columns of the metadata, or has values for so many `cells`.
cell_samples <- function(batch, metadata, cells) {
  if (names_columns(batch, names(metadata), cells)) {
    batch <- check_sample_columns(batch, names(metadata), "the metadata")
    batch <- list2DF(lapply(columns_named(metadata, batch), as_vector))
  }
  as_variables(batch)
}

assay_input <- function(object, adapter, engine, wanted) {
  if (!is.null(wanted$dims)) {
    abort_argument("dims", "NULL when features are read, and not a reduction", wanted$dims)
  }
  if (!is.null(wanted$reduction)) {
    warn_acdc("reduction", "`reduction` is not used: a factorisation reads features.", "Omit it.")
  }
  found <- read_features(object, adapter, engine, wanted$assay, wanted$features, "object")
  x <- found$x
  fields <- list(source = paste(found$which, "features of", found$assay), assay = found$assay)
  if (engine$cell_values == "embedding") {
    fields$embedding <- display_embedding(object, adapter, x)
  }
  list(x = x, fields = fields)
}

# The values that the `engine` fits, as `x`, with a row for each cell; their `assay`; and `which`
# features they are. `name` is the argument that gave the object.
read_features <- function(object, adapter, engine, assay, features, name) {
  counts <- engine$cell_values == "counts" || engine$discrete
  found <- adapter$expression(object, assay, features, counts)
  # Read first, since an error inside an S4 generic's argument loses its class.
  values <- in_memory(found$values, name, sparse = engine$kind != "clustering")
  list(x = Matrix::t(values), assay = found$assay, which = found$which)
}

check_assay <- function(assay, available) {
  if (!is.null(check_string(assay, null = TRUE)) && !assay %in% available) {
    abort_argument("assay", say("one of the object's assays, {some(quoted(available))}"), assay)
  }
}

# Whether to cluster a reduction. Naming an assay asks for its features, unless the PCA is of it.
reads_reduction <- function(object, adapter, wanted) {
  if (is.null(wanted$assay) && is.null(wanted$features)) {
    return(adapter$has_reductions)
  }
  if (!is.null(wanted$features) && !is.null(wanted$reduction)) {
    abort_acdc(
      "argument",
      "`reduction` and `features` each name what to cluster.",
      "Give only one."
    )
  }
  made_from <- if ("pca" %in% adapter$reductions(object)) adapter$assay_of(object, "pca")
  asked <- !is.null(c(wanted$reduction, wanted$dims)) || identical(made_from, wanted$assay)
  is.null(wanted$features) && asked
}

reduction_input <- function(object, adapter, wanted) {
  reduction <- find_reduction(object, adapter, wanted$reduction %||% "pca")
  assay <- adapter$assay_of(object, reduction)
  if (!is.null(wanted$assay) && !identical(wanted$assay, assay)) {
    abort_acdc(
      "argument",
      "{quoted(reduction)} is not recorded as made from the assay {quoted(wanted$assay)}.",
      "For the reduction, leave out `assay`. For the assay, leave out `reduction` and `dims`."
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
  about <- list(unordered = !ordered, noise_variance = if (ordered) noise_of_ordered(all, dims))
  first <- if (ncol(all) >= 2) first_two_columns(all, seq_len(nrow(all)))
  list(x = x, fields = fields, reduction = about, first_dimensions = first)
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
    absent <- ticked(as.character(features)[is.na(rows)])
    abort_acdc(
      "columns",
      "The assay {quoted(assay)} lacks {length(absent)} feature{?s}: {some(absent)}.",
      "Check their spelling, and `assay`."
    )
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
    abort_acdc(
      "reduction",
      "The object has no reduction called {quoted(reduction)}.",
      "Run {adapter$how_to_reduce} first.",
      if (length(available) > 0) say("Or set `reduction` to {listed(quoted(available), ' or ')}."),
      "To cluster markers, give `features` and an `assay`: {some(quoted(adapter$assays(object)))}."
    )
  }
  found[1]
}
