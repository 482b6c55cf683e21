# The discrepancy's account for the methods paragraph: a list of its `text`, and the ways in which
# it `departs` from the published method.

misfit_account <- function(object) {
  measure <- switch(
    object$discrepancy$method,
    separation = list(
      text = "the strongest split inside it, in a tree of clusters grown from the same data",
      departs = "misfit was the separation inside a cluster, not its divergence from a fitted model"
    ),
    pattern = list(
      text = paste0(
        "the strongest pattern that the residuals share, relative to pure noise",
        if (has_item_levels(object)) describe_item_misfit(object$data)
      ),
      departs = "misfit was sought across variables, not in one at a time"
    ),
    likelihood = list(
      text = paste(
        "the Kullback-Leibler divergence of its members from its line, estimated by their",
        "likelihood ratio to the mixture with the least AICc"
      ),
      departs = c(
        "misfit was estimated from likelihoods, not from nearest neighbours",
        "a line with few members, or within the scatter of another, was charged more"
      )
    ),
    divergence_account(object)
  )
  sampled <- describe_sample_size(object, "observation")
  list(
    text = c(
      paste("The misfit of each", component_noun(object), "was measured by", measure$text),
      if (identical(object$model$membership, "drawn")) {
        "For this, each observation's cluster was drawn from its posterior"
      }
    ),
    departs = c(measure$departs, sprintf("each estimate used at most %s", sampled))
  )
}

# Continues the sentence on the misfit of a factor analysis.
describe_item_misfit <- function(data) {
  paste0(
    " and to a slight pattern with the variance of ",
    short_number(signif(data$items$slight, 2)),
    " items, a limit that the first two factors set (less where the factors explained little)",
    if (data$items$coarse) {
      ". Correlations between items with few values were made linear in the polychoric correlation"
    },
    if (!is.null(data$unanswered)) {
      ". Each correlation used the observations that had both variables"
    }
  )
}

# For the discrepancies that compare a component's rows with its fitted distribution.
divergence_account <- function(object) {
  discrepancy <- object$discrepancy
  method <- if (is_factorisation(object)) "noise" else discrepancy$method
  members <- if (has_spatial_clusters(object)) "members" else "residuals"
  compared <- paste("of its", members, "from the fitted model")
  kl <- paste0("the Kullback-Leibler divergence ", compared, ", estimated")
  cost <- sub("^e", "E", discrepancy$cost)
  text <- switch(
    method,
    noise = "the Kullback-Leibler divergence of its noise from uniform, summed over the variables",
    knn = paste(kl, "from nearest neighbours"),
    marginal = paste(kl, "in each variable and averaged"),
    plugin = paste(kl, "from each variable's observed frequencies and averaged"),
    projected = paste(kl, "on its leading principal axes"),
    sinkhorn = sprintf("the Sinkhorn distance %s, with a %s cost", compared, cost),
    mmd = paste("the maximum mean discrepancy", compared)
  )
  departs <- c(
    if (discrepancy$method == "projected") "misfit was measured on a few axes, not in all",
    if (discrepancy$debias) "the estimator's finite-sample bias was removed",
    if (method %in% c("knn", "marginal", "projected") && is.finite(discrepancy$neighbour_count)) {
      paste("the estimator used at most", count_of(discrepancy$neighbour_count, "neighbour"))
    }
  )
  list(text = text, departs = departs)
}
