# The methods paragraph's sentences on the rule that chose K.

describe_loss_rule <- function(object) {
  where <- if (width_mattered(object)) {
    paste("over", describe_stable_range(object))
  } else {
    paste("at", describe_rho(object))
  }
  c(describe_loss(object), paste("We took the candidate with the lowest loss", where))
}

# The ways in which the rule departs from the published one.
describe_rule_departures <- function(object) {
  rule <- object$rule
  published_lambdas <- c(paper_lambda, if (uses_papers_recipe(object)) object$defaults$lambda)
  of_loss <- c(
    if (rule$weighted && is_factorisation(object)) "misfit was weighted by size",
    if (!rule$lambda %in% published_lambdas) "the penalty was not the article's"
  )
  if (!width_mattered(object)) {
    fixed <- "rho was fixed in advance, not read from the loss plot"
    return(c(of_loss, if (is.null(object$request$rho)) fixed))
  }
  c(
    of_loss,
    if (!is.null(rule$rho)) "rho was moved to a stable range",
    if (counts_flat_part(object)) "only a range's flat part counted, as in its authors' program",
    if (!object$choice$stable) "K came from a range that was not stable",
    if (changes_choice(object, trust_largest = TRUE)) {
      "the largest K counted only where no larger one could have won"
    }
  )
}

describe_loss <- function(object) {
  paste0(
    "A candidate's loss was its total misfit in excess of a tolerance, rho, ",
    if (object$rule$weighted) "weighted by size, ",
    paste("plus a penalty of", short_number(object$rule$lambda), "per", component_noun(object))
  )
}

describe_rho <- function(object) {
  origin <- switch(
    rho_origin(object),
    "the default" = ", the package's default",
    "the calibrated" = ", calibrated on data with known answers"
  )
  paste0("rho = ", short_number(object$rule$rho), origin)
}

describe_stable_range <- function(object) {
  rule <- object$rule
  wide <- paste0(
    paste("at least", short_number(object$choice$min_width), "wide"),
    if (counts_flat_part(object)) " in its flat part",
    if (is.null(rule$min_width)) " (a width set by the package, since the article gives none)"
  )
  if (!object$choice$stable) {
    paste("a range of rho that fell short of being stable, that is,", wide)
  } else if (is.null(rule$rho)) {
    paste("the first range of rho", wide)
  } else {
    paste("the range of rho", wide, "that lay nearest to", describe_rho(object))
  }
}

# The tree's rule is a cut at the tolerance, unless the range of `k` or lambda prevented that.
describe_tree_rule <- function(object) {
  by_width <- width_mattered(object)
  by_lambda <- lambda_mattered(object)
  rho <- if (by_width) paste("rho =", short_number(object$rho)) else describe_rho(object)
  tolerance <- sprintf("a tolerance of %s (%s)", describe_gap(object$rho), rho)
  c(
    paste(
      "A split's strength was the gap, in standard deviations (SD), between two equal normal",
      "clusters that would be as well separated, and at least that of any split below it"
    ),
    if (is_cut_at_tolerance(object)) {
      paste("We kept every split stronger than", tolerance)
    } else {
      count <- count_of(count_at_tolerance(object), "cluster")
      instead <- if (by_lambda) "took the lowest loss among" else "tried only"
      tried <- describe_all_k(object$candidates$k)
      sprintf("At %s the tree had %s, but we %s K = %s", tolerance, count, instead, tried)
    },
    if (by_width) {
      range <- describe_stable_range(object)
      paste("Among the ranges with one K, the tolerance was set within", range)
    },
    if (by_lambda) describe_loss(object),
    paste(
      sprintf("This is the rule of %s, with the package's own measure of", criterion_citation),
      "misfit: the strongest split inside a cluster, not its divergence from a fitted model"
    )
  )
}
