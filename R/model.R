# A model is plain data. Its engine, found by name, is the list of functions that do its work:
#
# prepare(x, model, run)        `data`: `x`, `layout`, `spec` and `most` (the largest possible K)
# settle(model, data)           optional: the model, with the settings that the data decides
# start(data, model, k, run)    the candidates, each with its `k`; the only step that they share
# fit(starts, data, model, run) a fit for each: `parameters`, `loglik`, `df`, or else a `reason`
# score(fits, data, model, discrepancy, run)   a table for each: `weight`, `discrepancy`, ...
# expose(fit, data, model)      the result's public fields for the chosen fit
# predict(fit, newdata, type, data, model)   labels, probabilities or scores
# kind                          "mixture", "factorisation" or "custom"
# types                         what `predict()` can return, the default first
# discrepancies                 the methods that suit it; the default is `data$method` or the first
# rule(object)                  defaults of the selection rule, in nats
# finds_k                       TRUE if `start` takes `k = NULL`, and finds its own candidates

new_model <- function(family, label, ...) {
  structure(list(family = family, label = label, ...), class = "acdc_model")
}

engine_of <- function(model) {
  get(paste0(model$family, "_engine"), mode = "function")(model)
}

check_model <- function(model) {
  check_class(model, "acdc_model", "a model such as `model_gaussian()`", null = TRUE)
}

#' @export
print.acdc_model <- function(x, ...) {
  cat("<acdc model> ", x$label, "\n", sep = "")
  invisible(x)
}

number_starts <- function(starts, k) {
  Map(function(start, k) c(start, list(k = k)), starts, k)
}

# Of candidates that the user supplied, those whose K is in `k`, in order of K.
select_candidates <- function(starts, k) {
  sizes <- vapply(starts, `[[`, integer(1), "k")
  wanted <- sizes %in% (k %||% sizes)
  if (!any(wanted)) {
    abort_argument("k", paste("among the sizes given,", describe_range(sizes)), k)
  }
  if (!all(wanted)) {
    labels <- vapply(starts[!wanted], `[[`, character(1), "label")
    inform_acdc(
      "left_out",
      paste0("Left out candidates whose K is not in `k`: ", list_some(quoted(labels, "`")), ".")
    )
  }
  starts[intersect(order(sizes), which(wanted))]
}

has_failed <- function(attempt) {
  !is.null(attempt[["reason"]])
}

# Applies `step` to the attempts that have not failed, and keeps the others in their places.
map_survivors <- function(attempts, step) {
  alive <- !vapply(attempts, has_failed, logical(1))
  if (any(alive)) {
    attempts[alive] <- step(attempts[alive])
  }
  attempts
}

parameters_of <- function(attempts) {
  lapply(attempts, `[[`, "parameters")
}
