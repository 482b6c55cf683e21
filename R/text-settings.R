# The labelled lines that end a printed result.

describe_settings <- function(object) {
  c(
    Levels = if (is_tree(object) && has_rivals(object)) describe_level_counts(object),
    Data = describe_data_setting(object),
    Batches = describe_batches(object$data, summarise_whole(object)$batches),
    Given = describe_given_clusters(object),
    Model = paste0(object$model$label, "; K = ", describe_range(object$candidates$k)),
    Errors = describe_errors(object$parameters),
    Winner = if (was_chosen(object)) object$labeling,
    Candidate = if (!was_chosen(object)) object$labeling,
    Discrepancy = if (!is_tree(object)) object$discrepancy$label,
    Tolerance = if (is_tree(object) && was_chosen(object)) describe_tolerance_setting(object),
    Rule = describe_rule_setting(object),
    Sampling = describe_sampling(object)
  )
}

describe_level_counts <- function(object) {
  counts <- level_counts(object)
  same <- level_names[counts == counts[["default"]]]
  subject <- if (length(same) == 3) "all three" else list_all(same)
  remark <- if (length(same) > 1) sprintf(" (%s are the same)", subject)
  paste0(toString(paste(level_names, counts)), remark)
}

describe_data_setting <- function(object) {
  data <- object$data
  unused <- count_missing_rows(object)
  kind <- if (isTRUE(data$layout$na_rm)) "incomplete row" else "empty row"
  join_clauses(
    describe_data_size(object, paste0(count_of(length(data$layout$rows), "row"), ", "), "column"),
    if (unused > 0) paste(count_of(unused, kind), "left out"),
    if (isTRUE(data$layout$has_total)) "a row of totals left out",
    describe_copies(data),
    describe_unanswered(data)
  )
}

describe_tolerance_setting <- function(object) {
  origin <- if (width_mattered(object)) "from min_width," else rho_origin(object)
  span <- describe_chosen_span(object)
  sprintf("%s rho = %s; the same K for %s", origin, short_number(object$rho), span)
}

# A tree's line has only the settings that changed K.
describe_rule_setting <- function(object) {
  rule <- object$rule
  lambda <- paste("lambda =", short_number(rule$lambda))
  weighted <- if (rule$weighted) "weighted" else "unweighted"
  width <- if (was_chosen(object) && rule$stable_only) {
    paste("min_width =", short_number(object$choice$min_width))
  }
  if (is_tree(object)) {
    loss <- if (lambda_mattered(object)) c(lambda, weighted)
    join_clauses(loss, if (width_mattered(object)) width, separator = ", ")
  } else if (has_rivals(object)) {
    preset <- if (uses_papers_recipe(object)) "the paper's, with "
    paste0(preset, toString(c(lambda, width, weighted)))
  }
}

describe_sampling <- function(object) {
  starts <- engine_of(object$model)$start_rows(object$candidates$k)
  join_clauses(
    if (isTRUE(object$data$tree$approximate)) "every row is used, with approximate neighbours",
    if (starts < length(object$data$layout$rows)) paste("starts from", count_of(starts, "row")),
    sprintf("discrepancies from at most %s a component", describe_sample_size(object, "row"))
  )
}

# Returns NULL, not an empty string, if there are no clauses.
join_clauses <- function(..., separator = "; ") {
  if (length(c(...)) > 0) paste(c(...), collapse = separator)
}
