# Gaussian mixtures. Other models of clusters summarise theirs with the same family.

#' Gaussian and Poisson mixtures
#'
#' @description
#' Use `model_gaussian()` when each cluster should be one bell curve whose mean and variance you
#' want, as in the paper. Use `model_poisson()` to cluster rows of raw counts, if the columns are
#' independent within a cluster. For clusters of any shape, name no model.
#'
#' ```r
#' fit <- acdc_select(faithful, model = model_gaussian("full"))
#' fit$parameters$means
#' ```
#'
#' Without `k`, they try from 1 to a little past the default's count on 10,000 rows, and to at least
#' 10. [acdc_rule] gives their settings.
#'
#' @section Which covariance:
#' `"diagonal"` is the default because a merged pair of clusters cannot hide in it: in 20
#' dimensions a full covariance stretches over both and fits well. Choose `"full"` when there are
#' few columns and they are strongly correlated within a cluster, since a diagonal model would cut
#' such a cluster into pieces. `"shared"` gives all clusters one full covariance. `"spherical"`
#' gives each cluster one variance for all columns, and is the only choice that depends on the
#' columns' units.
#'
#' @section How they are fitted:
#' By EM. Starts are found on a sample of `max(2000, 150 K)` rows, where K is the largest
#' candidate. For each K, splits of the components of K - 1 compete with k-means++ restarts and
#' with K + 1 less a component. The best start is then refined on every row.
#'
#' @section Ties and the variance floor:
#' No variance falls below `variance_floor` times the column's robust variance, or below what
#' the column's rounding can resolve.
#'
#' A *pile* is a value that holds at least 1% of a column and ten times as many rows as the values
#' beside it, such as a channel's limit. A component that shrinks onto a pile has a high
#' likelihood and no meaning. So the fit first keeps that column's standard deviations above 0.8
#' of the width that the pile would have at the density of the values around it. It then lifts this
#' floor, unless a component collapses.
#'
#' Fits use the values as they are. Only to estimate a discrepancy, tied values in a component are
#' spread at random over the gap to the next value, or a pile over a width that grows with its
#' size.
#'
#' @param covariance A string: `"diagonal"`, `"full"`, `"shared"` or `"spherical"`.
#' @param membership A string: which rows a component is compared with. `"probable"` gives each
#'   row to its most probable component, so two components that share one cluster both misfit.
#'   `"drawn"` draws from the posterior, as the paper does for flow cytometry, and is the
#'   default for a full covariance under `preset = "paper"`.
#' @param restarts A whole number: the independent starts for each K.
#' @param variance_floor A positive number: the least variance, as a share of the column's.
#' @param tolerance A number: EM stops when the log-likelihood gains less than this for each value
#'   in the data.
#' @param max_iter A whole number: the most EM iterations on the whole data.
#' @return An object of class `acdc_model`.
#' @family models
#' @examples
#' acdc_select(faithful, model = model_gaussian("full"), seed = 1)
#'
#' counts <- simulate_negative_binomial(2000, k = 3, seed = 1)
#' acdc_select(counts$x, model = model_poisson(), seed = 1)
#' @export
model_gaussian <- function(
  covariance = c("diagonal", "full", "shared", "spherical"),
  membership = c("probable", "drawn"),
  restarts = 2,
  variance_floor = 1e-8,
  tolerance = 2e-5,
  max_iter = 300
) {
  covariance <- check_choice(covariance, covariances)
  model <- new_model(
    "gaussian",
    paste("Gaussian mixture,", covariance, "covariance"),
    covariance = covariance,
    variance_floor = check_positive(variance_floor),
    !!!mixture_settings(membership, restarts, tolerance, max_iter)
  )
  # Marks a membership that the user named, so that the preset keeps it. It is not a field, since
  # `acdc_batch()` finds saved results by the fields.
  structure(model, names_membership = if (identical(membership, "probable")) TRUE)
}

covariances <- c("diagonal", "full", "shared", "spherical")

gaussian_engine <- function(model) {
  # The authors treat flow cytometry apart, and it is the one case with a full covariance.
  drawn <- if (!isTRUE(attr(model, "names_membership"))) list(membership = "drawn")
  flow <- paper_recipe("flow", settings = as.list(drawn))
  new_mixture_engine(
    fit = function(starts, data, model, run) {
      fit_mixtures(starts, data, model, run, lifted_floor = data$lifted_floor)
    },
    paper = if (model$covariance == "full") flow else paper_recipe(),
    model_text = function(result) {
      mixture_text(say("a Gaussian mixture with {model$covariance} covariance"))
    }
  )
}

# Whether a model's or a family's components have correlations.
is_correlated <- function(model) {
  isTRUE(model$covariance %in% c("full", "shared"))
}

gaussian_family <- function(covariance, centre, scale, floor) {
  list(name = "gaussian", covariance = covariance, centre = centre, scale = scale, floor = floor)
}

# Adds the `family`, `df` and `lifted_floor`, from the data's `profile`.
with_gaussian_family <- function(data, model) {
  profile <- data$profile
  d <- length(profile$scale)
  # At this variance a component on one rounded value has no more density than the value has mass.
  least <- pmax(model$variance_floor * profile$scale^2, profile$step^2 / (2 * pi))
  pile_sd <- pile_floor * profile$pile_width
  floor <- pmax(least, pile_sd^2)
  data$family <- gaussian_family(model$covariance, profile$median, profile$scale, floor)
  data$lifted_floor <- pmax(least, (pile_sd / 10)^2)
  spread_df <- c(diagonal = d, full = d * (d + 1) / 2, shared = 0, spherical = 1)
  data$df <- c(
    own = d + spread_df[[model$covariance]],
    shared = if (model$covariance == "shared") spread_df[["full"]] else 0
  )
  data
}

# Each row of `spread` holds a component's standard deviations, or its Cholesky factor.
gaussian_parameters <- function(parameters, data) {
  d <- ncol(data$x)
  shown <- list(weights = parameters$weights, means = with_feature_names(parameters$location, data))
  variances <- parameters$spread^2
  if (is_correlated(data$family)) {
    names <- feature_names(data$layout)
    matrices <- apply(parameters$spread, 1, function(lower) tcrossprod(matrix(lower, d)))
    shown$covariances <- array(matrices, c(d, d, nrow(variances)), list(names, names, NULL))
    variances <- t(matrix(matrices, d^2)[diag(d) == 1, , drop = FALSE])
  }
  c(shown, list(variances = with_feature_names(variances, data)))
}
