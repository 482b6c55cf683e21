# A result in plain words, for the console and for reports. Here and in the other text files, a
# `describe_*()` function returns NULL if it has nothing to say.

# A list of the `headline`, the sentences of the `verdict`, and the named `settings`.
result_story <- function(object) {
  headline <- describe_headline(object)
  sizes <- if (is_tree(object)) describe_sizes(object)
  if (is.null(object$steered)) {
    verdict <- c(
      describe_few_rows(object),
      sizes,
      describe_evidence(object),
      describe_cautions(object)
    )
  } else {
    verdict <- c(
      sizes,
      paste0("You ", describe_edits(object, renumbered = TRUE), "."),
      paste("Before that:", headline),
      if (is_tree(object)) describe_cut(object) else describe_choice(object)
    )
    headline <- paste0("Steered to ", describe_k(object, object$k), ".")
  }
  verdict <- c(describe_subset(object), verdict)
  list(headline = headline, verdict = verdict, settings = describe_settings(object))
}

# How K came about, before any splits and merges.
describe_headline <- function(object) {
  template <- switch(
    choice_origin(object),
    level = paste("The", object$choice$level, "level has %s."),
    fixed = "Fixed at %s.",
    only_candidate = "%s: the only candidate, so nothing was compared.",
    rule_within_k = "ACDC chose among candidates that all have %s.",
    rule = "ACDC chose %s."
  )
  sprintf(template, describe_k(object))
}

# Why this K, in the terms that suit the model.
describe_evidence <- function(object) {
  has_default_rule <- is.null(unlist(object$request[c("rho", "min_width", "lambda")]))
  if (is_tree(object)) {
    c(describe_strengths(object), describe_cut(object), describe_doubt(object))
  } else if (has_item_levels(object) && has_default_rule) {
    c(describe_item_patterns(object), describe_item_levels(object))
  } else {
    choice <- c(describe_lone_labeling(object), describe_choice(object))
    c(choice, describe_doubt(object), describe_runners_up(object))
  }
}

# The range of rho in which the choice has the lowest loss, and why that range counts.
describe_choice <- function(object) {
  choice <- object$choice
  if (!has_rivals(object)) {
    return(NULL)
  }
  if (is.na(choice$from)) {
    return("It does not have the lowest loss at any rho.")
  }
  rho <- object$rule$rho
  why <- if (isTRUE(choice$pinned)) {
    ""
  } else if (!object$rule$stable_only) {
    paste0(", which holds ", rho_origin(object), " rho = ", short_number(rho))
  } else if (!is.null(rho)) {
    paste0(", the stable range nearest rho = ", short_number(rho))
  } else if (choice$stable) {
    ", the first stable range"
  } else {
    ". No range is stable, so this is a weak choice"
  }
  flat_from <- counted_from(object)
  flat_part <- if (counts_flat_part(object) && object$rule$stable_only && flat_from < choice$to) {
    sprintf(" The loss is flat from %s, and only that part counts.", short_number(flat_from))
  }
  paste0("It has the lowest loss for ", describe_chosen_span(object), why, ".", flat_part)
}

# The K that wins just above the chosen range of rho, and the one that wins just below it.
describe_runners_up <- function(object) {
  if (is.na(object$choice$from)) {
    return(NULL)
  }
  won <- k_intervals(object)
  after <- won[won$from >= object$choice$to & !is_sliver(won), ]
  before <- won[won$to <= object$choice$from & !is_sliver(won), ]
  sentence <- function(lead, row) {
    sprintf("%s K = %s, for %s.", lead, row$k, describe_span(row$from, row$to))
  }
  c(
    if (nrow(after) > 0) sentence("Next comes", after[1, ]),
    if (nrow(before) > 0) sentence("Before it comes", before[nrow(before), ]),
    if (nrow(won) == 1 && !all(rivals_at_k(object))) "No other K wins anywhere."
  )
}

# Every reason to distrust the result.
describe_cautions <- function(object) {
  unestimated <- sum(!chosen_components(object)$estimated)
  c(
    if (!isTRUE(object$choice$pinned)) describe_range_cautions(object),
    if (unestimated > 0) {
      paste0("Too few rows to judge: ", count_of(unestimated, "chosen component"), ".")
    },
    describe_negative_misfit(object),
    describe_rough_fit(object),
    describe_better_lines(object),
    describe_statuses(object$candidates)
  )
}

# One sentence for each status but "ok", with its first reason. A discrepancy that did not converge
# shares its status with a fit that did not, so it gets a sentence of its own.
describe_statuses <- function(candidates) {
  troubled <- candidates[candidates$status != "ok", ]
  groups <- split(troubled, paste(troubled$status, troubled$reason %in% sinkhorn_stopped))
  sentence <- function(group) {
    sprintf("K = %s: %s (%s).", describe_range(group$k), group$status[1], group$reason[1])
  }
  vapply(groups, sentence, character(1), USE.NAMES = FALSE)
}
