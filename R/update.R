#' Get more clusters or fewer, without refitting
#'
#' @description
#' Use this when the answer is finer or coarser than you need. `rho` and `k` change it throughout.
#' `split` and `merge` change some clusters, and leave the rest as they are.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' update(fit, k = 3)          # Exactly three
#' update(fit, split = 1)      # Divide cluster 1
#' update(fit, merge = c(1, 2))
#' ```
#'
#' Settings that you leave out keep their values, and `NULL` restores a default.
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
#'   gives `k = NULL`, `rho` or `min_width`.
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
  split = NULL,
  merge = NULL
) {
  check_no_dots(...)
  object <- as_current(object)
  given <- intersect(names(match.call()), names(object$request))
  k <- check_pinned(k, object, "rho" %in% given && !is.null(rho))
  pinned <- if (isTRUE(object$choice$pinned)) chosen_k(object)
  keeps_pin <- !any(c("k", "rho", "min_width") %in% names(match.call()))
  asks_anew <- length(c(given, k, if (!keeps_pin) pinned)) > 0
  steers <- !is.null(split) || !is.null(merge)
  if (asks_anew || (!steers && is.null(object$steered))) {
    if (!is.null(object$steered)) {
      inform_acdc("left_out", "Choosing again undid the earlier splits and merges.")
    }
    request <- replace(object$request, given, mget(given, environment()))
    object <- choose_k(object, do.call(check_request, request), if (keeps_pin) pinned else k)
  }
  if (steers) steer(object, split, merge) else object
}

check_pinned <- function(k, object, has_rho) {
  k <- check_count(k, null = TRUE)
  if (!is.null(k) && !k %in% object$discrepancies$k) {
    fitted <- describe_range(object$discrepancies$k)
    abort_argument("k", paste("one of the fitted values,", fitted), k)
  }
  if (!is.null(k) && has_rho) {
    abort_acdc("argument", "`k` and `rho` each decide the choice.", "Give only one of them.")
  }
  k
}
