#' Choose the number of components
#'
#' Give it a table, and it says how many clusters there are and labels every row. Give it a `model`
#' too, and it counts that model's components: signatures, factors or regressions. It measures how
#' far each component is from the data that it explains, and chooses K by the accumulated cutoff
#' discrepancy criterion (ACDC).
#'
#' @section The criterion:
#' With discrepancies \eqn{D_j}, weights \eqn{w_j} and a tolerance \eqn{\rho}, the loss of K is
#' \deqn{\sum_{j=1}^K w_j \max(0, D_j - \rho) + \lambda K.}
#' Each K wins over intervals of \eqn{\rho}, which are found exactly; ties go to the smaller K. An
#' interval is *stable* if it is at least `min_width` wide. The choice is:
#'
#' | You give | With the default discrepancy for clusters or factors | With any other |
#' |---|---|---|
#' | Neither `rho` nor `min_width` | K at the default rho | K of the first stable interval |
#' | `min_width` | K of the first interval that wide | The same |
#' | `rho` | K at that tolerance | The same |
#' | Both | K of the stable interval nearest `rho` | The same |
#' | A calibration as `rho` | K at its rho | K of the stable interval nearest its rho |
#'
#' The smallest K always has an endless last interval. If nothing before it is stable and
#' `min_width` was not given, it is chosen only if it starts within twice the default width.
#' Otherwise the widest earlier interval is, and `print()` says that the choice is weak.
#'
#' A component with too few rows for an estimate gets the worst discrepancy in its own candidate or
#' the coarsest one.
#'
#' @section The default, a tree of clusters:
#' 1. Tied values are spread out, and columns are scaled so that a typical cluster is round. Their
#'    units do not matter. More than 64 columns are reduced to principal components.
#' 2. A graph of each row's nearest neighbours is cut into many small pieces. Isolated rows are set
#'    aside, so that they shape no cluster.
#' 3. Two neighbouring groups are compared on the axis that best tells them apart: how wide is the
#'    gap for their spreads, and how deep is the valley between them? The least separated pair is
#'    merged, again and again. Each stage is a candidate.
#' 4. A cluster's discrepancy is the *strongest split inside* it. In nats, it is the KL divergence
#'    from one normal of two equal normals that are as well separated. One bump scores near zero,
#'    whatever its shape, and a rare group counts as much as a common one.
#'
#' The default rho, about 0.09, was chosen on labelled data. It parts two normal clusters from
#' about 4 standard deviations apart. A smaller `rho` gives more clusters. `lambda` is 1e-6, and
#' only breaks ties. Candidates reach three times the K at the default rho, and at least 20 if the
#' rows allow.
#'
#' Every row, fitted or new, is labelled by the piece that it most resembles, and `confidence`
#' compares the nearest piece of each cluster. `parameters` and `logLik()` describe each cluster as
#' one Gaussian without correlations; they play no part in the choice.
#'
#' @section Defaults of the named models:
#' | Model | `lambda` | `min_width` |
#' |---|---|---|
#' | [model_gaussian()], [model_custom()] | 0.05 | `max(0.2, min(0.2 T, 2 M))` |
#' | [model_poisson()] | 0.05 | `max(0.2, min(0.2 T, 6 M))` |
#' | [model_regression()] | 0.04 | `max(0.1, min(0.2 T, 2 M))` |
#'
#' [model_graph()], [model_partitions()], [model_nmf()] and [model_factor()] give their own. The
#' constants are in nats. For the per-coordinate and plug-in KL, which are means over the columns,
#' they are divided by the number of columns. [discrepancy_sinkhorn()] and [discrepancy_mmd()]
#' convert them.
#'
#' The paper gives no width, and its scale differs tenfold between data sets. So it follows T, the
#' \eqn{\rho} at which the smallest K takes over. Outliers and remote groups inflate T, so M, the
#' least mean discrepancy of any candidate, limits it.
#'
#' The paper's \eqn{\lambda} of 0.01 only separates the lines of a plot; ours also stops a skewed
#' cluster from being cut up for a slight gain. Weights are the mixing proportions, as in the
#' authors' programs, so a tiny component cannot outvote a large one. What a split gains thus falls
#' as K grows, and `lambda` is halved for as long as the chosen K still pays 0.15 in all. These
#' models may merge a cluster with under a few percent of the rows into another.
#'
#' The largest K wins at small \eqn{\rho} merely because nothing larger was tried. So only the
#' part of its interval that no larger K could take counts, and a warning says when `k` seems to
#' stop too soon or start too late.
#'
#' The paper's own recipe is in the examples. [discrepancy_kl()] explains its part.
#'
#' @section Input:
#' Rows are observations, and columns are their measurements. `x` may be:
#'
#' | Input | How it is read |
#' |---|---|
#' | A matrix, data frame, vector, `Matrix`, `DelayedMatrix` or `DataFrame` | As it is |
#' | A result of `prcomp()` | Its first 20 scores, or 30 from 5,000 rows, or its `rank.` |
#' | An array of height by width by bands | An image, one pixel a row |
#' | A catalogue with mutation types down the rows | Transposed, for a factorisation |
#' | A Seurat, SingleCellExperiment or SummarizedExperiment object | See [RunACDC()] |
#'
#' A duration is a number. So is an ordered factor, if two thirds of the columns are such answers.
#' Values that SPSS declares missing are missing. Names that are not UTF-8 are read as Windows-1252.
#'
#' **Left out, with a message:** columns of labels or dates, wholly empty rows and columns, and a
#' catalogue's row numbers, ids and totals. Rows that are left out get `NA` results. Constant
#' columns are left out of a mixture with a warning.
#'
#' **Refused, with the remedy:** numbers stored as text; infinite values; missing values, unless
#' `na_rm = TRUE`; distances; a correlation matrix for [model_factor()]; a frequency table; and a
#' long table of mutations.
#'
#' **Fitted as given, with a notice.** Each has a class, by which `suppressWarnings(classes = )` or
#' `suppressMessages(classes = )` silences it if the data is as you meant.
#'
#' | What `x` seems to hold | Class |
#' |---|---|
#' | Genes or mutation types in the rows | `acdc_warning_orientation`, `acdc_warning_catalogue` |
#' | A long table; a symmetric matrix | `acdc_warning_long`; `acdc_warning_symmetric` |
#' | Raw counts or intensities | `acdc_warning_raw_counts`, `acdc_warning_transform` |
#' | An id, time or event number | `acdc_warning_row_numbers` |
#' | Totals | `acdc_warning_total_row`, `acdc_warning_total_column` |
#' | Two-valued columns beside measurements | `acdc_warning_categories` |
#' | Codes such as -999; a few wild values | `acdc_warning_codes`; `acdc_message_outliers` |
#' | Values piled at a limit; rows of zeros | `acdc_message_pile`; `acdc_message_zero_rows` |
#' | Under 40 counts in a typical sample, for NMF | `acdc_warning_low_counts` |
#'
#' @section Limits:
#' | What | At most |
#' |---|---|
#' | Candidate K | 200 |
#' | Rows | 100 million, memory permitting. One million is the most benchmarked |
#' | Columns, for clusters | 50,000; with a full or shared covariance, 1,000 |
#' | Features of a factorisation | 1 million; of a factor analysis, 2,000 |
#' | Terms of a regression | 500 |
#'
#' A job past these, or one whose estimated memory is more than is free, is refused with an
#' `acdc_error_size` before it is fitted. The tree holds every row, so no rare group is sampled
#' away. Past about 37,000 rows of more than 8 columns, each row seeks its neighbours among the
#' 10,000 or so rows around it, which is nearly exact for a small group. Other models sample large
#' data to find starts and to estimate discrepancies, and `print()` says so; every row is still
#' fitted and labelled.
#'
#' @param x A numeric matrix, data frame or vector, with one observation a row, or another of the
#'   forms under Input.
#' @param k `NULL`, or whole numbers from 1 to 200: the candidates. With `NULL`, models of clusters
#'   and factorisations find their own range. The others try 1 to 10, or fewer for small data.
#' @param model `NULL` or a model, such as [model_gaussian()], which links to the others. `NULL` is
#'   the tree of clusters; or the model of a calibration given as `rho`; or, if you name a
#'   `discrepancy`, `model_gaussian()`.
#' @param discrepancy `NULL` or a discrepancy, such as [discrepancy_kl()]. `NULL` is the model's
#'   default.
#' @param rho `NULL`, a non-negative number or a result of [acdc_calibrate()]: the misfit to
#'   forgive in each component.
#' @param min_width `NULL` or a non-negative number: the least width of a stable interval.
#' @param lambda `NULL` or a non-negative number: the penalty for each component.
#' @param ... Must be empty.
#' @param na_rm `TRUE` or `FALSE`: whether to leave out the rows that have a missing value. They get
#'   `NA` results, here and in [predict.acdc()].
#' @param weighted `NULL`, `TRUE` or `FALSE`: whether components count by their weight, or equally.
#' @param trust_largest `TRUE` or `FALSE`: whether all of the largest K's interval counts. It always
#'   does for the tree, [model_graph()] and [model_partitions()].
#' @param distribute `TRUE` or `FALSE`: whether to spread the candidates over the current
#'   [future::plan()], once their starts are found. The result is the same. See [acdc_batch()].
#' @param seed `NULL` or a whole number. Without it, [set.seed()] governs the result. With it, R's
#'   own random state is left alone.
#' @param threads `NULL` or a whole number. The result does not depend on it. See
#'   [acdcselect-package] for the default.
#' @return An object of class `acdc`: plain R data, which can be saved. These fields are public.
#' * `k`: the chosen number of components. `rho`: a tolerance at which it wins.
#' * `intervals`: a data frame of `k`, `from`, `to` and `candidate`: who wins where.
#' * `discrepancies`: a data frame of `k`, `component`, `weight`, `discrepancy`, `size` (its rows),
#'   `used` (the rows behind the estimate), `estimated` and `candidate`.
#' * `candidates`: a data frame of `k`, `candidate`, `status`, `reason`, `loglik`, `df` and, for
#'   labelings, `label`. A fit that failed, or has an empty component, does not compete.
#' * For clusters, `classification` and `confidence`: each input row's most probable component and
#'   its probability; and `parameters`: `weights`, `means`, `variances` and any `covariances`.
#' * For factorisations, `components` (K by features) and `scores` (input rows by K).
#' * For labelings or fits made elsewhere, `labeling`: the name of the winner.
#' * `model`, `discrepancy`, `seed`, `package_version` and `format_version`.
#'
#' It also holds the fitted data, so that `update()` and the plots need nothing else.
#' @seealso [update.acdc()] to choose again, split or merge; [autoplot.acdc()], [predict.acdc()]
#'   and [tidy.acdc()].
#' @references Li, J., Nguyen, N., Lai, M., Paschalidis, I. Ch. and Huggins, J. H. Robust Model
#'   Selection for Discovery of Latent Mechanistic Processes.
#' @examples
#' skewed <- simulate_skew_normal(3000, location = c(-3, 3), scale = 1, shape = -10, seed = 1)
#' fit <- acdc_select(skewed$x, seed = 1)
#' fit
#' autoplot(fit)
#'
#' # The paper's recipe
#' acdc_select(skewed$x,
#'   k = 1:4, seed = 1,
#'   discrepancy = discrepancy_kl(neighbours = "adaptive", debias = FALSE, max_points = Inf),
#'   lambda = 0.01, min_width = 0.2, weighted = FALSE, trust_largest = TRUE
#' )
#' @export
acdc_select <- function(
  x,
  k = NULL,
  model = NULL,
  discrepancy = NULL,
  rho = NULL,
  min_width = NULL,
  lambda = NULL,
  ...,
  seed = NULL,
  threads = NULL
) {
  UseMethod("acdc_select")
}

#' @rdname acdc_select
#' @export
acdc_select.default <- function(
  x,
  k = NULL,
  model = NULL,
  discrepancy = NULL,
  rho = NULL,
  min_width = NULL,
  lambda = NULL,
  ...,
  preset = c("default", "paper"),
  na_rm = FALSE,
  weighted = NULL,
  trust_largest = FALSE,
  distribute = FALSE,
  seed = NULL,
  threads = NULL
) {
  check_no_dots(...)
  check_flag(na_rm)
  k <- if (!is.null(k)) sort(unique(check_counts(k, max = max_components)))
  request <- check_request(rho, min_width, lambda, weighted, trust_largest)
  preset <- check_preset(preset, rho)
  model <- check_model(model) %||% implied_model(discrepancy, rho, preset)
  discrepancy <- check_discrepancy(discrepancy, model) %||% calibrated_discrepancy(request, model)
  if (preset == "paper") {
    check_suits_paper(model, discrepancy)
    model <- papers_model(model)
    discrepancy <- discrepancy %||% papers_discrepancy(model)
  }
  run <- c(new_run(seed, threads), list(distribute = check_flag(distribute)))

  model <- engine_of(model)$suit(model, discrepancy)
  input <- engine_of(model)$read(x, model, na_rm)
  input$layout$na_rm <- if (na_rm) TRUE
  data <- engine_of(model)$prepare(input, model, run)
  model <- engine_of(model)$settle(model, data)
  data$may_grow <- is.null(k)
  data["k"] <- list(check_reach(k, data$limits) %||% engine_of(model)$range(data, model, run))
  discrepancy <- resolve_discrepancy(discrepancy, data, model, run)
  defaults <- if (preset == "paper") rule_of_paper(data, model)
  select_prepared(data, model, discrepancy, request, run, defaults)
}

select_prepared <- function(data, model, discrepancy, request, run, defaults = NULL) {
  engine <- engine_of(model)
  if (is_separation(discrepancy)) {
    data$tree <- grow_tree(data, run, discrepancy$tuning, least_leaves = max(data$k, 1))
  }
  finish <- if (isTRUE(run$distribute)) finish_on_workers else finish_candidates
  choose_among <- function(fits) {
    object <- new_acdc(fits, data, model, discrepancy, run)
    object$defaults <- defaults %||% engine$rule(data, discrepancy)
    choose_k(object, request)
  }
  provisional_choice <- function(fits) {
    suppressWarnings(choose_among(fits), classes = "acdc_warning")
  }
  starts <- engine$start(data, model, data$k, run)
  fits <- finish(starts, data, model, discrepancy, run)
  while (isTRUE(data$may_grow) && engine$grows) {
    more <- further_k(provisional_choice(fits))
    if (length(more) == 0) {
      break
    }
    later <- engine$start(data, model, more, run, starts[[length(starts)]])
    fits <- c(fits, finish(later, data, model, discrepancy, run))
    starts <- c(starts, later)
    data$k <- c(data$k, more)
  }
  # A component that was noise in the sample for starts can be real in all the rows.
  hasty <- vapply(starts, function(start) isTRUE(start$parameters$surplus), logical(1))
  k <- vapply(starts, `[[`, numeric(1), "k")
  while (any(hasty) && any(wanted <- hasty & k <= provisional_choice(fits)$k)) {
    again <- lapply(starts[wanted], utils::modifyList, list(parameters = list(surplus = FALSE)))
    fits[wanted] <- finish(again, data, model, discrepancy, run)
    hasty[wanted] <- FALSE
  }
  choose_among(fits)
}

check_reach <- function(k, limits) {
  if (!is.null(k) && max(k) > limits$most) {
    abort_acdc(
      "argument",
      paste0("`k` reaches ", max(k), ", but ", limits$reason, "."),
      "Lower `k`, or leave it out."
    )
  }
  k
}

# What a fit keeps from its start.
inherited_fields <- c("k", "label", "exhaustive")

# Fits and scores each start. The candidates are independent from here on.
finish_candidates <- function(starts, data, model, discrepancy, run) {
  engine <- engine_of(model)
  fits <- map_survivors(starts, function(starts) engine$fit(starts, data, model, run))
  fits <- map_survivors(fits, function(fits) {
    scores <- engine$score(fits, data, model, discrepancy, run)
    Map(function(fit, scores) c(fit[names(fit) != "noise"], list(scored = scores)), fits, scores)
  })
  unname(Map(
    function(fit, start) {
      c(fit[!names(fit) %in% inherited_fields], start[names(start) %in% inherited_fields])
    },
    fits,
    starts
  ))
}
