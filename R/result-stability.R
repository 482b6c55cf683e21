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
#' @export
acdc_stability <- function(x, ..., times = 20, fraction = 0.8, seed = NULL, threads = NULL) {
  times <- check_count(times)
  fraction <- check_number(fraction, min = 0.1, max = 1)
  run <- new_run(seed, threads)
  if (inherits(x, "acdc")) {
    check_no_dots(...)
  } else {
    x <- acdc_select(x, ..., seed = run$seed, threads = threads)
  }
  x <- as_current(x)
  seeds <- with_seed(run$seed, sample.int(.Machine$integer.max, times))
  outcomes <- lapply(cli::cli_progress_along(seeds, "Subsampling"), function(i) {
    tryCatch(
      choose_on_subsample(x, fraction, new_run(seeds[i], run$threads)),
      acdc_error = identity
    )
  })
  choices <- vapply(
    outcomes,
    function(outcome) if (inherits(outcome, "error")) NA_integer_ else outcome$k,
    integer(1)
  )
  report_failed_subsamples(outcomes[is.na(choices)], times)
  k <- sort(unique(c(x$candidates$k, choices)))
  count <- tabulate(match(choices, k), length(k))
  likeness <- do.call(rbind, lapply(outcomes, `[[`, "likeness"))
  measure <- if (is_factorisation(x)) "cosine" else "overlap"
  structure(
    list(
      k = chosen_k(x),
      choices = choices,
      frequencies = data.frame(k, count, share = count / sum(count)),
      components = reproducibility_table(likeness, measure, x$parameters$levels),
      measure = measure,
      fraction = fraction,
      format_version = format_version
    ),
    class = "acdc_stability"
  )
}

report_failed_subsamples <- function(errors, times) {
  if (length(errors) == times) {
    abort_acdc("fit", "Every subsample failed.", parent = errors[[1]])
  }
  if (length(errors) > 0) {
    warn_acdc(
      "fit",
      paste(length(errors), "of", times, "subsamples failed, and are not counted."),
      conditionMessage(errors[[1]])
    )
  }
}

choose_on_subsample <- function(fit, fraction, run) {
  n <- length(fit$data$layout$rows)
  data <- subset_data(fit$data, sample_rows(n, max(2, round(fraction * n)), run$seed))
  # The whole data has already given these warnings.
  repeated <- suppressMessages(
    suppressWarnings(
      select_prepared(data, fit$model, fit$discrepancy, fit$request, run, fit$defaults),
      classes = "acdc_warning"
    ),
    classes = "acdc_message"
  )
  if (!is.null(fit$choice$level)) {
    repeated <- suppressMessages(choose_level(repeated, fit$request, fit$choice$level))
  }
  compare <- if (is_factorisation(fit)) partner_cosines else partner_overlaps
  list(k = repeated$k, likeness = compare(fit, repeated))
}

tell_stability <- function(x) {
  if (nrow(x$frequencies) == 1) {
    return(paste0("K = ", x$k, " is the only candidate, so the subsamples had nothing to compare."))
  }
  middle <- stats::quantile(x$choices, c(0.05, 0.95), type = 1, na.rm = TRUE)
  paste0(
    "K = ",
    x$k,
    " wins in ",
    percent(mean(x$choices == x$k, na.rm = TRUE)),
    " of ",
    count_of(sum(!is.na(x$choices)), "subsample"),
    ".",
    if (middle[1] < middle[2]) paste0(" Nine in ten give ", middle[1], " to ", middle[2], ".")
  )
}

#' @export
print.acdc_stability <- function(x, ...) {
  cat(tell_stability(x), "\n\n", sep = "")
  print(x$frequencies[x$frequencies$count > 0, ], digits = 2, row.names = FALSE)
  if (!is.null(x$components)) {
    writeLines(c("", strwrap(tell_reproducibility(x)), ""))
    print(x$components, digits = 3, row.names = FALSE)
  }
  invisible(x)
}

#' @rdname acdc_stability
#' @export
autoplot.acdc_stability <- function(object, type = NULL, ...) {
  check_no_dots(...)
  types <- c(if (!is.null(object$components)) "components", "k")
  types <- if (rates_clusters(object)) rev(types) else types
  switch(
    check_choice(type %||% types[1], types, name = "type"),
    components = plot_reproducibility(object),
    k = plot_choices(object)
  )
}

plot_choices <- function(object) {
  ggplot2::ggplot(
    object$frequencies,
    ggplot2::aes(.data$k, .data$share, fill = .data$k == object$k)
  ) +
    ggplot2::geom_col(width = 0.8) +
    ggplot2::scale_fill_manual(values = c("FALSE" = calm, "TRUE" = accent), guide = "none") +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(labels = percent, limits = c(0, 1)) +
    ggplot2::labs(
      title = tell_stability(object),
      x = "K",
      y = "Share of subsamples",
      subtitle = paste(
        "Each has",
        percent(object$fraction),
        "of the rows. The choice on all rows is orange."
      )
    ) +
    theme_acdc()
}
