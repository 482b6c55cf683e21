# The words for a choice by the lowest loss: an engine's default `evidence`, `settings` and
# `choice_text`.

loss_evidence <- function(result) {
  c(describe_chosen_range(result), describe_runners_up(result))
}

# The range of rho in which the choice has the lowest loss, and why that range counts.
describe_chosen_range <- function(result) {
  choice <- result$choice
  rule <- result$rule
  if (!has_rivals(result) || is.na(choice$from)) {
    return(if (has_rivals(result)) "It does not have the lowest loss at any rho.")
  }
  why <- if (isTRUE(choice$pinned)) {
    ""
  } else if (!rule$stable_only) {
    ", which holds {rho_origin(result)} rho = {short_number(rule$rho)}"
  } else if (!is.null(rule$rho)) {
    ", the stable range nearest rho = {short_number(rule$rho)}"
  } else if (choice$stable) {
    ", the first stable range"
  } else {
    ". No range is stable, so this is a weak choice"
  }
  is_flat <- all(rule$flat_only, rule$stable_only, counted_from(result) < choice$to)
  say(c(
    paste0("It has the lowest loss for {describe_span(choice$from, choice$to)}", why, "."),
    if (is_flat) "The loss is flat from {counted_from(result)}, and only that part counts."
  ))
}

# The K that wins just above the chosen range of rho, and the one that wins just below it.
describe_runners_up <- function(result) {
  if (is.na(result$choice$from)) {
    return(NULL)
  }
  won <- k_intervals(result)
  after <- utils::head(won[won$from >= result$choice$to & !is_sliver(won), ], 1)
  before <- utils::tail(won[won$to <= result$choice$from & !is_sliver(won), ], 1)
  where <- function(row) say("K = {row$k}, for {describe_span(row$from, row$to)}")
  say(c(
    if (nrow(after) > 0) "Next comes {where(after)}.",
    if (nrow(before) > 0) "Before it comes {where(before)}.",
    if (nrow(won) == 1 && !all(rivals_at_k(result))) "No other K wins anywhere."
  ))
}

loss_settings <- function(result) {
  rule <- result$rule
  clauses <- c(
    if (uses_papers_recipe(result)) "the paper's",
    "lambda = {short_number(rule$lambda)}",
    if (was_chosen(result) && rule$stable_only) {
      "min_width = {short_number(result$choice$min_width)}"
    },
    if (rule$weighted) "weighted" else "unweighted"
  )
  c(Discrepancy = result$discrepancy$label, Rule = if (has_rivals(result)) toString(say(clauses)))
}

# The `rule` is told only if it decided.
loss_choice_text <- function(result) {
  noun <- component_noun(result)
  opening <- switch(
    choice_origin(result),
    rule = "We chose the number of {noun}s, K, by {criterion_citation}",
    rule_within_k = "We chose among candidates with {describe_k(result)} by {criterion_citation}",
    "We described the data by {describe_k(result)}"
  )
  misfit <- measure_of(result$discrepancy)$text(result)
  departures <- join_clauses(
    engine_of(result$model)$model_text(result)$departs,
    misfit$departs,
    rule_departures(result)
  )
  by_width <- width_mattered(result)
  rule <- c(
    "We tried K = {describe_all_k(result$candidates$k)}",
    "The misfit of each {noun} was measured by {misfit$text}",
    if (identical(result$model$membership, "drawn")) {
      "For this, each observation's cluster was drawn from its posterior"
    },
    "{describe_loss(result)}",
    if (by_width) "We took the candidate with the lowest loss over {describe_stable_range(result)}",
    if (!by_width) "We took the candidate with the lowest loss at {describe_rho(result)}",
    "This gave {describe_winner(result)}, whose loss was lowest for {describe_chosen_span(result)}",
    if (is.null(departures)) "These settings follow the published method",
    if (!is.null(departures)) "The analysis departs from the published method: {departures}"
  )
  list(opening = say(opening), rule = if (was_chosen(result)) say(rule))
}

# The ways in which the scores and the rule depart from the published ones.
rule_departures <- function(result) {
  rule <- result$rule
  sampled <- count_sampled_rows(result)
  published_lambdas <- c(paper_lambda, if (uses_papers_recipe(result)) result$defaults$lambda)
  by_width <- c(
    "rho was moved to a stable range" = !is.null(rule$rho),
    "only a range's flat part counted, as in its authors' program" = rule$flat_only,
    "K came from a range that was not stable" = !result$choice$stable,
    "the largest K counted only where no larger one could have won" = winner_with(
      result,
      list(trust_largest = TRUE)
    ) !=
      result$choice$candidate
  )
  departs <- c(
    "each estimate used at most {sampled} observations" = !is.null(sampled),
    "misfit was weighted by size" = rule$weighted && is_factorisation(result),
    "the penalty was not the article's" = !rule$lambda %in% published_lambdas,
    "rho was fixed in advance, not read from the loss plot" = !width_mattered(result) &&
      is.null(result$request$rho),
    by_width & width_mattered(result),
    "we changed the chosen clusters ourselves" = !is.null(result$steered)
  )
  say(names(which(departs)))
}

describe_loss <- function(result) {
  weighted <- if (result$rule$weighted) " weighted by size,"
  say(
    "A candidate's loss was its total misfit in excess of a tolerance, rho,{weighted} plus a penalty
     of {result$rule$lambda} per {component_noun(result)}"
  )
}

describe_rho <- function(result) {
  origin <- if (is_calibration(result$request$rho)) {
    ", calibrated"
  } else if (is.null(result$request$rho)) {
    ", the package's default"
  }
  say("rho = {short_number(result$rule$rho)}{origin}")
}

describe_stable_range <- function(result) {
  rule <- result$rule
  wide <- paste0(
    say("at least {result$choice$min_width} wide"),
    if (rule$flat_only) " in its flat part, where no misfit exceeded rho",
    if (is.null(rule$min_width)) " (a width set by the package, since the article gives none)"
  )
  if (!result$choice$stable) {
    say("a range of rho that fell short of being stable, that is, {wide}")
  } else if (is.null(rule$rho)) {
    say("the first range of rho {wide}")
  } else {
    say("the range of rho {wide} that lay nearest to {describe_rho(result)}")
  }
}
