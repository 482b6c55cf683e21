#' Poisson non-negative matrix factorisation
#'
#' A model for [acdc_select()] in which each row of counts is a Poisson mix of K components, such
#' as mutational signatures or gene programs. The counts may be dense or sparse, and sparse ones
#' stay sparse. A table with mutation types such as `A[C>A]A` in its row names or first column is
#' transposed, with a message.
#'
#' @section How components are judged:
#' Each count is split among the components by a multinomial draw, and each part is put through its
#' randomised Poisson distribution function. If the model is right, this noise is uniform. A
#' component's discrepancy is the noise's KL divergence from uniform, from a histogram for each
#' feature, summed over the features. With fewer than 1,200 rows the mean of several draws is used.
#' The time for a cell does not grow with its count: above a mean of 16, the distribution function
#' is approximated to within 0.0001.
#'
#' A component's weight is its share of the fitted total. Let E be the standard error of the
#' estimate, \eqn{\sqrt{(bins - 1) \cdot features / 2} / rows}, and T and M as in [acdc_select()].
#' The default `lambda` is `max(0.2 E, min(M, 3 E))`, and `min_width` is
#' `max(2 E, 0.05, min(0.2 T, 3 M))`.
#'
#' Strongly overdispersed or perturbed counts can still get too many components, most of all when
#' the true number is 1. Very sparse counts, most of them 0 or 1, show little misfit in any one
#' cell, and can get too few.
#'
#' @section How it is fitted:
#' On at most 2,000 rows, the fit of K - 1 with a new component competes with random restarts. The
#' best start is then refined on every row.
#'
#' @section Fits from elsewhere:
#' `fits` is a list with one factorisation for each candidate, and nothing is refitted. Each is
#' `list(scores = , components = )`, a fit from the NMF or RcppML package, or any pair of matrices
#' or data frames whose product approximates the data, such as SigProfiler's signatures and
#' activities. Their orientation is found from their shapes, and names are matched.
#'
#' @param method A string. `"coordinate"` is coordinate descent with extrapolation, after two
#'   multiplicative steps. `"multiplicative"` is the paper's updates alone, which are slower.
#' @param fits `NULL`, or a list: see Fits from elsewhere.
#' @param skip_unused `TRUE` or `FALSE`: whether rows with a score of zero are left out of a
#'   component's discrepancy, as the paper defines.
#' @param restarts A whole number: the random starts for each K.
#' @param tolerance A number: a fit stops when its log-likelihood gains less than this for each
#'   (non-zero) cell, four times running.
#' @param max_iter A whole number: the most iterations on the whole data.
#' @return An object of class `acdc_model`. In a result, each row of `$components` sums to 1, so
#'   `$scores` are in counts.
#' @family models
#' @seealso [acdc_match()] to compare the components with a catalogue.
#' @examples
#' tumours <- simulate_signatures(150, signatures = 3, seed = 1)
#' fit <- acdc_select(tumours$x, k = 1:6, model = model_nmf(), seed = 1)
#' fit
#' autoplot(fit, "signatures")
#' @export
model_nmf <- function(
  method = c("coordinate", "multiplicative"),
  fits = NULL,
  skip_unused = TRUE,
  restarts = 1,
  tolerance = 1e-6,
  max_iter = 1000,
  robust = NULL
) {
  method <- check_choice(method, c("coordinate", "multiplicative"))
  if (isTRUE(check_flag(robust, null = TRUE)) && (method != "coordinate" || !is.null(fits))) {
    abort_acdc(
      "argument",
      "A `robust` fit is made here, by coordinate descent.",
      "Leave out `robust`, or else `method` and `fits`."
    )
  }
  how <- if (!is.null(fits)) {
    "given fits"
  } else if (method == "coordinate") {
    "coordinate descent"
  } else {
    "multiplicative updates"
  }
  model <- rlang::exec(
    new_model,
    "nmf",
    paste("Poisson NMF,", how),
    method = method,
    !!!factor_settings(fits, skip_unused, restarts, tolerance, max_iter)
  )
  model$robust <- robust
  model
}

nmf_engine <- function(model) {
  factorisation_engine(
    model,
    prepare = prepare_nmf,
    settle = settle_nmf,
    complete = complete_nmf,
    noise_of = function(fit, data) NULL,
    project = project_counts,
    cell_values = "counts",
    describe = describe_nmf,
    read_newdata = function(newdata, data) compress(read_new_counts(newdata, data, sparse = TRUE))
  )
}

# One form for dense and sparse counts, so that both give the same result.
compress <- function(data) {
  x <- matrix_package_numbers(methods::as(data$x, "CsparseMatrix"), "x", sparse = TRUE)
  data$x <- if (min(1, x@x) == 0) Matrix::drop0(x) else x
  data
}

prepare_nmf <- function(x, model, run) {
  data <- read_factor_input(x)
  check_raw_counts(data)
  x <- compress(data)$x
  new_data(x, data$layout, factor_limits(x), weighing = weighing_of(x))
}

weighing_of <- function(x) {
  totals <- sort(Matrix::rowSums(x), decreasing = TRUE)
  totals <- totals[totals > 0]
  filled <- length(x@x) / length(totals) / sum(diff(x@p) > 0)
  c(
    robust_tuning,
    list(
      most_total = totals[[min(length(totals), 1 + damped_rows(length(totals)))]],
      negative_binomial = filled >= least_filled_share
    )
  )
}

# The paper's discrepancy takes the counts to be Poisson, so it gets the paper's fits.
settle_nmf <- function(model, data, discrepancy) {
  ours <- model$method == "coordinate" && is.null(model$given)
  model$robust <- model$robust %||% (ours && (is.null(discrepancy) || is_pattern(discrepancy)))
  if (model$robust) {
    model$label <- "Robust NMF, overdispersed counts and sparse scores"
  }
  model
}

# A Poisson fit explains each row's total exactly. Weights and penalties leave it a little off.
match_totals <- function(scores, loadings, x) {
  fitted <- drop(scores %*% colSums(loadings))
  scores * ifelse(fitted > 0, unname(Matrix::rowSums(x)) / fitted, 0)
}

complete_nmf <- function(fits, data, model, run) {
  fits <- lapply(fits, function(fit) {
    found <- tidy_factors(fit$parameters, sum, sort = is.null(model$given))
    if (isTRUE(model$robust)) {
      found$scores <- match_totals(found$scores, found$loadings, data$x)
      found <- tidy_factors(found)
    }
    replace(fit, "parameters", list(found))
  })
  Map(
    function(fit, loglik, dispersion) {
      fit$parameters$dispersion <- dispersion
      fit$loglik <- loglik
      fit$df <- length(fit$parameters$weights) * (sum(dim(data$x)) - 1)
      fit
    },
    fits,
    run_rust(rust_poisson_log_likelihoods, data$x, parameters_of(fits), run = run),
    run_rust(rust_dispersions, data$x, parameters_of(fits), run = run)
  )
}

describe_nmf <- function(parameters, data) {
  described <- parameters["weights"]
  described$dispersion <- unlist(parameters$dispersion)
  described
}

project_counts <- function(fit, x, data, model) {
  scores <- project_rows(fit, x, data, model)
  if (isTRUE(model$robust)) match_totals(scores, fit$parameters$loadings, x) else scores
}
