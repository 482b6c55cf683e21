# What is said of new rows whose labels are in doubt.

describe_new_clusters <- function(clusters) {
  sizes <- as.vector(table(clusters))
  if (length(sizes) > 0) {
    shown <- prettyNum(sizes, big.mark = ",")
    say("They form {length(sizes)} new cluster{?s}, of size{?s} {some(shown)}.")
  } else if (length(clusters) >= least_sample_rows) {
    "They are scattered, and form no new cluster."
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
    if (is_most) same_scale_remedy,
    if (may_be_shifted) "If it is another sample, give `batch`, which removes its shift.",
    "`augment(fit, newdata = )` marks such rows in `.outside`."
  )
}

warn_foreign_space <- function(cause) {
  if (cause == "own_pca") {
    warn_acdc(
      "outside",
      "`newdata` holds a PCA of its own rows, whose axes are not the fitted ones. So every row is
       outside, and its label means nothing.",
      "For cells, use `RunACDC(query, reference = cells)`, which starts from the genes.",
      "For a table, give `predict(pca, rows)`, with the PCA that was fitted."
    )
  } else {
    warn_acdc(
      "outside",
      "`newdata` varies far less than the fitted cluster that it lies in, as if on another scale. So
       every row is outside, and its label means nothing.",
      same_scale_remedy
    )
  }
}

same_scale_remedy <- "Check that it has the units, scaling and transformation of the fitted data."

# No shift or gain brings back a channel that has failed.
warn_dead_columns <- function(x, samples, data) {
  members <- sampled_members(seq_along(samples), as_codes(samples), length(unique(samples)))
  for (rows in members[lengths(members) >= least_telling_rows]) {
    dead <- feature_names(data$layout)[apply(x[rows, , drop = FALSE], 2, stats::sd) == 0]
    if (length(dead) > 0) {
      warn_acdc(
        "constant",
        "Sample {quoted(samples[rows[1]])} has only one value in {some(ticked(dead))}, so its labels
         may be wrong.",
        "If a channel failed, fit again without it."
      )
    }
  }
}

inform_labelled <- function(placed, clusters) {
  count <- sum(placed$outside)
  inform_acdc(
    if (count > 0) "outside" else "labelled",
    "Labelled {length(placed$outside)} cell{?s}, of which {if (count > 0) count else 'none'}
     {if (count > 1) 'are' else 'is'} outside the reference's clusters.",
    describe_new_clusters(clusters),
    describe_unsupported(if (count > 0) placed$unsupported),
    if (any(!is.na(clusters))) "`acdc_explain()` gives their markers."
  )
}
