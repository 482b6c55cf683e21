# Factors with Gaussian noise. The data decides between a factor analysis, in R/model-items.R, and
# non-negative unmixing, in R/model-spectra.R.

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
    remedy <- "Leave out `nonnegative = FALSE`."
    abort_acdc("argument", "`sum_to_one` needs non-negative factors.", remedy)
  }
  new_model(
    "factor",
    "Gaussian factors",
    method = "squares",
    nonnegative = if (sum_to_one) TRUE else nonnegative,
    sum_to_one = sum_to_one,
    noise = if (!is.null(noise)) check_choice(noise, c("shared", "own", "component")),
    !!!factor_settings(fits, skip_unused, restarts, tolerance, max_iter)
  )
}

# These slots are the same for both, since most are used before the data has decided.
factor_engine <- function(model) {
  build <- if (isFALSE(model$nonnegative)) new_items_engine else new_spectra_engine
  build(
    model,
    adapt_to_discrepancy = adapt_factor,
    prepare = prepare_factor,
    adapt_to_data = with_factor_kind,
    parameters = factor_parameters,
    cell_values = "normalised",
    paper = paper_recipe("factorisation", "marginal", list(noise = model$noise %||% "component")),
    criteria = list(usual = c("bic", "parallel", "paper_bic", "map"), on_request = "paper_parallel")
  )
}

# The paper unmixes all non-negative data, so only our own discrepancy looks for items.
adapt_factor <- function(model, discrepancy) {
  model$by_pattern <- discrepancy$method == "pattern"
  model$seeks_items <- is.null(model$nonnegative) && is.null(model$given) && model$by_pattern
  model
}

prepare_factor <- function(data, model, run) {
  if (is.matrix(data$x)) {
    check_outliers(data, profile_columns(data$x, run))
  }
  moments <- run_rust(rust_column_moments, data$x, run = run)
  data$moments <- list(centre = moments$mean, scale = moments$sd)
  kind <- data$kind %||% factor_kind(data, moments$negative_share, model, run)
  if (kind == "amounts") {
    prepare_spectra(data, moments$negative_share, model, run)
  } else {
    if (is.null(model$given)) {
      data <- without_sum_scores(without_derived_columns(data, least_left = 3))
    }
    prepare_items(data, kind, model, run)
  }
}

# "amounts" are unmixed. "signed" values get a factor analysis, and so do non-negative "items".
factor_kind <- function(data, negative_share, model, run) {
  if (!is.null(model$nonnegative)) {
    if (model$nonnegative) "amounts" else "signed"
  } else if (negative_share > most_negative_share) {
    "signed"
  } else if (isTRUE(model$seeks_items) && holds_items(data, run)) {
    "items"
  } else {
    "amounts"
  }
}

# Whether columns without negative values are test or questionnaire items, each with much noise of
# its own, and not amounts or the bands of a spectrum.
holds_items <- function(data, run) {
  varying <- sum(data$moments$scale > 0)
  analysable <- varying >= 3 && ncol(data$x) <= min(nrow(data$x), most_items)
  if (!is.matrix(data$x) || !analysable) {
    return(FALSE)
  }
  x <- sample_of(data$x, factor_start_rows, run)
  if (length(unique(x[!is.na(x)])) <= most_answers) {
    return(TRUE)
  }
  correlation <- correlation_of(x, data$moments, run)
  diag(correlation) <- 0
  variation <- stats::median(data$moments$scale / data$moments$centre, na.rm = TRUE)
  variation < most_score_variation && stats::median(apply(correlation, 1, max)) < band_correlation
}

with_factor_kind <- function(model, data, source) {
  level <- paste(if (is.null(data$noise)) "own" else "shared", "noise level")
  model$nonnegative <- !data$signed
  model$label <- paste0(
    if (data$signed) "Factor analysis" else "Non-negative Gaussian factors",
    if (model$sum_to_one) " that sum to one",
    if (!is.null(model$given)) ", given fits",
    ", ",
    if (has_component_noise(model)) "each with its own noise" else level
  )
  model
}

# Divides each column by its `scale`, unless that is zero. The moments and the noise follow.
rescale_features <- function(data, scale) {
  data$scale <- ifelse(scale > 0, scale, 1)
  data$x <- scale_columns(data$x, data$scale)
  data$moments <- lapply(data$moments, `/`, data$scale)
  if (!is.null(data$noise)) {
    data$noise <- data$noise / data$scale^2
  }
  data
}

# Divides the columns of a dense or sparse matrix.
scale_columns <- function(x, scale) {
  if (all(scale == 1)) {
    return(x)
  }
  if (is.matrix(x)) {
    return(`dimnames<-`(call_rust(rust_scale_columns, x, scale), dimnames(x)))
  }
  x@x <- x@x / rep.int(scale, diff(x@p))
  x
}

read_new_scaled <- function(newdata, data, keeps_incomplete = FALSE) {
  new <- clean_newdata(newdata, data$layout, sparse = TRUE, keeps_incomplete = keeps_incomplete)
  new$x <- scale_columns(new$x, data$scale)
  new
}

factor_parameters <- function(parameters, data) {
  in_units <- function(values) stats::setNames(values * data$scale, feature_names(data$layout))
  shown <- c(parameters["weights"], lapply(parameters[c("centre", "sd")], in_units))
  if (!is.null(parameters$variances)) {
    shown$variances <- with_feature_names(t(parameters$variances * data$scale^2), data)
  }
  shown
}
