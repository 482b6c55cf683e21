# What is said of a result's samples, and of their alignment.

# An engine's `samples_text`.
alignment_text <- function(result) {
  list(setting = describe_samples(result), methods = describe_alignment(result))
}

# The same for counts, whose samples have rates.
rates_text <- function(result) {
  rates <- result$parameters[["rates"]]
  if (is.null(rates)) {
    return(NULL)
  }
  columns <- quoted(result$data$layout$sample_column)
  first <- if (is.na(rownames(rates)[1])) "the first" else quoted(rownames(rates)[1])
  spread <- as_words(signif(stats::quantile(rates[-1, ], c(0.05, 0.95)), 2))
  list(
    setting = say(
      "{nrow(rates)}{if (length(columns) > 0) ' in '}{columns}; nine in ten rates are {spread[1]} to
       {spread[2]} times those of {first}"
    ),
    methods = say(
      "The observations came from {nrow(rates)} batches{describe_batch_variables(result)}. Each had
       its own rate for each variable, relative to {first}, estimated together with the model"
    )
  )
}

describe_samples <- function(result) {
  alignment <- result$data$alignment
  columns <- result$data$layout$sample_column
  clauses <- c(
    "{summarise_whole(result)$batches}{if (!is.null(columns)) ' in '}{quoted(columns)}",
    if (is.null(alignment)) "no shift between them was found",
    if (!is.null(alignment)) "aligned by shifts of about {signif(alignment$typical_shift, 2)} SD",
    if (has_gains(alignment)) "gains of {describe_gains(alignment)}",
    if (!is.null(alignment)) "unaligned, the tree has about {alignment$k_before} cluster{?s}"
  )
  if (!is.null(result$data[["samples"]])) join_clauses(say(clauses))
}

has_gains <- function(alignment) {
  any(round(c(1, alignment$gains), 2) != 1)
}

# The range of those that were undone.
describe_gains <- function(alignment) {
  paste(format(round(range(1 / alignment$gains), 2)), collapse = " to ")
}

# The clusters that moved far more than their samples did, farthest first.
describe_moved <- function(result) {
  moved <- if (!is.null(result$data$alignment)) moved_clusters(result)
  if (NROW(moved) == 0) {
    return(NULL)
  }
  clause <- function(own) {
    far <- paste(c(if (nrow(own) > 1) "up to", format(round(own$distance[1], 1))), collapse = " ")
    cluster <- cluster_codes(as.integer(own$cluster[1]), user_given_names(result))
    say(
      "cluster {cluster} by {far} SD more in {some(quoted(own$sample), 4)} than in
       {quoted(own$reference[1])}"
    )
  }
  clauses <- vapply(split(moved, as_codes(moved$cluster)), clause, "", USE.NAMES = FALSE)
  say(
    "Beyond each sample's common shift, aligning moved {paste(some(clauses, 3), collapse = '; ')}.
     That may be biology."
  )
}

inform_moved <- function(result) {
  for (text in describe_moved(result)) {
    inform_acdc("moved", text, "See `summary(fit)$moved`, and compare those samples' own values.")
  }
}

describe_batch_variables <- function(result) {
  columns <- result$data$layout$sample_column
  how <- if (length(columns) > 1) "the combinations of "
  if (!is.null(columns)) say(", defined by {how}{quoted(columns)}")
}

# For the methods paragraph.
describe_alignment <- function(result) {
  alignment <- result$data$alignment
  samples <- summarise_whole(result)$batches
  by <- describe_batch_variables(result)
  gains <- if (has_gains(alignment)) " and the change of scale"
  if (!is.null(alignment)) {
    say(
      "The observations came from {samples} batches{by}. We matched clusters that were each
       other's nearest across batches. From each batch we removed the shift{gains} that its matched
       clusters shared, and then each cluster's remaining shift, and clustered the aligned data"
    )
  } else if (samples > 0) {
    say("The observations came from {samples} batches{by}, between which we found no shift")
  }
}

# A plot's note on whether it shows the rows as they were aligned.
describe_drawn_alignment <- function(result, is_aligned = TRUE) {
  if (is.null(result$data$alignment)) {
    NULL
  } else if (is_aligned) {
    "The samples are aligned."
  } else {
    "Uncorrected: this map is not recorded as made from the aligned cells."
  }
}
