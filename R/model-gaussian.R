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
  model <- rlang::exec(
    new_model,
    "gaussian",
    paste("Gaussian mixture,", covariance, "covariance"),
    covariance = covariance,
    variance_floor = check_positive(variance_floor),
    !!!mixture_settings(membership, restarts, tolerance, max_iter)
  )
  # So that a preset leaves it alone. Not a field, since batches find their results by those.
  structure(model, names_membership = if (identical(membership, "probable")) TRUE)
}

covariances <- c("diagonal", "full", "shared", "spherical")

gaussian_engine <- function(model) {
  mixture_engine(
    prepare = prepare_gaussian,
    range = function(data, model, run) range_from_tree(data, run),
    start = start_within_memory,
    fit = function(starts, data, model, run) fit_mixtures(starts, data, model, run, lift = TRUE),
    describe = describe_gaussian,
    in_words = mixture_in_words(paste("a Gaussian mixture with", model$covariance, "covariance"))
  )
}

is_correlated <- function(model) {
  isTRUE(model$covariance %in% c("full", "shared"))
}

prepare_gaussian <- function(data, model, run) {
  check_mixture_size(data, 1, model)
  profile <- run_rust(rust_profile_columns, data$x, run = run, task = "Reading")
  data <- drop_constant(data, profile$step == 0)
  profile <- lapply(profile, `[`, profile$step > 0)
  if (any(profile$scale < 1 / largest_magnitude)) {
    abort_acdc(
      "range",
      paste0(
        "Column ",
        name_columns(data, profile$scale < 1 / largest_magnitude),
        " varies by less than 1e-100."
      ),
      "Rescale it."
    )
  }
  warn_measurement_slips(data, profile)
  if (isTRUE(model$normalise) && ncol(data$x) >= least_directions) {
    data$normalisation <- fit_normalisation(data$x, model$noise_variance, data$length_power, run)
    data[c("x", "lengths")] <- normalise(data$x, data$normalisation)
    profile <- run_rust(rust_profile_columns, data$x, run = run, task = "Reading")
  }
  gaussian_data(data, profile, model)
}

gaussian_data <- function(input, profile, model) {
  d <- length(profile$scale)
  # At this variance a component on one rounded value has no more density than the value has mass.
  least <- pmax(model$variance_floor * profile$scale^2, profile$step^2 / (2 * pi))
  pile_sd <- pile_floor * profile$pile_width
  spread_df <- c(diagonal = d, full = d * (d + 1) / 2, shared = 0, spherical = 1)
  new_data(
    input$x,
    input$layout,
    cluster_limits(input$x),
    family = list(
      name = "gaussian",
      covariance = model$covariance,
      centre = profile$median,
      scale = profile$scale,
      floor = pmax(least, pile_sd^2)
    ),
    df = c(
      own = d + spread_df[[model$covariance]],
      shared = if (model$covariance == "shared") spread_df[["full"]] else 0
    ),
    lifted_floor = pmax(least, (pile_sd / 10)^2),
    normalisation = input$normalisation,
    lengths = input$lengths
  )
}

check_mixture_size <- function(data, k, model) {
  d <- ncol(data$x)
  remedy <- "Reduce the data to principal components, or use `model_gaussian(\"diagonal\")`."
  job <- paste("A", model$label)
  if (is_correlated(model)) {
    check_size(d, 1000, job, "column", remedy)
  }
  check_size(d, 50000, job, "column", "Reduce the data to principal components.")
  # Every K up to the largest has a start and a fit, each on both sides of the bridge to Rust.
  per_component <- if (is_correlated(model)) d^2 else 2 * d
  check_memory(
    (3 * max(k) + 30) * max(k) * per_component + nrow(data$x) * (2 * d + 12),
    job,
    c(remedy, "Or try fewer values of `k`, or a sample of the rows.")
  )
}

start_within_memory <- function(data, model, k, run) {
  check_mixture_size(data, k, model)
  start_mixtures(data, model, k, run)
}

describe_gaussian <- function(parameters, data) {
  d <- ncol(data$x)
  described <- list(
    weights = parameters$weights,
    means = with_feature_names(parameters$location, data)
  )
  variances <- parameters$spread^2
  if (is_correlated(data$family)) {
    names <- feature_names(data$layout)
    matrices <- apply(parameters$spread, 1, function(lower) tcrossprod(matrix(lower, d)))
    described$covariances <- array(matrices, c(d, d, nrow(variances)), list(names, names, NULL))
    variances <- t(matrix(matrices, d^2)[diag(d) == 1, , drop = FALSE])
  }
  c(described, list(variances = with_feature_names(variances, data)))
}
