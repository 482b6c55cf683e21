# Repeats the selection on subsamples, to see how stable K and each component are.

#' How sure is the choice?
#'
#' @description
#' Use this to learn whether "7" means 7, or 5 to 9, and which clusters or signatures to trust. It
#' repeats the whole selection on random subsamples of the rows, and counts how often each K wins.
#'
#' ```r
#' stability <- acdc_stability(acdc_select(faithful), times = 10)
#' autoplot(stability)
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
#' @param x A result of [acdc_select()], or anything that it takes.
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
#'   `share`) and `fraction`. `components` is a data frame of `component`, `reproducibility`, the
#'   `lowest` overlap or cosine, `trusted`, and any `label` in a given labeling.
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
  if (inherits(x, "acdc")) {
    check_no_dots()
  } else {
    x <- acdc_select(x, ..., seed = run$seed, threads = threads)
  }
  x <- as_current(x)
  seeds <- with_seed(run$seed, sample.int(.Machine$integer.max, times))
  outcomes <- lapply(cli::cli_progress_along(seeds, "Subsampling"), function(i) {
    tryCatch(
      choose_on_subsample(x, fraction, new_run(seeds[i], run$threads)),
      acdc_error = function(error) list(k = NA_integer_, error = error)
    )
  })
  choices <- vapply(outcomes, `[[`, integer(1), "k")
  check_failed_subsamples(outcomes[is.na(choices)], times)
  k <- sort(unique(c(x$candidates$k, choices)))
  count <- tabulate(match(choices, k), length(k))
  similarity <- do.call(rbind, lapply(outcomes, `[[`, "similarity"))
  measure <- if (is_factorisation(x)) "cosine" else "overlap"
  components <- reproducibility_table(similarity, measure, x$parameters$levels)
  if (is_subset(x)) {
    components <- components[chosen_components(x)$size > 0, ]
  }
  structure(
    list(
      k = chosen_k(x),
      choices = choices,
      frequencies = data.frame(k, count, share = count / sum(count)),
      components = components,
      measure = measure,
      fraction = fraction,
      format_version = format_version
    ),
    class = "acdc_stability"
  )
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

# One subsample's `k`, and the `similarity` of each of the fit's components to its match there.
choose_on_subsample <- function(fit, fraction, run) {
  n <- length(fit$data$layout$rows)
  data <- subset_data(fit$data, sample_rows(n, max(2, round(fraction * n)), run$seed))
  analysis <- c(fit[c("model", "discrepancy", "request", "defaults")], list(data = data))
  # The whole data has already given any messages.
  repeated <- suppressMessages(classes = "acdc_message", {
    chosen <- with_choice(fit_and_score(analysis, run))
    new_result(if (is.null(fit$choice$level)) chosen else with_level(chosen, fit$choice$level))
  })
  compare <- if (is_factorisation(fit)) matched_cosines else matched_overlaps
  list(k = repeated$k, similarity = compare(fit, repeated))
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

# Each cluster's greatest Jaccard index with a cluster of a `repeated` fit, or NA if that has none
# of its rows. NULL if there are no clusters.
matched_overlaps <- function(fit, repeated) {
  if (is.null(fit$classification)) {
    return(NULL)
  }
  is_fixed <- (isTRUE(fit$choice$pinned) && is.null(fit$choice$level)) || !is.null(fit$steered)
  k <- if (is_fixed && fit$k %in% repeated$discrepancies$k) fit$k else repeated$k
  own <- factor(fit$classification[repeated$data$layout$rows], seq_len(fit$k))
  both <- unclass(table(own, clusters_at(repeated, k)))
  overlaps <- both / (outer(rowSums(both), colSums(both), "+") - both)
  unname(replace(apply(overlaps, 1, max), rowSums(both) == 0, NA))
}

# `similarity` is a matrix of subsamples by components, and its `measure` is "cosine" or "overlap".
reproducibility_table <- function(similarity, measure, labels) {
  if (is.null(similarity)) {
    return(NULL)
  }
  reproducibility <- colMeans(similarity, na.rm = TRUE)
  table <- data.frame(
    component = seq_along(reproducibility),
    reproducibility,
    lowest = apply(similarity, 2, function(values) sort(values)[1]),
    trusted = !is.na(reproducibility) & reproducibility >= trusted_from[[measure]]
  )
  table$label <- labels
  table
}
