# Estimators of the Kullback-Leibler divergence.

#' Measure misfit by the KL divergence
#'
#' @description
#' Use this to judge each cluster by how far it is from its fitted Gaussian or Poisson, as the paper
#' does, and not by the gaps inside it. Most analyses need not name a discrepancy at all.
#'
#' ```r
#' acdc_select(faithful, discrepancy = discrepancy_kl())
#' ```
#'
#' The Kullback-Leibler (KL) divergence is zero for a perfect fit, and its unit is the nat. Named
#' without a model, it brings [model_gaussian()], or for a single-cell object [model_graph()].
#'
#' @section Methods:
#' * `"knn"`: the paper's one-sample nearest-neighbour estimator, in all columns at once. It is
#'   the default for Gaussian mixtures.
#' * `"marginal"`: the same in each column alone, averaged over the columns. It suits many weakly
#'   correlated columns, and cannot see correlation.
#' * `"projected"`: the divergence from a normal on the component's own leading principal axes.
#'   Merged clusters show on those axes, and the estimate stays low-dimensional. It judges shape
#'   alone, and the axes depend on the columns' units.
#' * `"plugin"`: observed against expected frequencies in each column, averaged over the columns.
#'   It is the default for Poisson mixtures.
#'
#' For a factorisation, `"marginal"` and `"plugin"` are both the paper's: a histogram of
#' each feature's noise against the uniform, summed over the features. The fit is then plain
#' Poisson or Gaussian. [acdc_paper] says how the noise is drawn.
#'
#' @section Where the defaults depart from the paper:
#' The paper's estimator is `discrepancy_kl(neighbours = "adaptive", debias = FALSE,
#' max_points = Inf)`. The defaults differ in three ways.
#'
#' * `debias`: in many dimensions, or with columns in different units, the raw estimate can be far
#'   below zero, which the loss reads as a perfect fit. So members are whitened by their component,
#'   and the estimate on samples of the same size that do follow it is subtracted. From 5 columns
#'   up, neighbours can miss a gap along one of them, so the estimate is also raised to a lower
#'   bound: the sum of the two worst columns' own divergences.
#' * `neighbours`: with \eqn{\sqrt{n}} neighbours the balls span the gaps between clusters that
#'   lie in a row, and hide them. Ten neighbours do not.
#' * `max_points`: a discrepancy is an average, so a sample of a large component gives it. This
#'   bounds the time, and gives the estimate the same meaning at any data size.
#'
#' @param method A string: `"knn"`, `"marginal"`, `"projected"` or `"plugin"`.
#' @param neighbours `NULL`, `"adaptive"` or a whole number. `"adaptive"` is
#'   \eqn{\lfloor\sqrt{n}\rfloor} for \eqn{n} points. `NULL` is the same, but at most 10
#'   for `"knn"` and `"projected"`.
#' @param correct `TRUE` or `FALSE`: whether to add \eqn{\psi(k) - \log k}, which removes the
#'   asymptotic bias of \eqn{k} neighbours.
#' @param debias `TRUE` or `FALSE`: whether to whiten, and subtract the estimator's own bias.
#' @param max_points `NULL`, or a whole number of at least 20, or `Inf`: the most rows of a
#'   component to use. `NULL` is 1,000, or 5,000 for a factorisation.
#' @param axes A whole number: how many axes `"projected"` uses.
#' @param trim `NULL`, or a number from 0 to 0.5: the share of members, farthest from the centre,
#'   that `"projected"` leaves out, so that a few stragglers do not pass for a second cluster.
#'   `NULL` is 0.2 with 8 or more columns, and otherwise 0.
#' @param bins A whole number: the bins of each histogram of a factorisation's noise.
#' @return An object of class `acdc_discrepancy`.
#' @family discrepancies
#' @examples
#' skewed <- simulate_skew_normal(2000, k = 3, dimension = 10, seed = 1)
#' acdc_select(skewed$x, k = 1:6, discrepancy = discrepancy_kl("marginal"), seed = 1)
#' @export
discrepancy_kl <- function(
  method = c("knn", "marginal", "projected", "plugin"),
  neighbours = NULL,
  correct = TRUE,
  debias = TRUE,
  max_points = NULL,
  axes = 3,
  trim = NULL,
  bins = 20
) {
  method <- check_choice(method, names(kl_labels))
  if (is.character(neighbours)) {
    check_choice(neighbours, "adaptive")
  }
  count <- if (is.character(neighbours)) Inf else check_count(neighbours, null = TRUE)
  new_discrepancy(
    method,
    paste0(kl_labels[[method]], if (isFALSE(debias)) ", raw"),
    debias,
    max_points,
    adaptive = !is.numeric(neighbours),
    neighbour_count = count %||% if (method == "marginal") Inf else 10L,
    correct = check_flag(correct),
    axes = check_count(axes, max = 50),
    bins = check_count(bins, min = 2, max = 1000),
    trim = check_number(trim, max = 0.5, null = TRUE)
  )
}

kl_labels <- c(
  knn = "nearest-neighbour KL",
  marginal = "per-coordinate KL",
  projected = "projected KL",
  plugin = "plug-in KL"
)

knn_measure <- marginal_measure <- projected_measure <- plugin_measure <- function(method) {
  new_measure(
    kl_text,
    default = function() discrepancy_kl(method),
    adapt_to_data = adapt_kl,
    facts = function(analysis) if (method == "knn") knn_facts(analysis) else list(),
    score_factors = score_factor_noise,
    factor_rule = function(data, discrepancy) {
      rows <- min(nrow(data$x), discrepancy$max_points)
      factorisation_rule(error = sqrt(2 * (discrepancy$bins - 1) * ncol(data$x)) / (2 * rows))
    }
  )
}

# Draws each component's noise, as the paper does. Few rows get more draws, to average.
score_factor_noise <- function(rows, fits, data, model, discrepancy, run) {
  draws <- min(50, ceiling(1200 / length(rows)))
  sampling <- c(list(draws = draws), model["skip_unused"], discrepancy[c("bins", "debias")])
  run_rust(rust_factor_score, rows_of(data$x, rows), parameters_of(fits), sampling, run = run)
}

# No divergence is negative, so an estimate well below zero shows the raw estimator's bias.
knn_facts <- function(analysis) {
  least <- if (analysis$discrepancy$debias) -Inf else -analysis$defaults$width_floor
  list(poor_fit = analysis$defaults$poor_fit, least_misfit = least)
}

kl_text <- function(result) {
  discrepancy <- result$discrepancy
  if (is_factorisation(result)) {
    text <- "the Kullback-Leibler divergence of its noise from uniform, summed over the variables"
    return(list(text = text, departs = if (discrepancy$debias) bias_departure))
  }
  how <- c(
    knn = "estimated from nearest neighbours",
    marginal = "estimated in each variable and averaged",
    plugin = "estimated from each variable's observed frequencies and averaged",
    projected = "estimated on its leading principal axes"
  )
  departs <- c(
    if (discrepancy$method == "projected") "misfit was measured on a few axes, not in all",
    if (discrepancy$method != "plugin" && is.finite(discrepancy$neighbour_count)) {
      say("the estimator used at most {discrepancy$neighbour_count} neighbour{?s}")
    }
  )
  against_fitted_law(result, "the Kullback-Leibler divergence", how[[discrepancy$method]], departs)
}

adapt_kl <- function(discrepancy, columns, kind) {
  if (kind == "factorisation") {
    discrepancy$label <- "per-coordinate KL of the noise, summed"
    discrepancy$max_points <- discrepancy$max_points %||% 5000L
    return(replace(discrepancy, "unit", 1))
  }
  discrepancy$max_points <- discrepancy$max_points %||% 1000L
  discrepancy$trim <- discrepancy$trim %||% if (columns >= many_columns) projected_trim else 0
  # Divergences of independent columns add, so a mean over columns is a share of the whole.
  discrepancy$unit <- if (discrepancy$method %in% c("marginal", "plugin")) 1 / columns else 1
  discrepancy
}

#' The paper's nearest-neighbour estimate of a KL divergence
#'
#' @description
#' Use this to measure how far a sample is from a density that you can compute, apart from any
#' choice of K. It is badly biased beyond a few dimensions.
#'
#' ```r
#' x <- rnorm(1000, mean = 1)
#' acdc_kl(x, dnorm(x, log = TRUE)) # The true value is 0.5.
#' ```
#'
#' @details
#' It estimates \eqn{KL(P \| Q)} from a sample of \eqn{P} and the log density of \eqn{Q} at each
#' point, as the mean of \eqn{\log(k / (n - 1)) - \log V(r) - \log q(x)}, where \eqn{V(r)} is the
#' volume of the ball that reaches a point's \eqn{k}th neighbour.
#'
#' If a row has `neighbours` or more exact copies, the ball would be empty. Tied values are then
#' spread as [model_gaussian()] describes, with a fixed seed. Other data is used as it is.
#'
#' @param x A numeric matrix, data frame or vector, with one point a row.
#' @param log_density A numeric vector: the log density of \eqn{Q} at each row.
#' @param neighbours A whole number below the number of rows: \eqn{k}.
#' @inheritParams discrepancy_kl
#' @return One number, in nats.
#' @examples
#' set.seed(1)
#' x <- rnorm(5000, mean = 1)
#' acdc_kl(x, dnorm(x, log = TRUE), neighbours = 10) # The true value is 0.5.
#' @export
acdc_kl <- function(x, log_density, neighbours = floor(sqrt(nrow(x))), correct = TRUE) {
  data <- clean_input(x)
  check_shape(data)
  x <- data$x
  rows <- data$layout$n_rows
  if (!is.numeric(log_density) || length(log_density) != rows) {
    abort_argument("log_density", say("{rows} number{?s} (one a row)"), log_density)
  }
  log_density <- log_density[data$layout$rows]
  if (!all(is.finite(log_density))) {
    abort_argument("log_density", "finite", log_density[!is.finite(log_density)])
  }
  # Refuses a sample whose rows are all the same.
  drop_constant(data, count_distinct_rows(x, 2) < 2)
  spec <- discrepancy_kl(neighbours = check_count(neighbours, max = nrow(x) - 1), correct = correct)
  run_rust(rust_mean_log_density, x, spec) - mean(log_density)
}
