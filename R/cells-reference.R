# Labels the cells of a query from a reference that holds a result.

# The arguments of `RunACDC()` that apply. The reference fixes all others.
transfer_settings <- function(..., batch = NULL, assay = NULL, seed = NULL, threads = NULL) {
  given <- Filter(Negate(is.null), list(...))
  if (length(given) > 0) {
    names <- ifelse(rlang::names2(given) == "", "an unnamed argument", ticked(rlang::names2(given)))
    abort_acdc(
      "argument",
      "With `reference`, nothing is fitted, so {names} cannot be used.",
      "Only `batch`, `assay`, `seed` and `threads` apply. Give others when you fit the reference.",
      if ("model" %in% names(given)) "For known signatures, give `model = model_nmf(reference = )`."
    )
  }
  list(batch = batch, assay = assay, seed = seed, threads = threads)
}

# Returns the `columns` to write, with an entry for each of the query's `cells`; their `coordinates`
# in the reference's space; the `assay` that was read; the `stray_label`; and any `sample_columns`.
label_from_reference <- function(query, reference, settings) {
  if (ncol(query) == 0) {
    abort_acdc("size", "`object` has no cells.", "Check how it was subset.")
  }
  subject <- reference_subject(reference)
  result <- subject$result
  run <- new_run(settings$seed %||% result$seed, settings$threads)
  rows <- compared_reference_rows(subject)
  read <- if (is.null(result[["reduction"]])) shared_markers else shared_components
  shared <- read(query, subject, rows, settings$assay, run)
  variables <- cell_samples(settings$batch, cell_adapter(query)$metadata(query), ncol(query))
  samples <- query_samples(query, variables, shared$cells)
  pool <- new_pool(shared$fitted, shared$new, samples, result$data, rows, run, shared$is_cells)
  placed <- place_in_pool(pool, align_pool(pool, run), run)

  # The reference's space is its aligned cells, or else the dimensions that it was fitted on.
  is_given <- !has_batch(result) && !is.null(result[["reduction"]])
  target <- if (is_given) given_dimensions(subject, rows) else some_aligned_rows(result$data, rows)
  coordinates <- carry_over(placed, target, same_columns = !shared$is_cells)
  new <- c(placed[c("outside", "most_confidence")], list(x = coordinates))
  if (is_given) {
    new$x <- engine_of(result$model)$read_newdata(coordinates, result$data)$x
  }
  outside <- placed$new[placed$outside, , drop = FALSE]
  clusters <- cluster_outside(outside, placed$fitted, pool$is_cells, run)
  inform_labelled(placed, clusters)
  c(
    transferred_columns(subject, rows, placed, new, clusters),
    shared[c("cells", "assay")],
    list(coordinates = coordinates, sample_columns = names(variables))
  )
}

# The reference's `result`, and for each of its rows in use the place of its cell (`cells`) and its
# active identity (`identities`).
reference_subject <- function(reference) {
  remedy <- "Give the object that `RunACDC()` returned, since its genes are needed."
  if (!inherits(reference, c("Seurat", "SingleCellExperiment"))) {
    abort_argument("reference", "a Seurat or SingleCellExperiment object", reference, remedy)
  }
  subject <- stored_subject(reference, clusters_only = TRUE, name = "reference")
  if (!has_spatial_clusters(subject$result)) {
    remedy <- "Run `reference <- RunACDC(reference)` first."
    abort_unsuited_model(subject$result, "`reference` needs clusters of cells", remedy)
  }
  if (is.null(subject$cells)) {
    abort_acdc("absent", "`reference` holds none of its result's cells.", "Run `RunACDC()` on it.")
  }
  used <- subject$result$data$layout$rows
  replace(subject, c("cells", "identities"), list(subject$cells[used], subject$identities[used]))
}

# Each identity has some of them, as each leaf does.
compared_reference_rows <- function(subject) {
  rows <- compared_fitted_rows(subject$result$data)
  groups <- if (!is.null(subject$identities)) as_codes(subject$identities)
  if (sum(!is.na(unique(groups))) %in% seq_len(max_components)) {
    rows <- sort(union(rows, draw_by_group(groups, compared_leaf_rows, seed = 0)))
  }
  rows
}

# The next two give the values of the `fitted` rows and of the query's `cells` (`new`) in one space,
# whether that is a reduction (`is_cells`), and the query's `assay`.
shared_components <- function(query, subject, rows, assay, run) {
  result <- subject$result
  reference <- read_genes(subject$data, subject$cells[rows], NULL, result[["assay"]], "reference")
  query <- read_genes(query, seq_len(ncol(query)), assay, reference$assay, "object")
  variable <- cell_adapter(subject$data)$reduced_features(subject$data, result)
  count <- max(length(result$dims), default_dim_count(length(rows))) + extra_dims
  scores <- joint_pca(reference, query, variable, min(count, tree_tuning$most_columns), run)
  c(scores, list(is_cells = TRUE, assay = query$assay))
}

shared_markers <- function(query, subject, rows, assay, run) {
  result <- subject$result
  if (is.null(result[["assay"]])) {
    remedy <- "Run `reference <- RunACDC(reference)`, which records its reduction or its features."
    abort_acdc("absent", "The result in `reference` was fitted on a table.", remedy)
  }
  x <- fitted_features(query, cell_adapter(query), result, assay)
  new <- engine_of(result$model)$read_newdata(x, result$data)
  if (!is.null(foreign_space(new, chosen_fit(result), result$data, result$model))) {
    abort_acdc("transform", "The query's markers are on another scale.", same_scale_remedy)
  }
  cells <- cells_of_rows(x, query)
  list(
    fitted = result$data$x[rows, , drop = FALSE],
    new = new$x,
    cells = cells[new$layout$rows],
    is_cells = FALSE,
    assay = assay %||% result$assay
  )
}

given_dimensions <- function(subject, rows) {
  data <- subject$result$data
  with_feature_names(denormalised(data$x[rows, , drop = FALSE], data$lengths[rows], data), data)
}

# Without `batch`, the query is one sample. It is never taken for a fitted one, whatever its name.
query_samples <- function(query, variables, cells) {
  if (is.null(variables)) {
    return(factor(rep("query", length(cells))))
  }
  layout <- list(n_rows = ncol(query), row_names = cell_names(query), rows = cells)
  samples <- joined_groups(variables_of_rows(variables, layout, "batch"))
  check_not_ids(samples, "batch")
  samples
}
