# The paragraph for a paper's methods. It opens with what was done, and leaves out what had no
# effect on the result.

criterion_in_words <- paste(
  "the accumulated cutoff discrepancy criterion (ACDC; Li, Nguyen, Lai, Paschalidis and Huggins,",
  "\"Robust Model Selection for Discovery of Latent Mechanistic Processes\")"
)

tell_methods <- function(object) {
  model <- engine_of(object$model)$in_words(object$model)
  account <- if (!was_chosen(object)) {
    c(fixed_in_words(object), edits_in_words(object))
  } else if (is_tree(object)) {
    c(cut_in_words(object), outcome_in_words(object))
  } else {
    comparison_in_words(object, model$departs)
  }
  made <- c(model$text, if (is_tree(object)) trees_in_words(object$data$tree))
  about_data <- c(data_in_words(object), batches_in_words(object$data))
  sentences <- c(opening_in_words(object), about_data, made, account)
  paste0(sentences, ".", collapse = " ")
}

opening_in_words <- function(object) {
  noun <- component_noun(object)
  k <- paste("K =", count_of(chosen_k(object), noun))
  chosen <- was_chosen(object)
  done <- if (is_tree(object)) {
    at_tolerance <- chosen && count_at_tolerance(object) == chosen_k(object)
    paste(
      "We clustered the data by growing a tree of clusters and cutting it",
      if (at_tolerance) "at a tolerance" else paste("into", k)
    )
  } else if (!chosen) {
    paste("We described the data by", k)
  } else if (rivals_share_k(object)) {
    paste0("We chose among candidates with ", k, " by ", criterion_in_words)
  } else {
    paste0("We chose the number of ", noun, "s, K, by ", criterion_in_words)
  }
  paste0(
    done,
    ", using the R package acdcselect ",
    object$package_version,
    if (seed_mattered(object)) paste(" with random seed", object$seed)
  )
}

# Nothing is random in taking a candidate that was made elsewhere.
seed_mattered <- function(object) {
  splits <- unlist(lapply(object$steered$edits, `[[`, "split"))
  is.null(object$labeling) || was_chosen(object) || has_twins(object) || length(splits) > 0
}

# Whether several candidates have the chosen K.
has_twins <- function(object) {
  sum(object$candidates$k[competitors(object)] == chosen_k(object)) > 1
}

data_in_words <- function(object) {
  layout <- object$data$layout
  left_out <- layout$n_rows - length(layout$rows)
  paste0(
    "The data comprised ",
    count_of(length(layout$rows), "observation"),
    " of ",
    count_of(length(layout$columns), "variable"),
    if (!is.null(object$source)) paste0(" (", object$source, ")"),
    if (left_out > 0) {
      paste(", after leaving out", count_of(left_out, "observation"), "with missing values")
    },
    if (!is.null(object$data$lengths)) {
      power <- object$data$normalisation$power
      paste0(
        ". The variables were weighted, and each observation was divided by its length",
        if (power != 1) paste(" to the power", power)
      )
    },
    sprintf(". For the tree, we set aside %s", tell_copies(object$data$tree))
  )
}

k_in_words <- function(k) {
  k <- sort(unique(k))
  if (length(k) == 2 || any(diff(k) > 1)) list_all(k) else describe_range(k)
}

name_in_words <- function(object) {
  if (!is.null(object$labeling)) paste0(" (the candidate named ", quoted(object$labeling), ")")
}

# Where the rule did not decide.
fixed_in_words <- function(object) {
  k <- paste0("K = ", chosen_k(object), name_in_words(object))
  c(
    if (!is.null(object$choice$level)) {
      level_in_words(object)
    } else if (isTRUE(object$choice$pinned)) {
      paste("We fixed", k, "ourselves")
    } else {
      paste(k, "was the only candidate, so nothing was compared")
    },
    if (has_twins(object)) {
      paste("Of the candidates with that K, it was the one favoured by", criterion_in_words)
    },
    absent_in_words(object),
    doubt_in_words(object)
  )
}

comparison_in_words <- function(object, departures) {
  parts <- list(discrepancy_in_words(object), rule_in_words(object))
  departures <- c(
    departures,
    unlist(lapply(parts, `[[`, "departs")),
    if (!is.null(object$steered)) "we changed the chosen clusters ourselves"
  )
  c(
    paste("We tried K =", k_in_words(object$candidates$k)),
    absent_in_words(object),
    unlist(lapply(parts, `[[`, "text")),
    outcome_in_words(object),
    if (length(departures) > 0) {
      paste("The analysis departs from the published method:", paste(departures, collapse = "; "))
    } else {
      "These settings follow the published method"
    }
  )
}

absent_in_words <- function(object) {
  absent <- object$candidates$k[-competitors(object)]
  if (length(absent) > 0 && !isTRUE(object$choice$pinned)) {
    paste(
      "Fits with K =",
      k_in_words(absent),
      "failed or had an empty component, and were left out"
    )
  }
}

outcome_in_words <- function(object) {
  c(
    paste0(
      "This gave K = ",
      count_of(chosen_k(object), component_noun(object)),
      name_in_words(object),
      if (is_tree(object)) ", the same for " else ", which had the lowest loss for ",
      tell_span(object$choice$from, object$choice$to)
    ),
    doubt_in_words(object),
    edits_in_words(object)
  )
}

doubt_in_words <- function(object) {
  if (!is.null(tell_few_rows(object))) {
    "There were too few observations to tell one cluster from several"
  } else if (was_chosen(object) && length(tell_range(object)) > 0) {
    "The true K may lie outside the values tried"
  }
}

edits_in_words <- function(object) {
  if (!is.null(object$steered)) {
    edits <- paste(tell_edits(chosen_fit(object), renumbered = FALSE), collapse = ", then ")
    paste0("We then ", edits, ", which left ", count_of(object$k, "cluster"))
  }
}
