# The contract between a model and the rest of the package. An engine is a list of these slots.
# `data` is as in R/model-data.R, and a `fit` is one candidate.
#
# To add a model, write one file with a constructor over `new_model("name", ...)`, and a function
# `name_engine(model)`. Build that on the engine of its kind, which fills in most slots and adds a
# few of its own. R/model-poisson.R is the shortest example.
#
#   new_engine()                     any model
#     new_clustering_engine()        each row has one component
#       new_mixture_engine()         and EM fits them
#     new_factorisation_engine()     each row is a mix of components
#
# A kind's own slots, and those that it leaves to the model, are listed with it: in
# R/model-clustering.R, R/model-mixture.R and R/model-factorisation.R.

engine_of <- function(model) {
  engine <- get0(paste0(model$family, "_engine"), topenv(environment()), inherits = FALSE)
  if (is.null(engine)) {
    abort_acdc("version", "This model is from a newer acdcselect.", "Update the package.")
  }
  engine(model)
}

# Each argument in `...` fills a slot, and the last of a name wins. `slots` adds those of a kind.
new_engine <- function(..., slots = list()) {
  slots <- c(required_slots, optional_slots(), slots)
  given <- list(...)
  stopifnot(names(given) %in% names(slots), names(required_slots) %in% names(given))
  replace(slots, names(given), given)
}

# What every model provides. The functions are in the order of their use.
required_slots <- list(
  kind = NULL, # "mixture" for any clustering, "factorisation" or "custom".
  discrepancies = NULL, # The methods that suit it, the default first.
  types = NULL, # What `predict()` can return, the default first.
  read = NULL, # (x, model, na_rm, as_is): the usable input, as `x` and `layout`.
  prepare = NULL, # (input, model, run): the data. `input` also has the cells' `length_power`.
  start = NULL, # (data, model, k, run): the candidates, each with its `k`.
  fit = NULL, # (starts, data, model, run): for each, `parameters`, `loglik`, `df`; or a `reason`.
  score = NULL, # (fits, data, model, discrepancy, run): for each, a table of its components.
  rule = NULL, # (data, discrepancy): the defaults of the rule, from R/select-defaults.R.
  expose = NULL, # (fit, data, model): the result's public fields.
  predict = NULL # (fit, newdata, type, data, model): labels, probabilities or scores.
)

# What a model may change.
optional_slots <- function() {
  list(
    suit = function(model, discrepancy) model, # Adapts the model to a discrepancy, or to NULL.
    settle = function(model, data) model, # Adds the settings that the data decides.
    default_k = function(data, run) NULL, # NULL leaves the range to `start`.
    noise_columns = function(data, model, run) ncol(data$x), # How many the discrepancy sees.
    search = search_once, # Runs `start`, `fit` and `score`, and returns the result.
    # What input, plots and text need to know
    account = label_account, # (model): its methods text. The default says "user-defined".
    start_rows = function(k) Inf, # How many rows `start` sees.
    has_geometry = FALSE, # Whether a component is a region of the columns' space.
    takes_batch = FALSE, # Whether aligning the tree's samples is enough to correct for them.
    discrete = FALSE, # Whether it clusters counts.
    cell_values = "embedding", # What it reads of cells: "embedding", "counts" or "normalised".
    # Completes the model from the cells. `origin` has the `assay` and any `reduction` behind `x`.
    for_cells = function(model, object, x, adapter, origin) model
  )
}

# A `default_k`.
up_to_ten <- function(data, run) {
  seq_len(min(10L, data$limits$by_default))
}

# The `fit` of a model whose starts are already fitted.
keep_starts <- function(starts, data, model, run) {
  starts
}
