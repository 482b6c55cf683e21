# Each model's account for the methods paragraph: a list of its `text`, and the ways in which it
# `departs` from the published method. The words must hold for one candidate as well as for many.

label_account <- function(model) {
  list(text = paste("The model was a user-defined one,", quoted(model$label)))
}

# Returns the engine's function, for a mixture that `what` names.
mixture_account <- function(what) {
  function(model) {
    list(text = paste0("The model was ", what, ", fitted by expectation-maximisation"))
  }
}

tree_account <- function(model) {
  list(
    text = paste(
      "To grow the tree, the variables were rescaled, a nearest-neighbour graph was divided into",
      "small pieces, and the least separated pair of neighbouring groups was merged repeatedly"
    )
  )
}

graph_account <- function(model) {
  list(
    text = paste(
      "The clusters came from Louvain communities of a nearest-neighbour graph, refined by a",
      "Gaussian mixture"
    ),
    departs = "the candidates came from a graph, not from fitted mixtures alone"
  )
}

partitions_account <- function(model) {
  maker <- if (isTRUE(model$from_seurat)) "Seurat" else "another method"
  list(
    text = paste("The clusters were made by", maker),
    departs = "the candidates were given clusterings, not fitted mixtures"
  )
}

nmf_account <- function(model) {
  robust <- isTRUE(model$robust)
  kind <- if (robust) {
    "that allowed for overdispersion and favoured sparse exposures"
  } else {
    "with a Poisson likelihood"
  }
  departs <- if (robust) "the factorisation was not plain Poisson"
  factorisation_account(model, paste("a non-negative matrix factorisation", kind), departs)
}

factor_account <- function(model) {
  if (isFALSE(model$nonnegative)) {
    what <- "a maximum-likelihood factor analysis"
    return(factorisation_account(model, what, "factors could be negative"))
  }
  constraint <- if (isTRUE(model$sum_to_one)) " and scores that sum to one"
  factorisation_account(
    model,
    paste0("a non-negative factorisation with Gaussian noise", constraint),
    if (!has_component_noise(model)) "the factors shared one noise level in each variable"
  )
}

# Given fits are not said to be `what`, since how they were made is unknown.
factorisation_account <- function(model, what, departs) {
  what <- if (is.null(model$given)) what else "a factorisation made by another method"
  list(text = paste("The model was", what), departs = departs)
}
