# The likelihoods that BIC and AIC compare, with the model that they are of.

# A full covariance is tried up to this many columns. Its cost grows with their square.
most_correlated_columns <- 64

# An engine's `likelihoods`: the `rows`, and a list of `models`. Each has a `label`, and a `loglik`
# and `df` for each K.
candidate_likelihoods <- function(context, label = context$fit$model$label) {
  candidates <- context$fit$candidates[context$candidates, c("loglik", "df")]
  list(rows = fitted_row_count(context$fit), models = list(c(list(label = label), candidates)))
}

# A rough factorisation's likelihood is too low, which would favour the chosen K. So is that of
# a consensus that was not refined.
finished_likelihoods <- function(context) {
  fit <- context$fit
  is_mean <- function(one) !is.null(one$consensus) && is.null(one$iterations)
  is_rough <- are_flagged(fit$fits, "rough") | vapply(fit$fits, is_mean, logical(1))
  rough <- intersect(context$candidates, which(is_rough))
  if (length(rough) > 0) {
    as_start <- function(own) list(parameters = own[names(own) %in% c("loadings", "rates")])
    starts <- lapply(parameters_of(fit$fits[rough]), as_start)
    finished <- engine_of(fit$model)$fit(starts, fit$data, fit$model, context$run)
    context$fit$candidates$loglik[rough] <- logliks_of(finished)
  }
  plain <- if (isTRUE(fit$model$robust)) ", by its Poisson likelihood"
  candidate_likelihoods(context, paste0(fit$model$label, plain))
}

logliks_of <- function(fits) {
  vapply(fits, function(fit) fit$loglik %||% NA_real_, numeric(1))
}

# The tree has no likelihood, so its clusters are scored as Gaussians, with each kind of covariance.
# A diagonal one alone would need many clusters to follow correlated columns.
cut_likelihoods <- function(context) {
  data <- context$fit$data
  rows <- sample_rows(nrow(data$x), context$max_points, context$run$seed)
  labelings <- lapply(context$candidates, function(one) {
    as_codes(fitted_labels(one, context$fit)[rows])
  })
  data <- subset_data(data, rows)
  data$profile <- profile_columns(data$x, context$run)
  score <- function(covariance) {
    gaussians <- with_gaussian_family(data, model_gaussian(covariance))
    fits <- fit_labelings(labelings, gaussians, context$run)
    # A cluster with too few rows for a covariance of its own has an unbounded likelihood.
    least <- switch(covariance, full = ncol(data$x) + 1, diagonal = 2, shared = 1)
    is_bounded <- vapply(labelings, function(labels) min(tabulate(labels)) >= least, logical(1))
    list(
      label = paste("The tree's clusters as Gaussians,", covariance, "covariance"),
      loglik = replace(logliks_of(fits), !is_bounded, NA),
      df = mixture_df(context$k, gaussians)
    )
  }
  correlated <- if (ncol(data$x) %in% 2:most_correlated_columns) c("shared", "full")
  list(rows = length(rows), models = lapply(c("diagonal", correlated), score))
}
