# The paragraph for a paper's methods. It opens with what was done, and leaves out what had no
# effect on the result. Its parts return sentences without their full stops.

criterion_citation <- paste(
  "the accumulated cutoff discrepancy criterion (ACDC; Li, Nguyen, Lai, Paschalidis and Huggins,",
  "\"Robust Model Selection for Discovery of Latent Mechanistic Processes\")"
)

describe_methods <- function(object) {
  model <- engine_of(object$model)$account(object$model)
  trees <- object$data$tree[["trees"]]
  sentences <- c(
    describe_analysis(object),
    describe_data_used(object),
    describe_alignment_method(object$data, summarise_whole(object)$batches),
    model$text,
    if (is_tree(object) && isTRUE(trees > 1)) {
      paste("Of", trees, "such trees, we kept the one that agreed most with the others")
    },
    if (!was_chosen(object)) {
      describe_fixed_k(object)
    } else if (is_tree(object)) {
      c(describe_tree_rule(object), describe_outcome(object))
    } else {
      describe_selection(object, model$departs)
    }
  )
  paste0(sentences, ".", collapse = " ")
}

# The opening sentence.
describe_analysis <- function(object) {
  k <- describe_k(object)
  done <- if (is_tree(object)) {
    cut <- if (is_cut_at_tolerance(object)) "at a tolerance" else paste("into", k)
    paste("We clustered the data by growing a tree of clusters and cutting it", cut)
  } else if (!was_chosen(object)) {
    paste("We described the data by", k)
  } else if (all(rivals_at_k(object))) {
    paste("We chose among candidates with", k, "by", criterion_citation)
  } else {
    sprintf("We chose the number of %ss, K, by %s", component_noun(object), criterion_citation)
  }
  seed <- if (seed_mattered(object)) paste(" with random seed", object$seed)
  paste0(done, ", using the R package acdcselect ", object$package_version, seed)
}

# The seed plays no part if a given candidate was taken with no comparison, and was not split.
seed_mattered <- function(object) {
  splits <- unlist(lapply(object$steered$edits, `[[`, "split"))
  was_compared <- was_chosen(object) || sum(rivals_at_k(object)) > 1
  is.null(object$labeling) || was_compared || length(splits) > 0
}

describe_data_used <- function(object) {
  unused <- count_missing_rows(object)
  observations <- count_of(fitted_row_count(object), "observation")
  power <- object$data$normalisation$power
  c(
    paste0(
      "The data comprised ",
      describe_data_size(object, paste(observations, "of "), "variable"),
      if (unused > 0) {
        paste(", after leaving out", count_of(unused, "observation"), "with missing values")
      }
    ),
    if (is_subset(object)) {
      paste("After the analysis, we kept", big_number(length(object$data$layout$rows)), "of them")
    },
    if (!is.null(object$data$lengths)) {
      paste0(
        "The variables were weighted, and each observation was divided by its length",
        if (power != 1) paste(" to the power", power)
      )
    },
    if (!is.null(object$data$tree)) {
      sprintf("For the tree, we set aside %s", describe_copies(object$data))
    }
  )
}

# As `describe_range()`, but a list is complete and ends with "and".
describe_all_k <- function(k) {
  k <- sort(unique(k))
  if (length(k) == 2 || any(diff(k) > 1)) list_all(k) else describe_range(k)
}

# The chosen candidate's name, if it was given one.
describe_candidate_name <- function(object) {
  if (!is.null(object$labeling)) paste0(" (the candidate named ", quoted(object$labeling), ")")
}

# The account of a K that the rule did not decide.
describe_fixed_k <- function(object) {
  k <- paste0("K = ", chosen_k(object), describe_candidate_name(object))
  c(
    switch(
      choice_origin(object),
      level = describe_level_taken(object),
      fixed = paste("We fixed", k, "ourselves"),
      only_candidate = paste(k, "was the only candidate, so nothing was compared")
    ),
    if (sum(rivals_at_k(object)) > 1) {
      paste("Of the candidates with that K, it was the one favoured by", criterion_citation)
    },
    describe_excluded_fits(object),
    describe_caveats(object)
  )
}

describe_level_taken <- function(object) {
  level <- object$choice$level
  reason <- switch(
    if (is_tree(object)) level else "factors",
    broad = "which has a higher tolerance and a price for each cluster",
    fine = "which has a lower tolerance",
    factors = "after which the variance of the next factor fell steeply"
  )
  template <- "In place of the package's default, K = %s, we took its %s level, K = %s, %s"
  sprintf(template, level_counts(object)[["default"]], level, chosen_k(object), reason)
}

# The account of a K that the rule chose, for any model but the tree.
describe_selection <- function(object, model_departures) {
  misfit <- misfit_account(object)
  departures <- join_clauses(
    model_departures,
    misfit$departs,
    describe_rule_departures(object),
    if (!is.null(object$steered)) "we changed the chosen clusters ourselves"
  )
  c(
    paste("We tried K =", describe_all_k(object$candidates$k)),
    describe_excluded_fits(object),
    misfit$text,
    describe_loss_rule(object),
    describe_outcome(object),
    if (is.null(departures)) {
      "These settings follow the published method"
    } else {
      paste("The analysis departs from the published method:", departures)
    }
  )
}

describe_excluded_fits <- function(object) {
  k <- object$candidates$k[-competitors(object)]
  if (length(k) > 0 && !isTRUE(object$choice$pinned)) {
    paste("Fits with K =", describe_all_k(k), "failed or had an empty component, and were left out")
  }
}

describe_outcome <- function(object) {
  k <- paste0(describe_k(object), describe_candidate_name(object))
  link <- if (is_tree(object)) "the same" else "which had the lowest loss"
  outcome <- sprintf("This gave %s, %s for %s", k, link, describe_chosen_span(object))
  c(outcome, describe_caveats(object))
}

# Any doubt about K, and then the user's splits and merges.
describe_caveats <- function(object) {
  c(
    if (!is.null(describe_few_rows(object))) {
      "There were too few observations to tell one cluster from several"
    } else if (was_chosen(object) && length(describe_range_cautions(object)) > 0) {
      "The true K may lie outside the values tried"
    },
    if (!is.null(object$steered)) {
      edits <- describe_edits(object, renumbered = FALSE)
      paste0("We then ", edits, ", which left ", count_of(object$k, "cluster"))
    }
  )
}
