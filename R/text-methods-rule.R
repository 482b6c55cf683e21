# The methods paragraph's account of how K was chosen. Each part has its `text`, and any ways in
# which it `departs` from the published method.

discrepancy_in_words <- function(object) {
  discrepancy <- object$discrepancy
  part <- if (is_separation(discrepancy)) {
    list(
      text = "the strongest split inside it, in a tree of clusters grown from the same data",
      departs = "misfit was the separation inside a cluster, not its divergence from a fitted model"
    )
  } else if (is_pattern(discrepancy)) {
    list(
      text = paste0(
        "the strongest pattern that the residuals share, relative to pure noise",
        if (has_item_levels(object)) items_in_words(object$data)
      ),
      departs = "misfit was sought across variables, not in one at a time"
    )
  } else if (is_likelihood(discrepancy)) {
    list(
      text = paste(
        "the Kullback-Leibler divergence of its members from its line, estimated by their",
        "likelihood ratio to the mixture with the least AICc"
      ),
      departs = c(
        "misfit was estimated from likelihoods, not from nearest neighbours",
        "a line with few members, or within the scatter of another, was charged more"
      )
    )
  } else {
    members <- if (engine_of(object$model)$has_geometry) "its members" else "its residuals"
    divergence_in_words(discrepancy, is_factorisation(object), members)
  }
  table <- object$discrepancies
  sampled <- if (was_sampled(object)) count_of(max(table$used), "observation")
  list(
    text = c(
      paste("The misfit of each", component_noun(object), "was measured by", part$text),
      if (identical(object$model$membership, "drawn")) {
        "For this, each observation's cluster was drawn from its posterior"
      }
    ),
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
  articles <- c(paper_lambda, if (uses_papers_recipe(object)) object$defaults$lambda)
  by_width <- width_mattered(object)
  list(
    text = c(
      loss_in_words(object),
      paste(
        "We took the candidate with the lowest loss",
        if (by_width) paste("over", range_in_words(object)) else paste("at", rho_in_words(object))
      )
    ),
    departs = c(
      if (rule$weighted && is_factorisation(object)) "misfit was weighted by size",
      if (!rule$lambda %in% articles) "the penalty was not the article's",
      if (by_width) {
        departures_of_width(object)
      } else if (is.null(object$request$rho)) {
        "rho was fixed in advance, not read from the loss plot"
      }
    )
  )
}

departures_of_width <- function(object) {
  c(
    if (!is.null(object$rule$rho)) "rho was moved to a stable range",
    if (counts_flat_part(object)) "only a range's flat part counted, as in its authors' program",
    if (!object$choice$stable) "K came from a range that was not stable",
    if (changes_choice(object, trust_largest = TRUE)) {
      "the largest K counted only where no larger one could have won"
    }
  )
}

loss_in_words <- function(object) {
  paste0(
    "A candidate's loss was its total misfit in excess of a tolerance, rho, ",
    if (object$rule$weighted) "weighted by size, ",
    "plus a penalty of ",
    short_number(object$rule$lambda),
    " per ",
    component_noun(object)
  )
}

rho_in_words <- function(object) {
  paste0(
    "rho = ",
    short_number(object$rule$rho),
    switch(
      rho_origin(object),
      "the default" = ", the package's default",
      "the calibrated" = ", calibrated on data with known answers"
    )
  )
}

range_in_words <- function(object) {
  rule <- object$rule
  wide <- paste0(
    "at least ",
    short_number(object$choice$min_width),
    " wide",
    if (counts_flat_part(object)) " in its flat part",
    if (is.null(rule$min_width)) " (a width set by the package, since the article gives none)"
  )
  if (!object$choice$stable) {
    paste("a range of rho that fell short of being stable, that is,", wide)
  } else if (is.null(rule$rho)) {
    paste("the first range of rho", wide)
  } else {
    paste("the range of rho", wide, "that lay nearest to", rho_in_words(object))
  }
}

# For the tree, the rule is a cut unless `k` or lambda stood in its way.
cut_in_words <- function(object) {
  tolerance <- paste0(
    "a tolerance of ",
    tell_gap(object$rho),
    " (",
    if (width_mattered(object)) paste("rho =", short_number(object$rho)) else rho_in_words(object),
    ")"
  )
  count <- count_at_tolerance(object)
  by_lambda <- lambda_mattered(object)
  is_cut <- count == chosen_k(object)
  c(
    paste(
      "A split's strength was the gap, in standard deviations (SD), between two equal normal",
      "clusters that would be as well separated, and at least that of any split below it"
    ),
    if (is_cut) {
      paste("We kept every split stronger than", tolerance)
    } else {
      paste0(
        "At ",
        tolerance,
        " the tree had ",
        count_of(count, "cluster"),
        if (by_lambda) ", but we took the lowest loss among K = " else ", but we tried only K = ",
        k_in_words(object$candidates$k)
      )
    },
    if (width_mattered(object)) {
      paste("Among the ranges with one K, the tolerance was set within", range_in_words(object))
    },
    if (by_lambda) loss_in_words(object),
    paste0(
      "This is the rule of ",
      criterion_in_words,
      ", with the package's own measure of misfit: the strongest split inside a cluster, not its ",
      "divergence from a fitted model"
    )
  )
}
