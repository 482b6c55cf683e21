# Repeats the selection on subsamples, to see how stable K and each component are.

#' How sure is the choice?
#'
#' @description
#' Use this to learn whether "7" means 7, or 5 to 9, and which clusters or signatures to trust. It
#' repeats the whole selection on random subsamples of the rows, and counts how often each K wins.
#' The default model and [model_nmf()] say this of themselves, from quick reruns. Call this for any
#' other model, for more reruns, for intervals of exposures, or to vary the number of principal
#' components of cells.
#'
#' ```r
#' stability <- acdc_stability(acdc_select(faithful), times = 10)
#' glance(stability) # The range of K
#' tidy(stability)   # Each cluster's support
#' ```
#'
#' A high share means that the answer is repeatable, not that it is true. Clusters that overlap too
#' much to be told apart come out as one in every subsample.
#'
#' @details
#' Each repeat has a new seed. It keeps the result's settings, and the columns and scaling found on
#' the whole data. Labelings or fits that were made elsewhere are judged again, but not made again.
#' Splits and merges from [`update()`][update.acdc] are not repeated.
#'
#' @section The default's own reruns:
#' These are single trees of a random 80% of the rows: 30,000 / \eqn{n} of them, from 6 to 20, or 4
#' past 250,000 rows. Under 25 rows, copies aside, there are none. Past \eqn{N = 1000} they reuse
#' steps 2 to 4 of [acdc_tree], which defines \eqn{N}, and none aligns samples again. Each is cut by
#' the result's rule and level, whatever `k` allowed, or at a fixed K. It labels up to 200 rows of
#' each piece.
#' * `k_low` to `k_high` is the narrowest range with the chosen K and nine reruns of ten.
#' * `support` is the share of reruns with a cluster whose Jaccard index with this is 0.75 or more.
#' * A row *stays* if its cluster gave most rows to the one that it has in the rerun. `confidence`
#'   is the share of runs, the fit too, in which it stays; for other and new rows, its piece's mean.
#'   It is at most 0.5 in a larger cluster's piece of under 5 rows, and at most the probability
#'   under the Gaussians that label it.
#' * Those odds are flattened by one power, down to 0.1, until all doubt adds up to the rows within
#'   \eqn{1.1 s^{1.5} \sigma^2 / g} of straight borders, for a gap \eqn{g} and a skew \eqn{s}
#'   towards it (the ratio of the distances from the median to the outer deciles, from 1 to 2).
#'
#' @section Which components to trust:
#' A cluster's *reproducibility* is its mean overlap with the most similar cluster of each
#' subsample: the rows in both, over the rows in either (Jaccard's index; Hennig 2007). It is
#' *trusted* from 0.75. One that is not tends to merge or to divide. Each subsample uses its own
#' choice at the result's level, or the result's K if you fixed or steered it.
#'
#' For a factorisation, each subsample's fit at the chosen K is paired one to one with the chosen
#' components. A component's *reproducibility* is its mean cosine with its partners, and it is
#' *trusted* from 0.95. One that is not is often a blend of others, or a few rows' noise. A blend
#' that every subsample shares still looks reproducible, so trust is no proof. Fits made elsewhere
#' get no such table.
#'
#' A component's `support` is the share of subsamples in which it reaches that overlap or cosine.
#'
#' @section Exposures to a reference:
#' For `model_nmf(reference = )`, each repeat keeps every sample, and draws its counts anew around
#' the observed ones, with the fitted overdispersion. `fraction` is not used. A signature's
#' `support` is the share of repeats that keep it, and it is *trusted* from 0.75. Such counts are
#' noisier than the data, so their K is often a little lower. `$exposures` has an interval for each
#' exposure, which holds the estimate and nine repeats in ten. It shows noise, and not a fault of
#' the reference.
#'
#' @section The number of dimensions:
#' Clusters of an ordered reduction, such as a PCA, are also fitted again on all the cells with
#' half, three quarters, and one and a half times the dimensions, but at least 5. A cluster
#' *survives* if its overlap is 0.75 or more in each. A result holds only the dimensions that it
#' used, so to try more, give the object itself: `acdc_stability(cells, dims = 1:20)`. Given
#' labelings are not varied.
#'
#' @param x A result of [acdc_select()], or anything that it takes. For `tidy()` and `glance()`, a
#'   result of `acdc_stability()`.
#' @param ... If `x` is data, arguments for [acdc_select()]. Otherwise must be empty.
#' @param times A whole number: how many subsamples.
#' @param fraction A number from 0.1 to 1: the share of rows in each, drawn without replacement.
#' @inheritParams acdc_select
#' @param object A result of `acdc_stability()`.
#' @param type `NULL` or a string: `"k"` draws the share that each K wins, and `"components"` each
#'   component's reproducibility. `NULL` is the first for clusters, and otherwise the second if
#'   there is one.
#' @return A list of class `acdc_stability`: `k` (the choice on all rows), `choices` (that of each
#'   subsample; `NA` if it failed, with a warning), `frequencies` (a data frame of `k`, `count` and
#'   `share`) and `fraction`. `components` is a data frame of `component`, `support`,
#'   `reproducibility`, the `lowest` overlap or cosine, `trusted`, any `label` in a given labeling,
#'   and whether it `survives`. `changes` is a data frame of the `share` of subsamples in which a
#'   `cluster` joins an `other`, or divides if that is `NA`. `dims` has the `k` at each number of
#'   `dims`, the result's own first. With a `reference`, `exposures` is a data frame of `sample`,
#'   `signature`, `estimate`, `conf.low`, `conf.high` and `support`: the share of repeats in which
#'   that sample has that signature.
#'
#'   `tidy()` returns `components`. `glance()` returns `k`, and `k_low`, `k_high` and `stable` as
#'   [`glance()`][glance.acdc] of a result does. `summary()` returns a list of both, as `components`
#'   and `k`, and of `methods`: a string to add to the result's methods paragraph.
#' @references Hennig, C. (2007). Cluster-wise assessment of cluster stability. *Computational
#'   Statistics and Data Analysis* 52(1).
#' @examples
#' stability <- acdc_stability(acdc_select(faithful, k = 1:5, seed = 1), times = 10, seed = 1)
#' stability
#' autoplot(stability)
#'
#' tumours <- simulate_signatures(60, signatures = 3, seed = 1)
#' autoplot(acdc_stability(tumours$x, k = 1:5, model = model_nmf(), times = 5, seed = 1))
#' @order 1
#' @export
acdc_stability <- function(x, ..., times = 20, fraction = 0.8, seed = NULL, threads = NULL) {
  times <- check_count(times)
  fraction <- check_number(fraction, min = 0.1, max = 1)
  run <- new_run(seed, threads)
  object <- if (is_cell_object(x)) x
  if (inherits(x, "acdc")) {
    check_no_dots()
  } else {
    x <- acdc_select(x, ..., seed = run$seed, threads = threads)
  }
  x <- as_current(x)
  seeds <- with_seed(run$seed, sample.int(.Machine$integer.max, times))
  repeats <- engine_of(x$model)$repeats
  outcomes <- lapply(cli::cli_progress_along(seeds, "Repeating"), function(i) {
    tryCatch(
      repeats$one(x, fraction, new_run(seeds[i], run$threads)),
      acdc_error = function(error) list(k = NA_integer_, error = error)
    )
  })
  choices <- vapply(outcomes, `[[`, integer(1), "k")
  check_failed_subsamples(outcomes[is.na(choices)], times)
  k <- sort(unique(c(x$candidates$k, choices)))
  count <- tabulate(match(choices, k), length(k))
  similarity <- do.call(rbind, lapply(outcomes, `[[`, "similarity"))
  measure <- repeats$measure
  components <- reproducibility_table(similarity, measure, x$parameters$levels)
  tables <- Filter(Negate(is.null), lapply(outcomes, `[[`, "shared"))
  by_dims <- vary_dims(x, object, run)
  components$survives <- by_dims$survives
  if (is_subset(x)) {
    components <- components[chosen_components(x)$size > 0, ]
  }
  structure(
    rlang::list2(
      k = chosen_k(x),
      choices = choices,
      frequencies = data.frame(k, count, share = count / sum(count)),
      components = components,
      changes = if (length(tables) > 0) cluster_changes(tables),
      dims = by_dims$table,
      measure = measure,
      fraction = repeats$fraction %||% fraction,
      !!!repeats$further(x, outcomes[!is.na(choices)]),
      format_version = format_version
    ),
    class = "acdc_stability"
  )
}

# An engine's `repeats`: how `one` is made, the `measure` of its components' similarity to the
# fit's, and any `further` fields that all of them give. A `fraction` overrules the user's.
subsampled_repeats <- function(measure) {
  list(one = choose_on_subsample, measure = measure, further = function(fit, outcomes) NULL)
}

# Warns if some subsamples failed, and stops if all did.
check_failed_subsamples <- function(failed, times) {
  if (length(failed) == times) {
    abort_acdc("fit", "Every subsample failed.", parent = failed[[1]]$error)
  }
  if (length(failed) > 0) {
    reason <- conditionMessage(failed[[1]]$error)
    warn_acdc("fit", "{length(failed)} of {times} subsamples failed, and are not counted.", reason)
  }
}

# One subsample's `k`, and the `similarity` of each of the fit's components to its match there. For
# clusters, also the rows that they have `shared` with the subsample's.
choose_on_subsample <- function(fit, fraction, run) {
  n <- length(fit$data$layout$rows)
  data <- subset_data(fit$data, sample_rows(n, max(2, round(fraction * n)), run$seed))
  repeated <- rerun_on(fit, data, run)
  if (is_factorisation(fit)) {
    return(list(k = repeated$k, similarity = matched_cosines(fit, repeated)))
  }
  shared <- shared_rows(fit, repeated)
  list(k = repeated$k, similarity = if (!is.null(shared)) best_overlaps(shared), shared = shared)
}

# The result of the same method and level on other `data`. It needs no reruns of its own.
rerun_on <- function(fit, data, run) {
  analysis <- c(fit[c("model", "discrepancy", "request", "defaults")], list(data = data))
  # The whole data has already given any messages.
  suppressMessages(classes = "acdc_message", {
    chosen <- with_choice(fit_and_score(analysis, c(run, is_rerun = TRUE)))
    new_result(if (is.null(fit$choice$level)) chosen else with_level(chosen, fit$choice$level))
  })
}

# Each component's cosine with its one-to-one match in the `repeated` fit of the same K. NULL if
# there is no such fit, or if the fits were given, since those are the same in every repeat.
matched_cosines <- function(fit, repeated) {
  if (!is.null(fit$model$given) || !fit$k %in% repeated$discrepancies$k) {
    return(NULL)
  }
  again <- expose_candidate(repeated, best_candidate(repeated, fit$k))$components
  cosines <- cosines_with(fit$components, again, fit$model)
  cosines[cbind(seq_len(fit$k), clue::solve_LSAP(1 - cosines))]
}

# The fit's clusters by those of a `repeated` fit: how many rows they share. NULL without clusters.
shared_rows <- function(fit, repeated) {
  if (is.null(fit$classification)) {
    return(NULL)
  }
  is_fixed <- choice_origin(fit) == "fixed" || !is.null(fit$steered)
  k <- if (is_fixed && fit$k %in% repeated$discrepancies$k) fit$k else repeated$k
  own <- fit$classification[repeated$data$layout$rows]
  count_pairs(own, as.integer(clusters_at(repeated, k)), fit$k, k)
}

# `similarity` is a matrix of subsamples by components, and its `measure` is "cosine" or "overlap".
reproducibility_table <- function(similarity, measure, labels) {
  if (is.null(similarity)) {
    return(NULL)
  }
  reproducibility <- colMeans(similarity, na.rm = TRUE)
  table <- data.frame(
    component = seq_along(reproducibility),
    support = support_of(similarity, measure),
    reproducibility,
    lowest = apply(similarity, 2, function(values) sort(values)[1]),
    trusted = !is.na(reproducibility) & reproducibility >= trusted_from[[measure]]
  )
  table$label <- labels
  table
}
