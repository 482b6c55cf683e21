# The contract between a model and the rest of the package, which never asks what model it holds.
# An engine is a list of the slots below. `data` is as in R/model-data.R, and a `fit` is one
# candidate. CONTRIBUTING.md shows how to add a model.
#
# A model builds on the engine of its kind, which fills in most slots and adds a few of its own:
#
#   new_engine()                     any model
#     new_clustering_engine()        each row has one component; R/model-clustering.R
#       new_mixture_engine()         and EM fits them; R/model-mixture.R
#     new_factorisation_engine()     each row is a mix of components; R/model-factorisation.R

# The model "name" has the function `name_engine(model)`.
engine_of <- function(model) {
  find_part(paste0(model$family, "_engine"))(model)
}

find_part <- function(name) {
  get0(name, topenv(environment())) %||%
    abort_acdc("version", "This model or discrepancy is from a newer acdcselect.", "Update it.")
}

# Each argument in `...` fills a slot, and the last of a name wins, but `plots` add up. `slots` has
# those of a kind.
new_engine <- function(..., slots = list()) {
  slots <- c(required_slots, optional_slots(), slots)
  given <- list(...)
  stopifnot(names(given) %in% names(slots), names(required_slots) %in% names(given))
  plots <- Reduce(utils::modifyList, given[names(given) == "plots"], slots$plots)
  replace(slots, c(names(given), "plots"), c(given, list(plots)))
}

# What every model provides. The functions are in the order of their use.
required_slots <- list(
  kind = NULL, # "clustering", "factorisation" or "custom".
  discrepancies = NULL, # The methods that suit it, the default first.
  types = NULL, # What `predict()` can return, the default first.
  read = NULL, # (x, model, na_rm, as_is): the usable input, as `x` and `layout`.
  prepare = NULL, # (input, model, run): the data.
  start = NULL, # (data, model, k, run): the candidates, each with its `k`.
  fit = NULL, # (starts, data, model, run): for each, `parameters`, `loglik`, `df`; or a `reason`.
  score = NULL, # (fits, data, model, discrepancy, run): for each, a table of its components.
  rule = NULL, # (data, discrepancy): the defaults of the rule, from R/defaults-rules.R.
  expose = NULL, # (fit, data, model): the result's public fields.
  predict = NULL, # (fit, source, type, data, model): for the new rows in `source$x`, if any.
  model_text = NULL # (result): the methods paragraph's `text`, and how it `departs` from the paper.
)

# What a model may change.
optional_slots <- function() {
  list(
    # Before the fit
    is_default = FALSE, # Only the default refuses input that another model may be meant for.
    paper = paper_recipe(), # What `preset = "paper"` means for it.
    takes_samples = FALSE, # Whether it corrects for `batch`, under its default discrepancy.
    discrete = FALSE, # Whether it clusters counts.
    cell_values = "embedding", # What it reads of cells: "embedding", "counts" or "normalised".
    # Completes the model from an object. `origin` has the `assay` and any `reduction` behind `x`.
    adapt_to_cells = function(model, object, x, adapter, origin) model,
    adapt_to_discrepancy = function(model, discrepancy) model,
    adapt_to_data = function(model, data, source) model,
    default_k = function(data, run) NULL, # NULL leaves the range to `start`.
    noise_columns = function(data, model, run) ncol(data$x), # How many the discrepancy sees.
    # The fit and the choice
    is_random = TRUE, # Whether they can depend on the seed.
    fit_shared = function(data, model, discrepancy, run) data, # Adds what all candidates share.
    search = search_once, # Decides which candidates to fit and score.
    start_rows = function(k) Inf, # How many rows `start` sees.
    facts = function(analysis) list(), # Changes to those of `score_table()`.
    notify = function(result) NULL, # Gives any notices of its own about a new result.
    # How sure it is
    doubt = tree_doubt, # (result): what its own reruns say. See R/result-doubt.R.
    repeats = subsampled_repeats("overlap"), # What `acdc_stability()` repeats.
    # Other K on offer: `counts(analysis, default_choice)`, and `reason(result, level)` in words.
    levels = NULL,
    # Its components
    has_geometry = FALSE, # Whether each is a region of the columns' space.
    fits_laws = TRUE, # Whether each is a fitted law, and not just a set of rows.
    given_values = unscaled_values, # (data): the numbers of the rows in use.
    given_table = unscaled_table, # (data): what `augment()` shows.
    observed = function(data) data$x, # What residuals are taken from.
    fitted = function(result, means) means[chosen_labels(result), , drop = FALSE],
    # For `acdc_compare()`
    criteria = list(usual = c("bic", "aic")), # And any `on_request`.
    likelihoods = candidate_likelihoods, # (context): the models that BIC and AIC compare.
    # Words and plots. Each function takes the result.
    noun = function(data) "component", # What K counts.
    doubt_text = cluster_doubt_text, # What reruns say: in the printed `story`, and the `methods`.
    samples_text = alignment_text, # What `batch` did: as a printed `setting`, and in the `methods`.
    evidence = loss_evidence, # Sentences on why this K.
    settings = loss_settings, # Named lines that end the printout.
    choice_text = loss_choice_text, # The methods paragraph's `opening`, and its `rule`.
    plots = list(loss = plot_loss, discrepancy = plot_discrepancies, misfit = plot_misfit),
    default_plot = "loss"
  )
}

# The `recipe` in `paper_widths`, the `method` of `discrepancy_kl()`, and the model's `settings`.
paper_recipe <- function(recipe = "clustering", method = "knn", settings = list()) {
  list(recipe = recipe, method = method, settings = settings)
}

# A `default_k`.
up_to_ten <- function(data, run) {
  seq_len(min(10L, data$limits$by_default))
}
