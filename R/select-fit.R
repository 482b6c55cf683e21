# Fits and scores the candidates. Each goes from a start to a fit to a table of scores, unless it
# fails on the way, and then it holds a `reason`.

fit_and_score <- function(analysis, run) {
  engine <- engine_of(analysis$model)
  run$task <- "Fitting"
  analysis$data <- engine$fit_shared(analysis$data, analysis$model, analysis$discrepancy, run)
  analysis$defaults <- analysis$defaults %||% engine$rule(analysis$data, analysis$discrepancy)
  engine$search(analysis, run)
}

# The plain search: every K, once.
search_once <- function(analysis, run) {
  starts <- engine_of(analysis$model)$start(analysis$data, analysis$model, analysis$data$k, run)
  with_scores(analysis, evaluate_starts(starts, analysis, run))
}

# Fits and scores the starts, here or on the user's workers.
evaluate_starts <- function(starts, analysis, run) {
  finish <- if (isTRUE(run$distribute)) finish_on_workers else finish_candidates
  finish(starts, analysis$data, analysis$model, analysis$discrepancy, run)
}

# What a fit keeps from its start.
inherited_fields <- c("k", "label", "exhaustive")

# Fits and scores each start in this process. The candidates are independent of each other.
finish_candidates <- function(starts, data, model, discrepancy, run) {
  engine <- engine_of(model)
  fits <- map_survivors(starts, engine$fit, data, model, run)
  run$task <- "Scoring"
  fits <- map_survivors(fits, function(fits) {
    scores <- engine$score(fits, data, model, discrepancy, run)
    # A custom model's noise is as large as the data, and is needed only for scoring.
    Map(function(fit, scores) c(fit[names(fit) != "noise"], list(scored = scores)), fits, scores)
  })
  inherit <- function(fit, start) {
    c(fit[!names(fit) %in% inherited_fields], start[names(start) %in% inherited_fields])
  }
  unname(Map(inherit, fits, starts))
}

has_failed <- function(candidate) {
  !is.null(candidate[["reason"]])
}

# Applies `step` to the list of candidates that have not failed, and keeps the others in place.
map_survivors <- function(candidates, step, ...) {
  alive <- !vapply(candidates, has_failed, logical(1))
  if (any(alive)) {
    candidates[alive] <- step(candidates[alive], ...)
  }
  candidates
}

parameters_of <- function(candidates) {
  lapply(candidates, `[[`, "parameters")
}

# Gives each start its `k`.
with_k <- function(starts, k) {
  Map(function(start, k) c(start, list(k = k)), starts, k)
}

# The values of `k` up to `most`. `limit` is a clause that says why there are no more.
reachable_k <- function(k, most, limit, remedy = "Lower `k`, or use `model_gaussian()`.") {
  if (min(k) > most) {
    abort_acdc("argument", "`k` starts at {min(k)}, but {limit}.", remedy)
  }
  if (max(k) > most) {
    inform_acdc("left_out", "Left out K = {describe_range(k[k > most])}: {limit}.")
  }
  k[k <= most]
}

# Of candidates that the user supplied, those whose K is in `k`, in order of K.
filter_given <- function(starts, k) {
  sizes <- vapply(starts, `[[`, integer(1), "k")
  wanted <- sizes %in% (k %||% sizes)
  if (!any(wanted)) {
    abort_argument("k", say("among the sizes given, {describe_range(sizes)}"), k)
  }
  if (!all(wanted)) {
    labels <- vapply(starts[!wanted], `[[`, character(1), "label")
    inform_acdc("left_out", "Left out candidates whose K is not in `k`: {some(ticked(labels))}.")
  }
  starts[intersect(order(sizes), which(wanted))]
}

# Unique names for candidates that the user supplied. One without a name becomes "`noun` 3".
given_names <- function(names, noun) {
  make.unique(ifelse(names == "", paste(noun, seq_along(names)), names))
}

are_flagged <- function(candidates, flag) {
  vapply(candidates, function(candidate) isTRUE(candidate[[flag]]), logical(1))
}
