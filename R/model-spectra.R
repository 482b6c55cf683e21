# Unmixing: the non-negative form of `model_factor()`, fitted by least squares.

new_spectra_engine <- function(model, ...) {
  new_factorisation_engine(
    model,
    start = start_unmixing,
    complete = complete_unmixing,
    read_newdata = read_new_scaled,
    model_text = function(result) {
      shares <- if (isTRUE(model$sum_to_one)) " and scores that sum to one"
      departs <- if (!has_component_noise(model)) "the factors shared each variable's noise"
      what <- say("a non-negative factorisation with Gaussian noise{shares}")
      factorisation_text(model, what, departs)
    },
    ...
  )
}

prepare_spectra <- function(data, negative_share, model, run) {
  if (negative_share > most_unmixed_negative_share) {
    remedy <- "Use `model_factor(nonnegative = FALSE)`."
    abort_acdc("range", "Much of `x` is negative, which non-negative factors cannot fit.", remedy)
  }
  data$noise <- shared_noise(data, model$noise, run)
  data <- rescale_features(data, band_scales(data))
  data$originals <- factorisation_originals(data$x, model)
  as_prepared(data, limits = factor_limits(data$x), signed = FALSE, centre = numeric(ncol(data$x)))
}

# Least squares weighs features by their scale, so that is the noise level where it is known.
# Otherwise bands keep their common unit, as in the paper, unless they plainly do not have one.
band_scales <- function(data) {
  size <- sqrt(data$moments$scale^2 + data$moments$centre^2)
  if (!is.null(data$noise)) {
    ifelse(data$moments$scale > 0, sqrt(data$noise), size)
  } else if (max(size) > most_band_ratio * min(size[size > 0])) {
    size
  } else {
    rep(1, length(size))
  }
}

# Successive projection: each row in turn is the farthest from the span of those before it. If the
# data has pure rows, these are they. Returns features by `count`.
purest_rows <- function(x, count) {
  remaining <- Matrix::rowSums(x^2)
  rows <- NULL
  for (step in seq_len(count)) {
    rows <- cbind(rows, pmax(0, x[which.max(remaining), ]))
    remaining <- remaining - as.vector(x %*% qr.Q(qr(rows))[, step])^2
  }
  unname(rows)
}

# Many factorisations fit equally well. One that starts from pure rows is the easiest to interpret,
# so it is preferred unless its error is clearly worse.
start_unmixing <- function(data, model, k, run, last = NULL) {
  searched <- start_factors(data, model, k, run, last)
  rows <- sample_distinct_rows(data, factor_start_rows, run)
  pure <- purest_rows(rows_of(data$x, rows), max(k))
  from_pure <- lapply(k, function(k) {
    list(parameters = list(loadings = pure[, seq_len(k), drop = FALSE]))
  })
  refined <- map_survivors(c(from_pure, searched), refine_factors, rows, data, model, run)
  merit <- matrix(vapply(refined, function(fit) fit$loglik %||% -Inf, numeric(1)), ncol = 2)
  best <- refined[seq_along(k) + length(k) * (merit[, 1] < merit[, 2] - pure_start_margin)]
  best[[length(k)]]$search <- searched[[length(k)]]$search
  with_k(best, k)
}

# Each spectrum is scaled to peak at 1, unless the scores are shares or the fit was given.
complete_unmixing <- function(fits, data, model, run) {
  fits <- lapply(fits, function(fit) {
    fit <- tidy_factors(fit, model, unit = if (!model$sum_to_one && is.null(model$given)) max)
    fit$parameters$centre <- data$centre
    fit
  })
  with_noise_levels(fits, data, model, run)
}
