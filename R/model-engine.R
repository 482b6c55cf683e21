# A model is plain data. Its engine does its work, and this is all that the rest of the package may
# know about it. A `fit` is one candidate, and `data` is as in R/model-data.R.

new_engine <- function(
  kind, # "mixture", "factorisation" or "custom".
  types, # What `predict()` can return, the default first.
  discrepancies, # The methods that suit it, the default first.

  # The stages, in order
  suit = function(model, discrepancy) model, # The model, suited to a discrepancy or to NULL.
  as_in_paper = identity, # (model): with the paper's settings. NULL if the model is ours alone.
  read, # (x, model, na_rm): the usable input, as `x` and `layout`.
  prepare, # (input, model, run): the data.
  settle = function(model, data) model, # The model, with the settings that the data decides.
  range = up_to_ten, # (data, model, run): the default `k`, or NULL if `start` finds its own.
  default_discrepancy = function(data) default_of(discrepancies[1]),
  noise_columns = function(data, model, run) ncol(data$x), # How many the discrepancy will see.
  # (data, model, run): the tree, if the discrepancy needs one.
  tree = function(data, model, run) grow_tree(data, run, least_leaves = max(data$k, 1)),
  start, # (data, model, k, run): the candidates, each with its `k`. The only step that they share.
  grows = FALSE, # Whether the default `k` may grow. `start` then also takes its `last` start.
  fit, # (starts, data, model, run): for each, `parameters`, `loglik` and `df`, or a `reason`.
  score, # (fits, data, model, discrepancy, run): for each, a table of its components.
  rule, # (data, discrepancy): the defaults of the rule, from R/select-defaults.R.

  # The chosen fit
  expose, # (fit, data, model): the result's public fields.
  predict, # (fit, newdata, type, data, model): labels, probabilities or scores.
  read_newdata = NULL, # (newdata, data): `x` and `layout`, in the form of the fitted data.
  describe = NULL, # (parameters, data): the parameters, as users see them.

  # Mixtures alone
  assign = NULL, # (fit, x, data, model, probabilities): as `assign_rows()`.
  label = NULL, # (fit, data, model): the fitted rows' labels alone.
  has_geometry = FALSE, # Whether a cluster is a region of the columns' space.
  # (data, model, discrepancy, k, run): labelings of other rows by the same method, named by K.
  recluster = function(...) list(),
  takes_batch = FALSE, # Whether aligning the tree's samples is enough to discount them.
  discrete = FALSE, # Whether its densities are of counts.
  plot_clusters = NULL, # (object, columns): the "clusters" plot.

  # Factorisations alone
  complete = NULL, # (fits, data, model, run): the fits, scaled, with their likelihood and noise.
  noise_of = function(fit, data) list(), # Each feature's `sd`, unless it holds counts.
  project = NULL, # (fit, x, data, model): the scores of new rows.

  # Single-cell objects
  cell_values = "embedding", # What it reads: "embedding", "counts" or "normalised".
  # The model, filled in from the object. `origin` has the `assay` and any `reduction` behind `x`.
  for_cells = function(model, object, x, adapter, origin) model,

  # Messages
  in_words = label_in_words, # (model): its part of the methods paragraph.
  start_rows = function(k) Inf, # How many rows `start` sees.
  widen = NULL # How to get more candidates, if not through `k`.
) {
  force(list(kind, types, discrepancies, read, prepare, start, fit, score, rule, expose, predict))
  as.list(environment())
}

engine_of <- function(model) {
  engine <- switch(
    model$family,
    tree = tree_engine,
    gaussian = gaussian_engine,
    poisson = poisson_engine,
    graph = graph_engine,
    partitions = partitions_engine,
    merged = merged_engine,
    regression = regression_engine,
    nmf = nmf_engine,
    factor = factor_engine,
    custom = custom_engine,
    abort_acdc("version", "This model is from a newer acdcselect.", "Update the package.")
  )
  engine(model)
}

up_to_ten <- function(data, model, run) {
  seq_len(min(10L, data$limits$by_default))
}

own_range <- function(data, model, run) {
  NULL
}
