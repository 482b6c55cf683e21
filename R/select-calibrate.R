# Finds the rho that best reproduces known answers.

#' Calibrate rho on data where the answer is known
#'
#' @description
#' Use this when you have gated or annotated samples, and want new ones clustered as finely as
#' those. It finds the tolerance that best reproduces your labels.
#'
#' ```r
#' gated <- lapply(1:3, function(i) simulate_skew_normal(400, k = 3, seed = i))
#' fits <- lapply(gated, function(sample) acdc_select(sample$x))
#' calibration <- acdc_calibrate(fits, lapply(gated, `[[`, "labels"))
#' acdc_select(simulate_skew_normal(400, k = 4, seed = 9)$x, rho = calibration)
#' ```
#'
#' Without labelled data, simulate sets like your own with [simulate_skew_normal()] or
#' [simulate_signatures()], including the misfit that you expect, and calibrate on those.
#'
#' @details
#' Pass the result as `rho` to [acdc_select()], [`update()`][update.acdc] or [RunACDC()]. They then
#' use the model, discrepancy, preset and settings that you calibrated with, unless the call names
#' others, and warn if one of the first three differs. Given labelings and fits are not carried
#' over.
#'
#' The search is exact, and optimises the very rule that is then applied. So on these data sets,
#' with the same `k` and seed, the calibration delivers the score that it reports. The answer is the
#' middle of the widest range of rho with the best score, or half a `min_width` past its start if it
#' never ends. Ranges narrower than a hundredth of their rho are passed over.
#'
#' @param fits A list of results of [acdc_select()] with one model and discrepancy, or a result of
#'   [acdc_batch()].
#' @param truth A list with an entry for each result: a vector with a label for every row (`NA` is
#'   unlabelled), the true K, or the simulator's own output. True values of K may also be a numeric
#'   vector.
#' @param metric `NULL` or a string: `"f_measure"`, `"ari"` or `"ami"` to maximise, which need
#'   labels (see [metrics]), or `"k_error"` to minimise the absolute error in K. `NULL` is the
#'   F-measure where there are labels.
#' @param object A result of `acdc_calibrate()`.
#' @param ... Must be empty.
#' @return A list of class `acdc_calibration`: `rho`, `metric`, `score` (its mean there), `plateau`
#'   (the ends of the best range) and `curves` (a data frame of `set`, `from`, `to`, `k` and
#'   `score`). `autoplot()` draws the score against rho for each data set.
#' @examples
#' sets <- lapply(1:4, function(seed) simulate_skew_normal(600, k = 2 + seed %% 2, seed = seed))
#' fits <- lapply(sets, function(set) acdc_select(set$x, seed = 1))
#' calibration <- acdc_calibrate(fits, sets, metric = "k_error")
#' calibration
#' autoplot(calibration)
#'
#' acdc_select(simulate_skew_normal(600, k = 4, seed = 9)$x, rho = calibration, seed = 1)
#' @export
acdc_calibrate <- function(fits, truth, metric = NULL) {
  if (inherits(fits, "acdc")) {
    fits <- list(fits)
    truth <- if (rlang::is_bare_list(truth, 1)) truth else list(truth)
  }
  fits <- check_fits(fits)
  truth <- check_truth(truth, fits)
  metric <- check_metric(metric, labelled = all(lengths(lapply(truth, `[[`, "labels")) > 0))
  curves <- Map(accuracy_curve, fits, truth, names(fits), metric)
  mean_curve <- average_curves(curves)
  best <- best_plateau(mean_curve, lowest = metric == "k_error")
  min_width <- mean(vapply(fits, function(fit) fit$choice$min_width, numeric(1)))
  first <- fits[[1]]
  structure(
    list(
      rho = call_rust(rust_middle, best$from, best$to, min_width),
      metric = metric,
      score = best$score,
      plateau = c(best$from, best$to),
      curves = do.call(rbind, c(unname(curves), make.row.names = FALSE)),
      mean_curve = mean_curve,
      settings = calibrated_settings(first),
      # Given labelings and fits belong to their own data.
      model = if (is.null(first$candidates$label)) first$model,
      discrepancy = first$discrepancy,
      format_version = format_version
    ),
    class = "acdc_calibration"
  )
}

metric_names <- c(
  f_measure = "F-measure",
  ari = "ARI",
  ami = "AMI",
  k_error = "absolute error in K"
)

check_metric <- function(metric, labelled) {
  metric <- metric %||% if (labelled) "f_measure" else "k_error"
  metric <- check_choice(metric, names(metric_names), name = "metric")
  if (!labelled && metric != "k_error") {
    abort_acdc(
      "labels",
      "The {metric_names[[metric]]} needs clusters, and a label for each row in `truth`.",
      "Give labels, or use `metric = \"k_error\"`."
    )
  }
  metric
}

# Returns the results, named and in today's format, if they all have the same settings.
check_fits <- function(fits) {
  if (!is.list(fits) || length(fits) == 0) {
    abort_argument("fits", "a list of results of `acdc_select()`", fits)
  }
  names <- name_sets(fits)
  fits <- stats::setNames(Map(as_current, fits, paste0("fits[[", seq_along(fits), "]]")), names)
  first <- calibrated_settings(fits[[1]])
  for (i in seq_along(fits)) {
    settings <- calibrated_settings(fits[[i]])
    difference <- first_difference(settings, first) %||%
      if (!identical(settings, first)) "`lambda`, `min_width`, `weighted` or `trust_largest`"
    if (!is.null(difference)) {
      abort_acdc(
        "kind",
        "Result {i} differs from result 1 in its {difference}.",
        "Calibrate on results of one kind."
      )
    }
  }
  fits
}

# Returns, for each result, the true `k` and any true `labels`.
check_truth <- function(truth, fits) {
  if (length(truth) != length(fits) || !(is.list(truth) || is.numeric(truth))) {
    abort_acdc(
      "labels",
      "`truth` has {length(truth)} entr{?y/ies} for {length(fits)} result{?s}.",
      "Give a list with the labels, or the true K, of each."
    )
  }
  given <- if (!is.null(names(truth))) name_sets(truth)
  places <- match_by_name(names(fits), given, "truth") %||% seq_along(fits)
  truth <- truth[places]
  Map(read_truth, truth, fits, paste0("truth[[", seq_along(fits), "]]"))
}

read_truth <- function(truth, fit, name) {
  truth <- as_vector(truth)
  if (is.list(truth)) {
    truth <- truth[["labels"]] %||% truth[["k"]]
  }
  if (length(truth) == 1) {
    return(list(k = check_count(truth, name = name)))
  }
  truth <- in_row_order(check_labels(truth, name), fit$data$layout, name)
  rows <- fit$data$layout$n_rows
  if (length(truth) != rows || all(is.na(truth))) {
    abort_acdc(
      "labels",
      "`{name}` has {length(truth)} label{?s} ({sum(!is.na(truth))} known), and its result has
       {rows} row{?s}.",
      "Give a label for every row, with NA where it is unknown."
    )
  }
  list(labels = if (!is.null(fit$classification)) truth, k = length(unique(truth[!is.na(truth)])))
}

# One result's `score` against the truth, as a step function of rho.
accuracy_curve <- function(fit, truth, name, metric) {
  measure <- list(f_measure = metric_f_measure, ari = metric_ari, ami = metric_ami)[[metric]]
  score <- function(candidate) {
    if (is.null(measure)) {
      abs(fit$candidates$k[candidate] - truth$k)
    } else {
      measure(truth$labels, restore_rows(fitted_labels(candidate, fit), fit$data$layout))
    }
  }
  # What the calibration will choose at each rho, which is not always the least loss there.
  request <- c(list(rho = 0), calibrated_settings(fit))
  steps <- apply_rule(fit, resolve_rule(fit, request, calibrated = TRUE))$steps
  data.frame(set = name, steps[c("from", "to", "k")], score = vapply(steps$candidate, score, 0))
}

# The mean of several such step functions.
average_curves <- function(curves) {
  from <- sort(unique(unlist(lapply(curves, `[[`, "from"), use.names = FALSE)))
  scores <- lapply(curves, function(curve) curve$score[findInterval(from, curve$from)])
  score <- Reduce(`+`, scores) / length(curves)
  changes <- c(TRUE, abs(diff(score)) > 1e-12)
  data.frame(from = from[changes], to = c(from[changes][-1], Inf), score = score[changes])
}

# The widest step among those with the best score.
best_plateau <- function(curve, lowest) {
  curve <- curve[!is_sliver(curve), ]
  merit <- if (lowest) -curve$score else curve$score
  best <- curve[merit >= max(merit) - 1e-12, ]
  best[which.max(best$to - best$from), ]
}
