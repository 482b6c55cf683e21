# Each model's part of the methods paragraph: its `text`, and how it `departs` from the published
# method. The words must hold for one candidate as well as for many.

label_in_words <- function(model) {
  list(text = paste("The model was a user-defined one,", quoted(model$label)))
}

mixture_in_words <- function(what) {
  function(model) {
    list(text = paste0("The model was ", what, ", fitted by expectation-maximisation"))
  }
}

tree_in_words <- function(model) {
  list(
    text = paste(
      "To grow the tree, the variables were rescaled, a nearest-neighbour graph was divided into",
      "small pieces, and the least separated pair of neighbouring groups was merged repeatedly"
    )
  )
}

trees_in_words <- function(tree) {
  if (isTRUE(tree[["trees"]] > 1)) {
    paste("Of", tree$trees, "such trees, we kept the one that agreed most with the others")
  }
}

graph_in_words <- function(model) {
  list(
    text = paste(
      "The clusters came from Louvain communities of a nearest-neighbour graph, refined by a",
      "Gaussian mixture"
    ),
    departs = "the candidates came from a graph, not from fitted mixtures alone"
  )
}

partitions_in_words <- function(model) {
  list(
    text = paste(
      "The clusters were made by",
      if (isTRUE(model$from_seurat)) "Seurat" else "another method"
    ),
    departs = "the candidates were given clusterings, not fitted mixtures"
  )
}

# How given fits were made is unknown.
factors_in_words <- function(what, model, departs = NULL) {
  what <- if (is.null(model$given)) what else "a factorisation made by another method"
  list(text = paste("The model was", what), departs = departs)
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
    paste0(
      "a non-negative factorisation with Gaussian noise",
      if (isTRUE(model$sum_to_one)) " and scores that sum to one"
    ),
    model,
    departs = if (!has_component_noise(model)) "the factors shared one noise level in each variable"
  )
}

# Continues the sentence on the misfit of a factor analysis.
items_in_words <- function(data) {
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
