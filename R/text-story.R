# What `print()` and the report say of a result. Here and in the other text files, a `describe_*()`
# function returns NULL if it has nothing to say.

# A list of the `headline`, the sentences of the `verdict`, and the named `settings`.
result_story <- function(result) {
  headline <- describe_headline(result)
  doubt <- NULL
  if (is.null(result$steered)) {
    why <- engine_of(result$model)$evidence(result)
    verdict <- c(why, describe_cautions(result), describe_statuses(result))
    doubt <- engine_of(result$model)$doubt_text(result)$story
  } else {
    verdict <- say(c("You {describe_edits(result, renumbered = TRUE)}.", "Before that: {headline}"))
    headline <- say("Steered to {describe_k(result, result$k)}.")
  }
  subset <- if (is_subset(result)) {
    say(
      "This is a subset, with {nrow(result$data$x)} cell{?s}. K, the reruns, the gaps and the
       misfits are those of all {fitted_row_count(result)}."
    )
  }
  verdict <- c(subset, describe_sizes(result), doubt, verdict, describe_moved(result))
  list(headline = headline, verdict = verdict, settings = result_settings(result))
}

# How K came about, before any splits and merges.
describe_headline <- function(result) {
  k <- describe_k(result)
  say(switch(
    choice_origin(result),
    level = "The {result$choice$level} level has {k}.",
    fixed = "Fixed at {k}.",
    only_candidate = "{k}: the only candidate, so nothing was compared.",
    rule_within_k = "ACDC chose among candidates that all have {k}.",
    rule = "ACDC chose {k}."
  ))
}

describe_sizes <- function(result) {
  sizes <- if (is_clustering(result)) chosen_components(result)$size
  if (length(sizes) > 8) {
    say("They have from {min(sizes)} to {max(sizes)} rows.")
  } else if (length(sizes) > 1) {
    say("They have {big_number(sizes)} rows.")
  }
}

# One sentence for each status but "ok", with its first reason. A discrepancy that did not converge
# shares its status with a fit that did not, so it gets a sentence of its own.
describe_statuses <- function(result) {
  candidates <- result$candidates
  kinds <- paste(candidates$status, are_flagged(result$fits, "score_unfinished"))
  sentence <- function(own) say("K = {describe_range(own$k)}: {own$status[1]} ({own$reason[1]}).")
  troubled <- candidates$status != "ok"
  vapply(split(candidates[troubled, ], kinds[troubled]), sentence, "", USE.NAMES = FALSE)
}

# The labelled lines that end a printed result.
result_settings <- function(result) {
  engine <- engine_of(result$model)
  starts <- engine$start_rows(result$candidates$k)
  sampled <- count_sampled_rows(result)
  sampling <- c(
    if (isTRUE(result$data$tree$approximate)) "every row is used, with approximate neighbours",
    if (starts < length(result$data$layout$rows)) "starts from {starts} rows",
    if (!is.null(sampled)) "discrepancies from at most {sampled} rows a component"
  )
  c(
    Data = describe_data(result),
    Batches = engine$samples_text(result)$setting,
    Model = say("{result$model$label}; K = {describe_range(result$candidates$k)}"),
    Winner = if (was_chosen(result)) result$labeling,
    Candidate = if (!was_chosen(result)) result$labeling,
    engine$settings(result),
    Sampling = join_clauses(say(sampling))
  )
}

describe_data <- function(result) {
  data <- result$data
  layout <- data$layout
  unused <- count_missing_rows(result)
  kind <- if (isTRUE(layout$na_rm)) "incomplete" else "empty"
  clauses <- c(
    "{length(layout$rows)} row{?s}, {length(layout$columns)} column{?s}{describe_source(result)}",
    if (unused > 0) "{unused} {kind} row{quantity(unused)}{?s} left out",
    if (isTRUE(layout$has_total)) "a row of totals left out",
    if (count_copies(data) > 0) "{describe_copies(data)}",
    if (!is.null(data$unanswered)) "{sum(data$unanswered)} answer{?s} missing"
  )
  join_clauses(say(clauses))
}
