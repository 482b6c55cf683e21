#' Count the factors of a questionnaire, or the materials in an image
#'
#' @description
#' Use this when each row of measurements is a mix of a few components. Answers and test scores get
#' a classical factor analysis. Spectra are *unmixed* into materials, whose amounts cannot be
#' negative. It tells which from the data.
#'
#' ```r
#' fit <- acdc_select(attitude, model = model_factor())
#' autoplot(fit, "loadings")
#' ```
#'
#' @details
#' Factor analysis is by maximum likelihood, with a mean for each feature, varimax loadings and
#' Bartlett's scores; it takes at most 2,000 features. Unmixing is by coordinate descent.
#'
#' The result does not depend on the data's units. With a shared noise level, or signed factors,
#' each column may have its own. Otherwise columns are taken to share one, as the bands of an image
#' do, unless their sizes differ more than a hundredfold.
#'
#' @section How factors are judged:
#' Factors are added until the correlations hold no pattern that counts. Items also share wording
#' and habits of answering, which a large sample always shows, so slight patterns are forgiven. Each
#' pattern's variance is measured in items: at 1, it explains as much as one standardised item
#' holds.
#'
#' 1. A pattern must stand out from noise, by the Marchenko-Pastur law.
#' 2. There is a second factor if its variance is over a quarter of the square root of the first's.
#' 3. A later factor counts if it has over 0.28 of the second's variance.
#' 4. So does any pattern above 0.3 that gives its own items half as much as the factors do: that is
#'    a short scale, and not wording.
#'
#' Weak factors under a strong general one can thus be forgiven, as can a short scale that
#' correlates with long ones. So `print()` also names the most stable K on each side, if there is
#' one, and `update(fit, level = "broad")` or `"fine"` takes it. A K is stable if its last factor
#' has twice the variance of the next, and at least 0.2; for K = 1, four times. `autoplot(fit)`
#' shows them all.
#'
#' @section Coarse and missing answers:
#' Right-or-wrong items of like difficulty correlate more than others, which would pass for a
#' factor. So between items with at most four values, only the part of a correlation that is linear
#' in the polychoric (latent) correlation is fitted. Loadings stay on the scale of the answers, and
#' `logLik()` is that of these adjusted correlations.
#'
#' With `na_rm = TRUE`, each correlation uses the rows that answered both items. That assumes that
#' answers are missing for reasons unrelated to their values. An item that few answered is refused.
#' An incomplete row, here or in `predict()`, is scored with its missing answers predicted from its
#' others. Unmixing, sparse input, given `fits` and a named `discrepancy` leave incomplete rows out
#' instead.
#'
#' @section How materials are judged:
#' Materials are added until no pattern is left in the noise; [model_nmf()] gives the steps. But one
#' material's spectrum varies from pixel to pixel. That leaves many patterns, each to both sides,
#' whereas a missing material leaves one, and moves its pixels one way. So a pattern is judged by:
#'
#' * **Its shape.** The excess of its scatter on one side of the median counts in full, and the
#'   symmetric rest counts 0.15.
#' * **What else is left.** That variance is forgiven up to 0.0035 times the root mean squares of
#'   the data and of the rest of the residuals, less any shared noise. In an airborne image this
#'   forgives a one-sided pattern of about 1% of the signal. In clean data it falls to a floor of
#'   0.2%.
#'
#' A faint material that is nearly a mix of the others is missed. Rows that repeat others count
#' once.
#'
#' @section The noise level:
#' * `"shared"`: one level for every K, from the first factor analysis whose residuals are
#'   uncorrelated.
#' * `"own"`: each fit's own mean squared residual in each feature. This suits real spectra, whose
#'   residuals stay correlated at any K.
#' * `"component"`: as `"own"`, but each component has its own variance in each feature, as in the
#'   paper's model.
#' * `NULL`: `"shared"` for signed factors, or if at most 12 factors leave uncorrelated residuals in
#'   at most 500 features. Otherwise `"own"`.
#'
#' The paper does not say how to estimate the components' variances. A row's residual has the sum of
#' those that it uses, so we maximise that likelihood, on at most 5,000 rows. Components that are
#' always used together, as signed factors are, cannot be told apart and get equal shares. The
#' variances change the choice only under [discrepancy_kl()] or `preset = "paper"`; there, the other
#' two settings share a row's noise equally among its components.
#'
#' @param nonnegative `NULL`, `TRUE` or `FALSE`: whether scores and components must be
#'   non-negative. `NULL` is `FALSE` if negative values make up over 10% of a column's absolute
#'   total, on average. It is also `FALSE` for the items of a test or questionnaire: a dense table
#'   of 3 to 1,000 columns, and at least as many rows, that has at most 11 distinct values; or whose
#'   typical column varies by under half its mean, and correlates below 0.9 with every other. A
#'   named `discrepancy`, the paper's preset and given `fits` do not look for items.
#' @param sum_to_one `TRUE` or `FALSE`: whether each row's scores are shares that sum to 1.
#' @param noise `NULL`, `"shared"`, `"own"` or `"component"`: how the noise level is estimated.
#' @param tolerance A number: a fit stops when its log-likelihood gains less than this for each
#'   cell.
#' @inheritParams model_nmf
#' @inheritSection model_nmf Fits from elsewhere
#' @return An object of class `acdc_model`. In a result, `$scores %*% $components` approximates the
#'   data less `$parameters$centre`, and `$parameters$sd` is each feature's noise level. With
#'   `noise = "component"`, `$parameters$variances` is a matrix of components by features.
#' @family models
#' @examples
#' set.seed(1)
#' spectra <- sapply(c(10, 25, 40), function(peak) dnorm(1:50, peak, 6))
#' pixels <- matrix(rgamma(1200, 0.5), 400) %*% t(spectra) + rnorm(20000, 0.01, 0.002)
#' fit <- acdc_select(pixels, model = model_factor(), seed = 1)
#' fit
#' autoplot(fit, "spectra")
#' @export
model_factor <- function(
  nonnegative = NULL,
  sum_to_one = FALSE,
  noise = NULL,
  fits = NULL,
  skip_unused = TRUE,
  restarts = 1,
  tolerance = 1e-5,
  max_iter = 1000
) {
  check_flag(nonnegative, null = TRUE)
  if (check_flag(sum_to_one) && isFALSE(nonnegative)) {
    abort_acdc(
      "argument",
      "`sum_to_one` needs non-negative factors.",
      "Leave out `nonnegative = FALSE`."
    )
  }
  rlang::exec(
    new_model,
    "factor",
    "Gaussian factors",
    method = "squares",
    nonnegative = if (sum_to_one) TRUE else nonnegative,
    sum_to_one = sum_to_one,
    noise = if (!is.null(noise)) check_choice(noise, c("shared", "own", "component")),
    !!!factor_settings(fits, skip_unused, restarts, tolerance, max_iter)
  )
}

factor_engine <- function(model) {
  steps <- list(
    suit = suit_factor,
    as_in_paper = function(model) replace(model, "noise", model$noise %||% "component"),
    prepare = prepare_factor,
    settle = settle_factor,
    start = start_unmixing,
    complete = complete_factor,
    noise_of = noise_of_factors,
    describe = describe_factor,
    in_words = factor_in_words,
    read_newdata = read_new_scaled,
    cell_values = "normalised"
  )
  if (isFALSE(model$nonnegative)) {
    steps <- utils::modifyList(steps, analysis_steps(model))
  }
  do.call(factorisation_engine, c(list(model), steps))
}

scale_columns <- function(x, scale) {
  if (all(scale == 1)) {
    return(x)
  }
  if (is.matrix(x)) {
    return(`dimnames<-`(rust_value(rust_scale_columns(x, scale)), dimnames(x)))
  }
  x@x <- x@x / rep.int(scale, diff(x@p))
  x
}

read_new_scaled <- function(newdata, data) {
  keeps_incomplete <- isTRUE(data$layout$na_rm) && isTRUE(data$items$takes_incomplete)
  new <- clean_newdata(newdata, data$layout, sparse = TRUE, keeps_incomplete = keeps_incomplete)
  new$x <- scale_columns(new$x, data$scale)
  if (is.matrix(new$x) && anyNA(new$x)) {
    new$x <- expected_answers(new$x, data$moments, data$items)
  }
  new
}

# The paper unmixes whatever is not negative.
suit_factor <- function(model, discrepancy) {
  model$by_pattern <- !is_papers(discrepancy)
  model$seeks_items <- is.null(model$nonnegative) && is.null(model$given) && model$by_pattern
  model
}

prepare_factor <- function(data, model, run) {
  if (is.matrix(data$x)) {
    tell_strays(data, run_rust(rust_profile_columns, data$x, run = run, task = "Reading"))
  }
  moments <- run_rust(rust_column_moments, data$x, run = run, task = "Reading")
  data$moments <- list(centre = moments$mean, scale = moments$sd)
  kind <- data$kind %||% factor_kind(data, moments$negative_share, model, run)
  data$signed <- kind != "amounts"
  if (!data$signed && moments$negative_share > 0.25) {
    abort_acdc(
      "range",
      "Much of `x` is negative, which non-negative factors cannot fit.",
      "Use `model_factor(nonnegative = FALSE)`."
    )
  }
  if (data$signed) {
    check_analysis_size(data, run)
    data <- prepare_items(data, model, run)
  }
  data$noise <- shared_noise(data, model$noise %||% if (data$signed) "shared", run)
  data <- rescale_features(data, feature_scales(data))
  limits <- factor_limits(data$x, if (data$signed) most_factors(data) else min(dim(data$x)))
  if (kind == "items") {
    # Whoever gave `k` may have expected unmixing, so what is out of reach is left out, not refused.
    limits <- replace(factor_limits(data$x), "by_default", limits$by_default)
  }
  new_data(
    data$x,
    data$layout,
    limits,
    signed = data$signed,
    moments = data$moments,
    scale = data$scale,
    centre = data$moments$centre * data$signed,
    noise = data$noise,
    items = data$items,
    unanswered = data$unanswered,
    originals = if (!data$signed) copied_rows(data, model)
  )
}

# Least squares weighs features by their scale, so this is the noise level where that is known.
# Otherwise bands keep their common unit, as in the paper, unless they plainly do not have one.
feature_scales <- function(data) {
  moments <- data$moments
  size <- sqrt(moments$scale^2 + moments$centre^2)
  scales <- if (data$signed) {
    moments$scale
  } else if (!is.null(data$noise)) {
    ifelse(moments$scale > 0, sqrt(data$noise), size)
  } else if (max(size) > 100 * min(size[size > 0])) {
    size
  } else {
    rep(1, length(size))
  }
  ifelse(scales > 0, scales, 1)
}

rescale_features <- function(data, scale) {
  data$scale <- scale
  data$x <- scale_columns(data$x, scale)
  data$moments <- lapply(data$moments, `/`, scale)
  if (!is.null(data$noise)) {
    data$noise <- data$noise / scale^2
  }
  data
}

# The model, with what the data decided.
settle_factor <- function(model, data) {
  model$nonnegative <- !data$signed
  model$label <- paste0(
    if (data$signed) "Factor analysis" else "Non-negative Gaussian factors",
    if (model$sum_to_one) " that sum to one",
    if (!is.null(model$given)) ", given fits",
    ", ",
    if (has_component_noise(model)) {
      "each with its own noise"
    } else {
      paste(if (is.null(data$noise)) "own" else "shared", "noise level")
    }
  )
  model
}

# The rows that reach farthest beyond those before them: the purest, if the data has pure rows.
extreme_rows <- function(x, count) {
  remaining <- Matrix::rowSums(x^2)
  rows <- basis <- NULL
  for (step in seq_len(count)) {
    rows <- cbind(rows, pmax(0, x[which.max(remaining), ]))
    basis <- qr.Q(qr(rows))
    remaining <- remaining - as.vector(x %*% basis[, step])^2
  }
  unname(rows)
}

# Many factorisations fit equally well. One that grew from pure rows has the plainest meaning, so it
# is preferred unless its error is clearly worse.
start_unmixing <- function(data, model, k, run, last = NULL) {
  searched <- start_factors(data, model, k, run, last)
  if (!is.null(model$given)) {
    return(searched)
  }
  x <- sample_of(distinct_x(data), factor_start_rows, run)
  pure <- extreme_rows(x, max(k))
  from_pure <- lapply(k, function(k) {
    list(parameters = list(loadings = pure[, seq_len(k), drop = FALSE]))
  })
  refined <- map_survivors(c(from_pure, searched), function(starts) {
    refine_factors(starts, x, data, model, run)
  })
  merit <- matrix(vapply(refined, function(fit) fit$loglik %||% -Inf, numeric(1)), ncol = 2)
  best <- refined[seq_along(k) + length(k) * (merit[, 1] < merit[, 2] - pure_start_margin)]
  best[[length(k)]]$search <- searched[[length(k)]]$search
  number_starts(best, k)
}

complete_factor <- function(fits, data, model, run) {
  signed <- !model$nonnegative
  fits <- lapply(fits, function(fit) {
    keeps_scale <- model$sum_to_one || signed || !is.null(model$given)
    fit$parameters <- tidy_factors(
      fit$parameters,
      if (!keeps_scale) max,
      sort = is.null(model$given)
    )
    fit$parameters$centre <- if (signed && !is.null(model$given)) {
      data$centre - drop(fit$parameters$loadings %*% colMeans(fit$parameters$scores))
    } else {
      data$centre
    }
    fit
  })
  if (has_component_noise(model)) {
    fits <- with_component_variances(fits, data, model, run)
  }
  squares <- run_rust(rust_mean_squares, data$x, parameters_of(fits), run = run)
  Map(
    function(fit, squares) {
      # An exact fit leaves only rounding error, which is no evidence of anything.
      own <- ifelse(data$moments$scale > 0, sqrt(pmax(squares, 1e-12 * data$moments$scale^2)), 0)
      fit$parameters$sd <- pmin(own, residual_level(fit$parameters$loadings, data$noise, signed))
      if (is.null(fit$df)) {
        varying <- own > 0
        fit$loglik <- -nrow(data$x) * sum(log(own * data$scale)[varying] + log(2 * pi * exp(1)) / 2)
        fit$df <- ncol(fit$parameters$scores) * (sum(dim(data$x)) - 1) + sum(varying)
      }
      fit
    },
    fits,
    squares
  )
}

has_component_noise <- function(model) {
  identical(model$noise, "component")
}

with_component_variances <- function(fits, data, model, run) {
  rows <- sample_rows(nrow(data$x), pattern_rows, run$seed)
  variances <- run_rust(
    rust_component_variances,
    rows_of(data$x, rows),
    model["skip_unused"],
    parameters_of(for_rows(fits, rows)),
    run = run,
    task = "Sharing out the noise"
  )
  Map(
    function(fit, own) utils::modifyList(fit, list(parameters = list(variances = own))),
    fits,
    variances
  )
}

# The noise as the fit weighed it, which is all that the search for patterns needs of it.
noise_of_factors <- function(fit, data) {
  sd <- fit$parameters$sd
  variances <- data$noise %||% mean(sd^2)
  list(sd = sqrt(variances) * (sd > 0))
}

describe_factor <- function(parameters, data) {
  in_units <- function(values) stats::setNames(values * data$scale, feature_names(data$layout))
  described <- list(
    weights = parameters$weights,
    centre = in_units(parameters$centre),
    sd = in_units(parameters$sd)
  )
  if (!is.null(parameters$variances)) {
    described$variances <- with_feature_names(t(parameters$variances * data$scale^2), data)
  }
  described
}
