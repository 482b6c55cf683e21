# The paragraph for a paper's methods. It opens with what was done, and leaves out what had no
# effect on the result. Its parts, the engine's too, are sentences without their full stops.

criterion_citation <- paste(
  "the accumulated cutoff discrepancy criterion (ACDC; Li, Nguyen, Lai, Paschalidis and Huggins,",
  "\"Robust Model Selection for Discovery of Latent Mechanistic Processes\")"
)

describe_methods <- function(result) {
  engine <- engine_of(result$model)
  choice <- engine$choice_text(result)
  seed <- if (engine$is_random && seed_mattered(result)) paste(" with random seed", result$seed)
  sentences <- c(
    say("{choice$opening}, using the R package acdcselect {result$package_version}{seed}"),
    describe_data_used(result),
    engine$model_text(result)$text,
    choice$rule %||% describe_fixed_k(result),
    if (is.null(result$steered)) engine$doubt_text(result)$methods,
    describe_caveats(result)
  )
  paste0(sentences, ".", collapse = " ")
}

# The seed plays no part if a given candidate was taken with no comparison, and was not split.
seed_mattered <- function(result) {
  splits <- unlist(lapply(result$steered$edits, `[[`, "split"))
  was_compared <- was_chosen(result) || sum(rivals_at_k(result)) > 1
  is.null(result$labeling) || was_compared || length(splits) > 0
}

describe_data_used <- function(result) {
  data <- result$data
  unused <- count_missing_rows(result)
  missing <- if (unused > 0) say(", after leaving out {unused} observation{?s} with missing values")
  is_whitened <- !identical(data$normalisation$for_length$weights, data$normalisation$weights)
  norm <- if (is_whitened) "Mahalanobis length" else "length"
  power <- if (isTRUE(data$normalisation$power != 1)) {
    say(" to the power {data$normalisation$power}")
  }
  sentences <- say(c(
    "The data comprised {fitted_row_count(result)} observations of {length(data$layout$columns)}
     variable{?s}{describe_source(result)}{missing}",
    if (is_subset(result)) "After the analysis, we kept {length(data$layout$rows)} of them",
    if (!is.null(data$normalisation)) {
      "The variables were weighted, and each observation was divided by its {norm}{power}"
    },
    if (!is.null(data$tree) && count_copies(data) > 0) {
      "For the tree, we set aside {describe_copies(data)}"
    }
  ))
  c(sentences, engine_of(result$model)$samples_text(result)$methods)
}

# As `describe_range()`, but a list is complete.
describe_all_k <- function(k) {
  k <- sort(unique(k))
  if (length(k) == 2 || any(diff(k) > 1)) listed(k) else describe_range(k)
}

# Such as "K = 3 clusters", with the candidate's name if it was given one.
describe_winner <- function(result) {
  name <- if (!is.null(result$labeling)) say(" (the candidate named {quoted(result$labeling)})")
  paste0(describe_k(result), name)
}

# The account of a K that the rule did not decide.
describe_fixed_k <- function(result) {
  level <- result$choice$level
  say(c(
    switch(
      choice_origin(result),
      level = "In place of the package's default, K = {level_counts(result)[['default']]}, we took
               its {level} level, K = {chosen_k(result)},
               {engine_of(result$model)$levels$reasons[[level]]}",
      fixed = "We fixed {describe_winner(result)} ourselves",
      only_candidate = "{describe_winner(result)} was the only candidate, so nothing was compared"
    ),
    if (sum(rivals_at_k(result)) > 1) {
      "Of the candidates with that K, it was the one favoured by {criterion_citation}"
    }
  ))
}

# Candidates that did not compete, any doubt about K, and then the user's splits and merges.
describe_caveats <- function(result) {
  codes <- result$choice$cautions
  excluded <- if (!isTRUE(result$choice$pinned)) result$candidates$k[-competitors(result)]
  say(c(
    if (length(excluded) > 0) {
      "Fits with K = {describe_all_k(excluded)} failed or had an empty component, and were left out"
    },
    if ("few_rows" %in% codes) {
      "There were too few observations to tell one cluster from several"
    } else if (any(codes %in% c(names(warned_cautions), "unsuited_model"))) {
      "The true K may lie outside the values tried"
    },
    if (!is.null(result$steered)) {
      "We then {describe_edits(result, renumbered = FALSE)}, which left {result$k} cluster{?s}"
    }
  ))
}
