# A result in plain words, for the console and for reports.

component_noun <- function(object) {
  nouns <- c(mixture = "cluster", factorisation = "factor", custom = "component")
  nouns[[engine_of(object$model)$kind]]
}

tell_result <- function(object) {
  headline <- tell_headline(object)
  tree <- is_tree(object)
  sizes <- if (tree) tell_sizes(object)
  if (is.null(object$steered)) {
    why <- if (tree) {
      c(tell_gaps(object), tell_cut(object), tell_doubt(object))
    } else if (has_item_levels(object) && asks_nothing(object)) {
      c(tell_item_patterns(object), tell_item_levels(object))
    } else {
      c(tell_lone_labeling(object), tell_choice(object), tell_doubt(object), tell_rival(object))
    }
    verdict <- c(tell_few_rows(object), sizes, why, tell_cautions(object))
  } else {
    verdict <- c(
      sizes,
      paste0("You ", paste(tell_edits(chosen_fit(object)), collapse = ", then "), "."),
      paste("Before that:", headline),
      if (tree) tell_cut(object) else tell_choice(object)
    )
    headline <- paste0("Steered to K = ", count_of(object$k, component_noun(object)), ".")
  }
  list(headline = headline, verdict = verdict, settings = tell_settings(object))
}

# How K came about, before any splits and merges.
tell_headline <- function(object) {
  k <- paste("K =", count_of(chosen_k(object), component_noun(object)))
  if (!is.null(object$choice$level)) {
    paste0("The ", object$choice$level, " level has ", k, ".")
  } else if (isTRUE(object$choice$pinned)) {
    paste0("Fixed at ", k, ".")
  } else if (!has_rivals(object)) {
    paste0(k, ": the only candidate, so nothing was compared.")
  } else if (rivals_share_k(object)) {
    paste0("ACDC chose among candidates that all have ", k, ".")
  } else {
    paste0("ACDC chose ", k, ".")
  }
}

# Whether the rule has all its defaults.
asks_nothing <- function(object) {
  is.null(unlist(object$request[c("rho", "min_width", "lambda")]))
}

rivals_share_k <- function(object) {
  all(object$candidates$k[competitors(object)] == chosen_k(object))
}

rho_origin <- function(object) {
  asked <- object$request$rho
  if (is.null(asked)) {
    "the default"
  } else if (is_calibration(asked)) {
    "the calibrated"
  } else {
    "your"
  }
}

tell_span <- function(from, to) {
  if (is.finite(to)) {
    paste("rho from", short_number(from), "to", short_number(to))
  } else if (from > 0) {
    paste("every rho above", short_number(from))
  } else {
    "every rho"
  }
}

tell_choice <- function(object) {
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
  span <- tell_span(choice$from, choice$to)
  paste0("It has the lowest loss for ", span, why, ".", tell_flat_part(object))
}

tell_flat_part <- function(object) {
  from <- counted_from(object)
  if (counts_flat_part(object) && object$rule$stable_only && from < object$choice$to) {
    paste0(" The loss is flat from ", short_number(from), ", and only that part counts.")
  }
}

# The K that wins as more misfit is forgiven; failing that, the one that won just before.
tell_rival <- function(object) {
  if (is.na(object$choice$from)) {
    return(NULL)
  }
  won <- k_intervals(object)
  after <- won[won$from >= object$choice$to & !is_sliver(won), ]
  before <- won[won$to <= object$choice$from & !is_sliver(won), ]
  tell <- function(lead, row) {
    paste0(lead, " K = ", row$k, ", for ", tell_span(row$from, row$to), ".")
  }
  c(
    if (nrow(after) > 0) tell("Next comes", after[1, ]),
    if (nrow(before) > 0) tell("Before it comes", before[nrow(before), ]),
    if (nrow(won) == 1 && !rivals_share_k(object)) "No other K wins anywhere."
  )
}

# The intervals, with neighbours that share a K joined.
k_intervals <- function(object) {
  intervals <- object$intervals
  starts <- c(TRUE, diff(intervals$k) != 0)
  data.frame(
    k = intervals$k[starts],
    from = intervals$from[starts],
    to = c(intervals$from[starts][-1], Inf)
  )
}

tell_cautions <- function(object) {
  troubled <- object$candidates[object$candidates$status != "ok", ]
  troubles <- vapply(
    split(troubled, paste(troubled$status, troubled$reason %in% sinkhorn_stopped)),
    function(same) {
      paste0("K = ", describe_range(same$k), ": ", same$status[1], " (", same$reason[1], ").")
    },
    character(1),
    USE.NAMES = FALSE
  )
  unestimated <- sum(!chosen_components(object)$estimated)
  c(
    if (!isTRUE(object$choice$pinned)) tell_range(object),
    if (unestimated > 0) {
      paste0("Too few rows to judge: ", count_of(unestimated, "chosen component"), ".")
    },
    tell_negative_misfit(object),
    tell_haste(object),
    tell_better_lines(object),
    troubles
  )
}

# No divergence is negative, so an estimate well below zero is the raw estimator's bias.
tell_negative_misfit <- function(object) {
  chosen <- chosen_components(object)
  raw <- object$discrepancy$method == "knn" && !object$discrepancy$debias
  if (raw && sum(chosen$weight * chosen$discrepancy) < -object$defaults$width_floor) {
    paste(
      "The paper's estimator is well below zero here, which can hide clusters.",
      "Give the columns one scale, use fewer of them, or use `discrepancy_kl()`."
    )
  }
}

tell_settings <- function(object) {
  layout <- object$data$layout
  left_out <- layout$n_rows - length(layout$rows)
  remarks <- c(
    tell_copies(object$data$tree),
    tell_copied_rows(object$data),
    tell_unanswered(object$data)
  )
  c(
    Levels = tell_levels(object),
    Data = paste0(
      count_of(length(layout$rows), "row"),
      ", ",
      count_of(length(layout$columns), "column"),
      if (!is.null(object$source)) paste0(" (", object$source, ")"),
      if (left_out > 0) {
        paste0(
          "; ",
          count_of(left_out, if (isTRUE(layout$na_rm)) "incomplete row" else "empty row"),
          " left out"
        )
      },
      paste(sprintf("; %s", remarks), collapse = "")
    ),
    Batches = tell_batches(object$data),
    Given = tell_given(object),
    Model = paste0(object$model$label, "; K = ", describe_range(object$candidates$k)),
    Errors = tell_errors(object$parameters),
    Winner = if (was_chosen(object)) object$labeling,
    Candidate = if (!was_chosen(object)) object$labeling,
    if (is_tree(object)) tell_tree_settings(object) else tell_rule(object),
    Sampling = tell_sampling(object)
  )
}

tell_rule <- function(object) {
  rule <- object$rule
  uses_width <- was_chosen(object) && rule$stable_only
  settings <- c(tell_lambda(rule), if (uses_width) tell_width(object), tell_weighted(rule))
  c(
    Discrepancy = object$discrepancy$label,
    Rule = if (has_rivals(object)) {
      paste0(if (uses_papers_recipe(object)) "the paper's, with ", toString(settings))
    }
  )
}

tell_lambda <- function(rule) {
  paste("lambda =", short_number(rule$lambda))
}

tell_weighted <- function(rule) {
  if (rule$weighted) "weighted" else "unweighted"
}

tell_width <- function(object) {
  paste("min_width =", short_number(object$choice$min_width))
}

# Whether any discrepancy came from a sample of its rows. Leaving out copies is not sampling.
was_sampled <- function(object) {
  only_copies <- !is.null(object$data$originals) &&
    length(distinct_rows(object$data)) <= object$discrepancy$max_points
  !only_copies && any(object$discrepancies$used < object$discrepancies$size)
}

tell_sampling <- function(object) {
  table <- object$discrepancies
  for_starts <- engine_of(object$model)$start_rows(object$candidates$k)
  parts <- c(
    if (isTRUE(object$data$tree$approximate)) "every row is used, with approximate neighbours",
    if (for_starts < length(object$data$layout$rows)) {
      paste("starts from", count_of(for_starts, "row"))
    },
    if (was_sampled(object)) {
      paste("discrepancies from at most", count_of(max(table$used), "row"), "a component")
    }
  )
  if (length(parts) > 0) paste(parts, collapse = "; ")
}
