# Simulates mutation counts with known signatures.

#' Simulate mutation counts from known signatures
#'
#' @description
#' Use this to see how many signatures could be found in a cohort of your size.
#'
#' ```r
#' tumours <- simulate_signatures(40, signatures = 4, mutations = 500)
#' acdc_select(tumours$x, model = model_nmf())$k
#' ```
#'
#' @details
#' Each sample's counts are Poisson, with a mean that mixes the signatures. `misfit` adds one of the
#' departures from that model which the paper studies:
#'
#' * `"perturbed"`: each sample draws its own signatures from a Dirichlet around the true ones.
#' * `"contaminated"`: a share of each sample's mutations comes from a random signature of its own.
#' * `"overdispersed"`: the counts are negative binomial.
#'
#' Random signatures are Dirichlet(0.3) over the 96 substitution types. Each sample's exposures
#' are Dirichlet(0.5), and its total is log-normal with a standard deviation of 0.5 in the log.
#'
#' @param n A whole number: how many samples.
#' @param signatures A whole number of random signatures, or a non-negative numeric matrix of
#'   signatures by mutation types. A table with the types in its rows is transposed.
#' @param misfit A string: `"none"`, `"perturbed"`, `"contaminated"` or `"overdispersed"`.
#' @param mutations A positive number: the median total of a sample.
#' @param concentration A positive number: the total of the Dirichlet's parameters, for
#'   `"perturbed"`. Smaller values perturb more.
#' @param contamination A number from 0 to 1: the share for `"contaminated"`.
#' @inheritParams simulate_skew_normal
#' @return A list of `x` (samples by types), `components` (signatures by types, each summing to
#'   1), `scores` (samples by signatures) and `k`.
#' @examples
#' tumours <- simulate_signatures(100, signatures = 3, misfit = "contaminated", seed = 1)
#' acdc_select(tumours$x, k = 1:5, model = model_nmf(), seed = 1)
#' @export
simulate_signatures <- function(
  n,
  signatures = 4,
  misfit = c("none", "perturbed", "contaminated", "overdispersed"),
  mutations = 3000,
  concentration = 2000,
  contamination = 0.02,
  size = 100,
  seed = NULL
) {
  n <- check_count(n)
  misfit <- check_choice(misfit, c("none", "perturbed", "contaminated", "overdispersed"))
  check_positive(mutations)
  check_positive(concentration)
  check_number(contamination, max = 1)
  check_positive(size)
  with_seed(check_seed(seed), {
    components <- as_signatures(signatures)
    k <- nrow(components)
    scores <- dirichlet_rows(matrix(0.5, n, k)) * stats::rlnorm(n, log(mutations), 0.5)
    means <- switch(
      misfit,
      perturbed = t(apply(scores, 1, function(row) {
        row %*% dirichlet_rows(concentration * components)
      })),
      contaminated = (1 - contamination) *
        scores %*% components +
        contamination * rowSums(scores) * dirichlet_rows(matrix(1, n, ncol(components))),
      scores %*% components
    )
    counts <- if (misfit == "overdispersed") {
      stats::rnbinom(length(means), size, mu = means)
    } else {
      stats::rpois(length(means), means)
    }
    list(
      x = matrix(counts, n, dimnames = list(NULL, colnames(components))),
      components = components,
      scores = scores,
      k = k
    )
  })
}

# One Dirichlet draw for each row of parameters.
dirichlet_rows <- function(concentrations) {
  concentrations[] <- stats::rgamma(length(concentrations), concentrations)
  concentrations / pmax(rowSums(concentrations), .Machine$double.xmin)
}

# A matrix of signatures by types whose rows sum to 1: the user's own, or that many random ones.
as_signatures <- function(signatures) {
  if (!is.null(dim(signatures))) {
    signatures <- as_labelled_matrix(types_to_columns(signatures, "signatures"), "signatures")
  }
  if (!is.matrix(signatures)) {
    k <- check_count(signatures)
    return(dirichlet_rows(matrix(0.3, k, 96, dimnames = list(NULL, mutation_types()))))
  }
  is_nonnegative <- is.numeric(signatures) && all(is.finite(signatures) & signatures >= 0)
  if (!is_nonnegative || any(rowSums(signatures) == 0)) {
    abort_argument("signatures", "non-negative, with something in every row", signatures)
  }
  signatures / rowSums(signatures)
}
