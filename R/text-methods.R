# The paragraph for a paper's methods. It opens with what was done, and leaves out what had no
# effect on the result. Its parts, the engine's too, are sentences without their full stops.

criterion_citation <- paste(
  "the accumulated cutoff discrepancy criterion (ACDC; Li, Nguyen, Lai, Paschalidis and Huggins,",
  "2026, \"Robust Model Selection for Discovery of Latent Mechanistic Processes\",",
  "arXiv:2602.22062)"
)

describe_methods <- function(result) {
  engine <- engine_of(result$model)
  choice <- engine$choice_text(result)
  seed <- if (engine$is_random && seed_mattered(result)) paste(" with random seed", result$seed)
  sentences <- c(
    say("{choice$opening}, using the R package acdcselect {result$package_version}{seed}"),
    describe_data_used(result),
    engine$model_text(result)$text,
    choice$rule,
    if (!was_chosen(result)) describe_fixed_k(result),
    describe_calibration(result),
    if (is.null(result$steered)) engine$doubt_text(result)$methods,
    describe_caveats(result)
  )
  as_paragraph(sentences)
}

as_paragraph <- function(sentences) {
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
  sentences <- say(c(
    "The data comprised {fitted_row_count(result)} observations of {length(data$layout$columns)}
     variable{?s}{describe_source(result)}{missing}",
    if (is_subset(result)) "After the analysis, we kept {length(data$layout$rows)} of them",
    if (!is.null(data$tree) && count_copies(data) > 0) {
      "For the tree, we set aside {describe_copies(data)}"
    }
  ))
  c(
    sentences,
    describe_normalisation(data$normalisation),
    engine_of(result$model)$samples_text(result)$methods
  )
}

describe_normalisation <- function(normalisation) {
  if (is.null(normalisation)) {
    return(NULL)
  }
  line <- if (is.null(normalisation[["map"]])) "variable" else "principal axis"
  is_whitened <- !identical(normalisation$for_length$weights, normalisation$weights)
  norm <- if (is_whitened) "Mahalanobis" else "Euclidean"
  power <- if (normalisation$power != 1) say(", raised to the power {normalisation$power}")
  say(c(
    "Each {line} was centred and multiplied by ((1 - v0 / v) / sqrt(v))^{whitening_power}, where v
     is its variance and v0 that of noise, taken as {noise_share} times the least variance of the
     leading components",
    "To damp differences in sequencing depth, each observation was then divided by its {norm}
     distance from the centre{power}"
  ))
}

# What a calibration that set rho, or the levels around it, was made on.
describe_calibration <- function(result) {
  calibration <- result$request$rho
  if (!is_calibration(calibration) || !(was_chosen(result) || choice_origin(result) == "level")) {
    return(NULL)
  }
  sets <- unique(calibration$curves$set)
  named <- if (!identical(sets, as.character(seq_along(sets)))) say(" ({some(quoted(sets), 12)})")
  goal <- if (calibration$metric == "k_error") c("K", "least") else c("labels", "greatest")
  say(
    "We calibrated rho on {length(sets)} data set{?s} with known {goal[1]}{named}, as the value with
     the {goal[2]} mean {metric_names[[calibration$metric]]} ({short_number(calibration$score)})"
  )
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
      level = "In place of the default level, K = {level_counts(result)[['default']]}, we took
               the {level} level, K = {chosen_k(result)},
               {engine_of(result$model)$levels$reason(result, level)}",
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
