# Chooses again from a result's stored fits.

#' Get more clusters or fewer, without refitting
#'
#' @description
#' Use this when the answer is finer or coarser than you need. `level`, `rho` and `k` change it
#' throughout. `split` and `merge` change some clusters, and leave the rest as they are.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' update(fit, level = "fine") # More detail
#' update(fit, k = 3)          # Exactly three
#' update(fit, split = 1)      # Divide cluster 1
#' update(fit, merge = c(1, 2))
#' ```
#'
#' Settings that you leave out keep their values, and `NULL` restores a default.
#'
#' @section Levels:
#' Lineage, type and subtype are all right answers, so the tree of clusters has three levels, each
#' nested in the last. `print()` gives their K, and `autoplot(fit, "tree")` shows how they divide.
#' * `"default"` is the rule's choice.
#' * `"broad"` drops the splits that are weak or that concern few rows. It is the choice at 1.6
#'   times `rho`, with a `lambda` of \eqn{0.005 + 8 / n} for \eqn{n} rows. It keeps two clusters if
#'   the default has two.
#' * `"fine"` is the choice at 0.75 times `rho`, or for cells 0.5. A cut through one bump is nearly
#'   that strong, so check a fine cluster with [acdc_explain()] before you name it.
#'
#' Where every split is plain, the levels are the same, and `k` reaches coarser groups. Of the named
#' models, `model_partitions(merge = TRUE)` has these levels. A factor analysis has broad traits and
#' narrow facets: see [model_factor()].
#'
#' @section Splitting and merging:
#' `split` divides one cluster where its own rows separate best. The larger part keeps the number,
#' and the other gets K + 1. `merge` gives its clusters the lowest of their numbers, and later
#' clusters move down to close the gaps. No other row changes its cluster. In one call, both use
#' the numbers from before it.
#'
#' The changes carry over to `predict()`, `tidy()`, `logLik()`, the plots of clusters and
#' `RunACDC(result = )`, and `print()` lists them. They add up over several calls, until you choose
#' again with another argument. Regressions, factorisations and custom models cannot be steered.
#'
#' @param object A result of [acdc_select()].
#' @inheritParams acdc_select
#' @param k `NULL`, or one whole number that was fitted: take this K, whatever the rule says.
#'   `rho` in the result is then `NA` if this K never wins. It stays fixed in later calls, until one
#'   gives `k = NULL`, `level`, `rho` or `min_width`.
#' @param level `NULL` or a string: `"broad"`, `"default"` or `"fine"`. It stays as `k` does.
#' @param split `NULL`, or one cluster: its number in `$classification`, or as a string its label
#'   in a given labeling.
#' @param merge `NULL`, or two or more clusters, in the same way.
#' @return An object of class `acdc`.
#' @examples
#' fit <- acdc_select(simulate_skew_normal(600, k = 4, seed = 1)$x, seed = 1)
#' update(fit, rho = 3)$k
#' table(update(fit, k = 5)$classification)
#'
#' steered <- update(fit, split = 1, merge = c(2, 3))
#' steered
#' table(before = fit$classification, after = steered$classification)
#' @export
update.acdc <- function(
  object,
  rho,
  min_width,
  lambda,
  k = NULL,
  ...,
  weighted,
  trust_largest,
  level = NULL,
  split = NULL,
  merge = NULL
) {
  check_no_dots()
  object <- as_current(object)
  named <- names(match.call())
  changed <- intersect(named, names(object$request))
  deciders <- c(rho = "rho" %in% changed && !is.null(rho), level = !is.null(level))
  k <- check_fixed_k(k, object, deciders)
  level <- check_level(level, object)
  is_fixed <- isTRUE(object$choice$pinned)
  stays_fixed <- is_fixed && !any(c("k", "level", "rho", "min_width") %in% named)
  is_new_request <- length(c(changed, k)) > 0 || "level" %in% named || (is_fixed && !stays_fixed)
  steers <- !is.null(split %||% merge)
  if (stays_fixed) {
    k <- chosen_k(object)
    level <- object$choice$level
  }
  # A call with no arguments also chooses again, unless that would undo splits and merges.
  if (is_new_request || (!steers && is.null(object$steered))) {
    request <- replace(object$request, changed, mget(changed, environment()))
    request <- do.call(check_request, request)
    object <- choose_again(object, request, k, level)
  }
  if (steers) steer(object, split, merge) else object
}

choose_again <- function(object, request, k, level) {
  if (!is.null(object$steered)) {
    inform_acdc("left_out", "Choosing again undid the earlier splits and merges.")
  }
  object$request <- request
  result <- new_result(if (is.null(level)) with_choice(object, k) else with_level(object, level))
  warn_about_choice(result)
  result
}

# `deciders` says, for each other argument that would decide K, whether it was given.
check_fixed_k <- function(k, object, deciders) {
  k <- check_count(k, null = TRUE)
  if (!is.null(k) && !k %in% object$discrepancies$k) {
    abort_argument(
      "k",
      say("one of the fitted values, {describe_range(object$discrepancies$k)}"),
      k
    )
  }
  if (!is.null(k) && any(deciders)) {
    other <- names(which(deciders))[1]
    abort_acdc("argument", "`k` and `{other}` each decide the choice.", "Give only one of them.")
  }
  k
}
