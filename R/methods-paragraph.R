# The paragraph for a paper's methods. Each part has its `text`, and any ways in which it `departs`
# from the method that it cites.

tell_methods <- function(object) {
  parts <- list(
    engine_of(object$model)$in_words(object$model),
    discrepancy_in_words(object),
    rule_in_words(object)
  )
  departures <- unlist(lapply(parts, `[[`, "departs"))
  sentences <- c(
    paste0(
      "The number of ",
      component_noun(object),
      "s, K, was assessed with the accumulated cutoff discrepancy criterion (ACDC; Li, Nguyen, ",
      "Lai, Paschalidis and Huggins, \"Robust Model Selection for Discovery of Latent Mechanistic ",
      "Processes\"), as implemented in the R package acdcselect ",
      object$package_version,
      " with random seed ",
      object$seed
    ),
    data_in_words(object),
    unlist(lapply(parts, `[[`, "text")),
    outcome_in_words(object),
    if (length(departures) > 0) {
      paste("The analysis departs from the published method in that", list_clauses(departures))
    } else {
      "These settings follow the published method"
    }
  )
  paste0(sentences, ".", collapse = " ")
}

list_clauses <- function(clauses) {
  last <- length(clauses)
  paste0(if (last > 1) paste0(paste(clauses[-last], collapse = "; "), "; and "), clauses[last])
}

data_in_words <- function(object) {
  layout <- object$data$layout
  k <- sort(unique(object$candidates$k))
  left_out <- layout$n_rows - length(layout$rows)
  paste0(
    "The data comprised ",
    count_of(length(layout$rows), "observation"),
    " of ",
    count_of(length(layout$columns), "variable"),
    if (!is.null(object$source)) paste0(" (", object$source, ")"),
    if (left_out > 0) {
      paste(", after leaving out", big_number(left_out), "with missing values")
    },
    if (!is.null(object$data$lengths)) ", rescaled and normalised to unit length",
    ". We tried K = ",
    if (length(k) == 2 || any(diff(k) > 1)) list_all(k) else describe_range(k)
  )
}

discrepancy_in_words <- function(object) {
  discrepancy <- object$discrepancy
  part <- if (is_separation(discrepancy)) {
    list(
      text = "how clearly its two most distinct parts are separated",
      departs = "misfit was the separation inside a cluster, not its divergence from a fitted model"
    )
  } else if (is_pattern(discrepancy)) {
    list(
      text = "the strongest pattern that the residuals share, relative to pure noise",
      departs = "misfit was sought across variables, not in one at a time"
    )
  } else {
    members <- if (engine_of(object$model)$has_geometry) "its members" else "its residuals"
    divergence_in_words(discrepancy, is_factorisation(object), members)
  }
  table <- object$discrepancies
  sampled <- if (any(table$used < table$size)) count_of(max(table$used), "observation")
  list(
    text = paste("The misfit of each", component_noun(object), "was measured by", part$text),
    departs = c(part$departs, if (!is.null(sampled)) paste("each estimate used at most", sampled))
  )
}

divergence_in_words <- function(discrepancy, factorises, members) {
  kl <- paste("the Kullback-Leibler divergence of", members, "from the fitted model,")
  text <- switch(
    if (factorises) "noise" else discrepancy$method,
    noise = "the Kullback-Leibler divergence of its noise from uniform, summed over the variables",
    knn = paste(kl, "estimated from nearest neighbours"),
    marginal = paste(kl, "estimated in each variable and averaged"),
    plugin = paste(kl, "estimated from each variable's observed frequencies and averaged"),
    projected = paste(kl, "estimated on its leading principal axes"),
    sinkhorn = paste0(
      "the Sinkhorn distance of ",
      members,
      " from the fitted model, with a ",
      sub("^e", "E", discrepancy$cost),
      " cost"
    ),
    mmd = paste("the maximum mean discrepancy of", members, "from the fitted model")
  )
  by_neighbours <- !factorises && discrepancy$method %in% c("knn", "marginal", "projected")
  list(
    text = text,
    departs = c(
      if (discrepancy$method == "projected") "misfit was measured on a few axes, not in all",
      if (discrepancy$debias) "the estimator's finite-sample bias was removed",
      if (by_neighbours && is.finite(discrepancy$neighbour_count)) {
        paste("the estimator used at most", count_of(discrepancy$neighbour_count, "neighbour"))
      }
    )
  )
}

rule_in_words <- function(object) {
  rule <- object$rule
  factorises <- is_factorisation(object)
  loss <- paste0(
    "The loss of each K was its total misfit in excess of a tolerance, rho, ",
    if (rule$weighted) {
      paste0("weighted by size", if (!factorises) " as in the authors' programs", ", ")
    },
    "plus a penalty of ",
    short_number(rule$lambda),
    " per ",
    component_noun(object)
  )
  follows_rule <- !isTRUE(object$choice$pinned)
  papers <- uses_papers_recipe(object)
  list(
    text = c(loss, if (follows_rule) choice_in_words(object)),
    departs = c(
      if (rule$weighted && factorises) "misfit was weighted by size",
      if (rule$lambda > max(paper_lambda, if (papers) object$defaults$lambda)) {
        "the penalty was larger than the article's"
      },
      if (follows_rule) departures_in_choice(rule, object$request)
    )
  )
}

departures_in_choice <- function(rule, request) {
  if (!rule$stable_only && is.null(request$rho)) {
    "rho was fixed in advance, not read from the loss plot"
  } else if (rule$stable_only && !rule$trust_largest) {
    "the largest K counted only where no larger one could have won"
  }
}

choice_in_words <- function(object) {
  rule <- object$rule
  whose <- if (is_calibration(object$request$rho)) {
    ", a value calibrated on data with known answers"
  } else if (is.null(object$request$rho)) {
    ", the package's default, which was set on labelled data"
  }
  at_rho <- if (!is.null(rule$rho)) paste0("rho = ", short_number(rule$rho), whose)
  wide <- paste0(
    "range of rho at least ",
    short_number(object$choice$min_width),
    " wide",
    if (is.null(rule$min_width)) " (a width set by the package, since the article gives none)"
  )
  paste(
    "We took the K with the lowest loss",
    if (!rule$stable_only) {
      paste("at", at_rho)
    } else if (is.null(at_rho)) {
      paste("over the first", wide)
    } else {
      paste("over the", wide, "that lay nearest to", at_rho)
    }
  )
}

outcome_in_words <- function(object) {
  choice <- object$choice
  pinned <- isTRUE(choice$pinned)
  c(
    paste0(
      if (pinned) "We fixed K = " else "This gave K = ",
      chosen_k(object),
      if (!is.null(object$labeling)) paste0(" (the candidate named \"", object$labeling, "\")"),
      ", which had the lowest loss for ",
      if (is.na(choice$from)) "no value of rho" else tell_span(choice$from, choice$to),
      if (!pinned && object$rule$stable_only && !choice$stable) {
        ", though no range counted as stable"
      }
    ),
    if (!pinned && length(tell_range(object)) > 0) "The true K may lie outside the values tried",
    if (!is.null(object$steered)) {
      edits <- paste(tell_edits(chosen_fit(object)), collapse = ", then ")
      edits <- gsub(" (later numbers moved down)", "", edits, fixed = TRUE)
      paste0("We then ", edits, ", which left ", count_of(object$k, "cluster"))
    }
  )
}

# How each model made its candidates ------------------------------------------------------------

label_in_words <- function(model) {
  list(text = paste0("Each candidate was a fit of a user-defined model, \"", model$label, "\""))
}

mixture_in_words <- function(what) {
  function(model) {
    members <- if (identical(model$membership, "drawn")) {
      "a component drawn from its posterior"
    } else {
      "its most probable component"
    }
    list(
      text = paste0(
        "Each candidate was ",
        what,
        ", fitted by expectation-maximisation, with every observation assigned to ",
        members
      )
    )
  }
}

tree_in_words <- function(model) {
  list(
    text = paste(
      "The candidates were the cuts of a tree. After spreading out any tied values and rescaling",
      "the variables (or their leading principal components, if there were over",
      paste0(tree_tuning$most_columns, "),"),
      "a nearest-neighbour graph was divided into small pieces, and the least separated pair was",
      "merged repeatedly"
    ),
    departs = "the candidates were cuts of a tree, not fitted mixtures"
  )
}

graph_in_words <- function(model) {
  list(
    text = paste(
      "The candidates were Louvain communities of a nearest-neighbour graph at a series of",
      "resolutions, refined by a Gaussian mixture"
    ),
    departs = "the candidates came from a graph, not from fitted mixtures alone"
  )
}

partitions_in_words <- function(model) {
  list(
    text = paste(
      "The candidates were clusterings made by",
      if (isTRUE(model$from_seurat)) "Seurat at a series of resolutions" else "another method"
    ),
    departs = "the candidates were given clusterings, not fitted mixtures"
  )
}

# How given fits were made is unknown.
factors_in_words <- function(what, model, departs = NULL) {
  what <- if (is.null(model$given)) what else "a factorisation made by another method"
  list(text = paste("Each candidate was", what), departs = departs)
}

nmf_in_words <- function(model) {
  what <- "a non-negative matrix factorisation"
  if (!isTRUE(model$robust)) {
    return(factors_in_words(paste(what, "with a Poisson likelihood"), model))
  }
  factors_in_words(
    paste(what, "that allowed for overdispersion and favoured sparse exposures"),
    model,
    departs = "the factorisation was not plain Poisson"
  )
}

factor_in_words <- function(model) {
  if (isFALSE(model$nonnegative)) {
    return(factors_in_words(
      "a maximum-likelihood factor analysis",
      model,
      "factors could be negative"
    ))
  }
  factors_in_words(
    "a non-negative factorisation with Gaussian noise",
    model,
    departs = if (!has_component_noise(model)) "the factors shared one noise level in each variable"
  )
}
