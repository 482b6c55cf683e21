# Runs other criteria on a result's candidates.

#' Compare ACDC with other criteria
#'
#' @description
#' Use this for a second opinion, or when a reviewer asks what BIC or the silhouette would have
#' chosen. The criteria choose among the fits that a result already holds.
#'
#' ```r
#' comparison <- acdc_compare(acdc_select(faithful, k = 1:6))
#' comparison
#' autoplot(comparison)
#' ```
#'
#' @section For clusters:
#' | Criterion | It chooses |
#' |---|---|
#' | `"bic"`, `"aic"` | The least value |
#' | `"elbow"` | The K farthest below the chord of the within-cluster sum of squares |
#' | `"silhouette"` | The greatest mean width |
#' | `"gap"` | The first K whose gap statistic is within a standard error of the next |
#' | `"tracy_widom"` | SC3's count of eigenvalues above the 0.001 bound |
#' | `"paper_gap"`, on request | The largest gap statistic, as in the paper |
#' | `"coarsened"`, on request | The commonest K of the coarsened posterior |
#'
#' BIC and AIC need a likelihood, which the default's tree lacks. Its cuts are scored as Gaussians
#' with a diagonal, shared or full covariance, whichever does best, and the printout names it. For
#' mixtures that are fitted to maximise the likelihood, use [model_gaussian()].
#'
#' Distances are Euclidean in the columns that were fitted. Where several labelings share a K, the
#' one that ACDC prefers stands for it. Regressions and custom models get BIC and AIC alone. The
#' Tracy-Widom count standardises each row, and is meant for many columns; it is `NA` below three.
#'
#' The gap statistic compares squared distances with those in reference sets that have no clusters:
#' at most 2,000 uniform rows in the box of the principal axes, or for counts in each column's
#' range. These are clustered by the result's own model. Given labelings cannot be made again, so
#' k-means stands in for them, and for any K that the model does not reach. The paper says
#' only that its references are uniform. `"paper_gap"` draws them in the box of the columns and
#' clusters them by k-means, which comes nearest to its results.
#'
#' @section The coarsened posterior:
#' This is the paper's closest rival (Miller and Dunson 2019), a Bayesian mixture that forgives
#' misfit by letting the rows count as at most `alpha` observations. It samples a mixture of its
#' own: Poisson for [model_poisson()], and otherwise Gaussian with the result's covariance, which is
#' diagonal for the default. A component counts as a cluster if it has over 2% of the rows.
#'
#' It is run at 13 values of `alpha` from 10 to 100,000. As `alpha` grows the fit improves, at first
#' with no more clusters and then only by adding them. The choice is at that *cusp*, where the paper
#' reads it by eye. We scale the plot of fit against clusters to a square, and take the point
#' farthest towards its top left corner. If that is below the top fifth of the plot, and a K up
#' there holds for about half of the values of `alpha`, we take that K instead.
#'
#' Each run has 4,000 Gibbs sweeps and keeps the last half, so this takes seconds to minutes: with a
#' full covariance in 100 columns, a minute for each `alpha`. There are 20 components, or half as
#' many again as ACDC chose if that is more. The priors follow Miller and Dunson's for flow
#' cytometry, and are as wide as the data. That would blur many small clusters into a few, so except
#' with a full covariance, a component's prior variance is divided by \eqn{(K/2)^{2/d}}, where ACDC
#' chose K > 2 in d columns. Clusters nested inside very remote groups can still be merged. A run
#' can stick in one clustering, so try a second `seed`.
#'
#' @section For factorisations:
#' | Criterion | It chooses |
#' |---|---|
#' | `"bic"` | The least [BIC()], which counts every score and loading of a non-negative fit |
#' | `"parallel"` | How many leading eigenvalues exceed those of shuffled data |
#' | `"paper_bic"` | The least \eqn{K \log N - 2 \log L + 2 \log K!}, as in the paper |
#' | `"paper_parallel"`, on request | As `"parallel"`, from covariances |
#' | `"map"`; for counts, on request | Velicer's MAP: the least mean squared partial correlation |
#'
#' Rough fits (see `tolerance` in [model_nmf()]) are finished before BIC scores them.
#'
#' Parallel analysis and MAP use the Pearson correlations of at most the 500 most variable features,
#' and either can give 0. Parallel analysis takes the 95% quantile of the shuffles. Covariances give
#' the paper's counts. A few large features dominate them, so they miss more components.
#'
#' @param x A result of [acdc_select()].
#' @param criteria A character vector of criteria, or `NULL` for all that apply but those on
#'   request.
#' @param references A whole number: the random data sets for the gap statistic and parallel
#'   analysis.
#' @param max_points A whole number or `Inf`: the most rows for the silhouette, whose time grows
#'   with their square, and for parallel analysis, MAP, the coarsened posterior and the tree's BIC.
#' @param alpha `NULL`, or positive numbers: the values to try for `"coarsened"`. `Inf` is the
#'   ordinary posterior.
#' @inheritParams acdc_select
#' @param object A result of `acdc_compare()`.
#' @return A data frame of class `acdc_comparison`, with the columns `criterion` and `k`. Its
#'   attribute `"curves"` is a data frame of each `criterion`'s `value` at each `k`, with any
#'   `threshold`. `autoplot()` draws them. `"models"` names the model that each likelihood is of.
#'   With `"coarsened"`, the attribute of that name is a list
#'   of the chosen `alpha`; the `path`, a data frame of each `alpha`'s commonest `k`, `mean_k` and
#'   mean `loglik`; and each row's `classification` in the likeliest draw with the chosen K, in
#'   which components too small to count come last.
#' @references Miller, J. W. and Dunson, D. B. (2019). Robust Bayesian inference via coarsening.
#'   *Journal of the American Statistical Association*, 114, 1113-1125.
#'
#'   Velicer, W. F. (1976). Determining the number of components from the matrix of partial
#'   correlations. *Psychometrika*, 41, 321-327.
#' @examples
#' skewed <- simulate_skew_normal(500, k = 3, seed = 1)
#' comparison <- acdc_compare(acdc_select(skewed$x, k = 1:8, seed = 1), references = 5, seed = 1)
#' comparison
#' autoplot(comparison)
#'
#' acdc_compare(acdc_select(faithful, seed = 1), "coarsened", alpha = c(30, 100, 1000), seed = 1)
#' @order 1
#' @export
acdc_compare <- function(
  x,
  criteria = NULL,
  references = 20,
  max_points = 5000,
  seed = NULL,
  threads = NULL,
  alpha = NULL
) {
  x <- as_current(x)
  if (is_subset(x)) {
    abort_acdc(
      "kind",
      "`x` is of a subset of the cells that were fitted, so its fits cannot be compared.",
      "Use the whole object's result, or run `RunACDC()` on the subset."
    )
  }
  criteria <- criteria %||% engine_of(x$model)$criteria$usual
  if (is.character(criteria)) {
    criteria <- setdiff(tolower(criteria), "acdc")
  }
  for (criterion in criteria) {
    check_choice(criterion, criteria_for(x), name = "criteria")
  }
  k <- sort(unique(x$discrepancies$k))
  context <- list(
    fit = x,
    k = k,
    run = new_run(seed, threads),
    references = check_count(references, min = 2),
    candidates = candidates_for(x, k),
    max_points = check_count(max_points, min = 20, max = Inf),
    alpha = check_alpha(alpha, criteria)
  )
  if (any(criteria %in% c("elbow", "silhouette", "gap", "paper_gap"))) {
    context$labels <- lapply(context$candidates, fitted_labels, x)
  }
  if (any(criteria %in% c("bic", "aic", "paper_bic"))) {
    context$likelihoods <- engine_of(x$model)$likelihoods(context)
  }
  results <- lapply(all_criteria()[c("acdc", criteria)], function(criterion) {
    with_seed(context$run$seed, criterion$run(context))
  })
  curve <- function(result, criterion) {
    at <- result$at %||% k
    threshold <- result$threshold %||% NA_real_
    data.frame(criterion, k = at, value = result$value, threshold, row.names = NULL)
  }
  choices <- vapply(results, function(result) as.integer(result$k[1]), integer(1))
  structure(
    data.frame(criterion = names(results), k = unname(choices)),
    curves = do.call(rbind, unname(Map(curve, results, names(results)))),
    models = unlist(lapply(results, `[[`, "model")),
    coarsened = results$coarsened$details,
    class = c("acdc_comparison", "data.frame")
  )
}

# Each criterion's function, the title of its panel in the plot, and any further arguments.
all_criteria <- function() {
  criterion <- function(f, title, ...) list(run = function(context) f(context, ...), title = title)
  list(
    acdc = criterion(criterion_acdc, "ACDC: loss at the chosen rho"),
    bic = criterion(criterion_information, "BIC"),
    paper_bic = criterion(criterion_paper_bic, "BIC with the paper's penalty"),
    aic = criterion(criterion_information, "AIC", penalty = 2),
    elbow = criterion(criterion_elbow, "Elbow: sum of squares"),
    silhouette = criterion(criterion_silhouette, "Silhouette"),
    gap = criterion(criterion_gap, "Gap statistic"),
    paper_gap = criterion(criterion_gap, "Largest gap", as_in_paper = TRUE),
    coarsened = criterion(criterion_coarsened, "Coarsened posterior: log-likelihood"),
    tracy_widom = criterion(criterion_tracy_widom, "Tracy-Widom: eigenvalues"),
    parallel = criterion(criterion_parallel, "Parallel analysis: eigenvalues"),
    paper_parallel = criterion(
      criterion_parallel,
      "Parallel analysis of covariances",
      standardise = FALSE
    ),
    map = criterion(criterion_map, "MAP: partial correlation")
  )
}

# The names of the criteria that suit a result's model. The coarsened posterior also needs a prior.
criteria_for <- function(fit) {
  has_prior <- isTRUE(fit$data$family$name %in% coarsened_families)
  setdiff(unlist(engine_of(fit$model)$criteria), if (!has_prior) "coarsened")
}
