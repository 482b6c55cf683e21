# Reads new rows for a model of clusters: aligns them, and says which are outside the fitted data.

# The new rows as a `source`, with any `batch`. An object gives what the `result` was fitted on.
new_rows_source <- function(newdata, batch, result) {
  if (!is.null(batch)) {
    check_takes_samples(batch, result)
    if (is.null(newdata)) {
      abort_argument("batch", "NULL without `newdata`", batch, "Fitted rows have their samples.")
    }
  }
  if (reads_as_cells(newdata, result)) {
    return(new_cells_source(newdata, batch, result))
  }
  newdata <- as_rows(newdata, result$data$layout)
  # One row's sample is one string, as the name of a column is.
  if (NROW(newdata) == 1 && rlang::is_string(batch) && !batch %in% colnames(newdata)) {
    batch <- factor(batch)
  }
  if (is.null(batch)) new_source(newdata) else table_source(newdata, batch, "newdata")
}

# Returns the `layout`, and for each row in use its aligned `x`, whether it is `outside`, and the
# `most_confidence` that it may have.
read_new_rows <- function(source, fit, data, model) {
  new <- engine_of(model)$read_newdata(source$x, data)
  samples <- new_row_samples(source, new$layout, data)
  is_foreign <- engine_of(model)$has_geometry && is_own_pca(new, data)
  placed <- align_unfitted_samples(new, if (!is_foreign) samples, data)
  rows <- setdiff(seq_len(nrow(new$x)), placed$rows)
  rest <- list(x = rows_of(new$x, rows), lengths = new$lengths[rows])
  judged <- judge_as_fitted(rest, samples[rows], fit, data, model)
  if (length(placed$rows) > 0) {
    back <- order(c(rows, placed$rows))
    joined <- function(a, b) take_rows(if (is.matrix(a)) rbind(a, b) else c(a, b), back)
    judged <- Map(joined, judged, placed[names(judged)])
  }
  new[names(judged)] <- judged
  if (is_foreign) {
    new$outside[] <- TRUE
    warn_own_pca()
  } else if (any(new$outside)) {
    warn_outside(new, data, model, is.null(samples), placed$unsupported)
  }
  new$most_confidence[new$outside] <- 0
  new
}

# For rows that are taken to be from the fitted samples.
judge_as_fitted <- function(new, samples, fit, data, model) {
  x <- align_as_fitted(new$x, samples, data)
  outside <- lie_far_out(new, data) | lie_in_gaps(x, fit, data, model)
  if (any(outside)) {
    outside[outside] <- !are_fitted_rows(new$x[outside, , drop = FALSE], data$x)
  }
  list(x = x, outside = outside, most_confidence = rep(1, nrow(x)))
}

# Each new row's `classification` and `confidence`, and whether it is `outside` the fitted data.
assign_new_rows <- function(object, new) {
  assigned <- assign_with_confidence(object, new$x)
  assigned$confidence <- pmin(assigned$confidence, new$most_confidence)
  c(assigned, new["outside"])
}

# A row that is outside is in no cluster, so none is made likely. Their order stays.
flatten_outside <- function(probabilities, outside) {
  probabilities[outside, ] <- 0.99 / ncol(probabilities) + 0.01 * probabilities[outside, ]
  probabilities
}

# Clusters the rows `x` that are outside, beside some `fitted` rows, as the default would. They are
# numbered by size, and a row in a group too small to count gets NA.
cluster_outside <- function(x, fitted, is_cells, run = fixed_run()) {
  if (nrow(x) < least_sample_rows) {
    return(rep(NA_integer_, nrow(x)))
  }
  pooled <- rbind(x, sample_of(fitted, tree_tuning$pilot_rows, run))
  labels <- sketch_labels(pooled, is_cells, run)
  sizes <- tabulate(labels[seq_len(nrow(x))])
  match(labels[seq_len(nrow(x))], order(-sizes)[seq_len(sum(sizes >= least_sample_rows))])
}

describe_new_clusters <- function(clusters) {
  sizes <- tabulate(stats::na.omit(clusters), max(0, clusters, na.rm = TRUE))
  if (length(sizes) > 0) {
    say("They form {length(sizes)} new cluster{?s}, of {some(sizes)}.")
  } else if (length(clusters) > 1) {
    say("No {least_sample_rows} of them form a cluster.")
  }
}

describe_unsupported <- function(samples) {
  if (length(samples) > 0) {
    say(
      "{length(samples)} sample{?s} {?was/were} not aligned, since too few populations match to tell
       a shift from a new type: {some(quoted(samples))}."
    )
  }
}

warn_outside <- function(new, data, model, lacks_samples, unsupported) {
  clusters <- if (engine_of(model)$has_geometry) {
    fitted <- some_aligned_rows(data, compared_fitted_rows(data))
    cluster_outside(new$x[new$outside, , drop = FALSE], fitted, !is.null(data$lengths))
  }
  is_most <- mean(new$outside) > 0.5
  may_be_shifted <- lacks_samples && engine_of(model)$takes_samples && any(!is.na(clusters))
  warn_acdc(
    "outside",
    "`newdata` has {sum(new$outside)} row{?s} outside the fitted clusters, whose labels mean little:
     {some(input_row_labels(new, new$outside))}.",
    describe_new_clusters(clusters),
    describe_unsupported(unsupported),
    if (is_most) "Check that it has the units, scaling and transformation of the fitted data.",
    if (may_be_shifted) "If it is another sample, give `batch`, which removes its shift.",
    "`augment(fit, newdata = )` marks such rows in `.outside`."
  )
}

warn_own_pca <- function() {
  warn_acdc(
    "outside",
    "`newdata` holds a PCA of its own rows, whose axes are not the fitted ones. So every row is
     outside, and its label means nothing.",
    "For cells, use `RunACDC(query, reference = cells)`, which starts from the genes.",
    "For a table, give `predict(pca, rows)`, with the PCA that was fitted."
  )
}
