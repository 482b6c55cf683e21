# The criteria of `acdc_compare()`. Each takes the `context` that it builds, and returns the chosen
# `k` and a `value` for each candidate K, or else for each point in `at`. Some add a `threshold` for
# the values, the `model` that they scored, or `details`.

criterion_acdc <- function(context) {
  fit <- context$fit
  losses <- losses_at(fit, fit$rule, max(0, fit$rho, na.rm = TRUE))
  list(k = chosen_k(fit), value = losses[match(context$candidates, competitors(fit))])
}

# Minimises the deviance plus a `penalty` for each parameter, which by default gives BIC. Of several
# models, the one with the least value stands.
criterion_information <- function(context, penalty = log(context$likelihoods$rows)) {
  models <- context$likelihoods$models
  values <- lapply(models, function(model) penalty * model$df - 2 * model$loglik)
  best <- which.min(vapply(values, min, numeric(1), Inf, na.rm = TRUE))
  list(
    k = context$k[which.min(values[[best]])],
    value = values[[best]],
    model = models[[best]]$label
  )
}

# The paper's BIC counts each component as one parameter.
criterion_paper_bic <- function(context) {
  k <- context$k
  model <- context$likelihoods$models[[1]]
  value <- k * log(context$likelihoods$rows) - 2 * model$loglik + 2 * lfactorial(k)
  list(k = k[which.min(value)], value = value, model = model$label)
}

# The within-cluster sum of squares of `x` under each of the `labelings`.
within_squares <- function(labelings, x) {
  vapply(labelings, function(labels) call_rust(rust_within_squares, x, labels), numeric(1))
}

criterion_elbow <- function(context) {
  k <- context$k
  value <- within_squares(context$labels, context$fit$data$x)
  chord <- if (length(k) > 1) stats::approx(range(k), value[c(1, length(k))], k)$y else value
  list(k = k[which.max(chord - value)], value = value)
}

criterion_silhouette <- function(context) {
  run <- context$run
  x <- context$fit$data$x
  rows <- sample_rows(nrow(x), context$max_points, run$seed)
  labels <- lapply(context$labels, `[`, rows)
  value <- run_rust(rust_silhouettes, rows_of(x, rows), labels, run = run)
  list(k = context$k[which.max(value)], value = replace(value, is.nan(value), NA))
}

# Counts the leading eigenvalues that pass their thresholds. The curve goes at least one further.
count_leading_above <- function(context, values, thresholds) {
  count <- sum(cumprod(values > thresholds))
  at <- seq_len(min(length(values), max(context$k, count + 1)))
  list(k = count, at = at, value = values[at], threshold = rep_len(thresholds, length(values))[at])
}

# As in SC3: the rows are standardised, and 3.273 is the Tracy-Widom law's 0.999 quantile.
criterion_tracy_widom <- function(context) {
  x <- context$fit$data$x
  if (ncol(x) < 3) {
    return(list(k = NA, value = NA_real_))
  }
  x <- x - rowMeans(x)
  x <- x / pmax(sqrt(rowSums(x^2) / (ncol(x) - 1)), .Machine$double.xmin)
  roots <- sqrt(c(ncol(x) - 1, nrow(x)))
  count_leading_above(
    context,
    svd(x, 0, 0)$d^2,
    sum(roots)^2 + 3.273 * sum(roots) * sum(1 / roots)^(1 / 3)
  )
}

# Permutes each column on its own. A sparse matrix stays sparse.
shuffle_columns <- function(x) {
  if (is.matrix(x)) {
    return(apply(x, 2, sample))
  }
  counts <- diff(x@p)
  rows <- unlist(lapply(counts, sample.int, n = nrow(x)))
  Matrix::sparseMatrix(rows, rep(seq_along(counts), counts), x = x@x, dims = dim(x))
}

# A sample of the rows in the 500 most variable columns, as `x`, and those columns' `moments`.
sample_for_correlations <- function(context) {
  data <- context$fit$data
  rows <- sample_rows(nrow(data$x), context$max_points, context$run$seed)
  x <- rows_of(as_answered(data), rows)
  moments <- if (is.null(data$unanswered)) column_moments(x, context$run) else observed_moments(x)
  kept <- utils::head(order(-moments$scale, na.last = NA), 500)
  list(x = x[, kept, drop = FALSE], moments = lapply(moments, `[`, kept))
}

# Horn's parallel analysis: of correlations, or without `standardise` of covariances.
criterion_parallel <- function(context, standardise = TRUE) {
  sample <- sample_for_correlations(context)
  if (!standardise) {
    # A scale of 1 gives covariances. A constant column keeps its 0, and is left out.
    sample$moments$scale <- sign(sample$moments$scale)
  }
  eigenvalues <- function(x) {
    products <- correlation_of(x, sample$moments, context$run)
    eigen(products, symmetric = TRUE, only.values = TRUE)$values
  }
  shuffled <- rbind(replicate(context$references, eigenvalues(shuffle_columns(sample$x))))
  count_leading_above(context, eigenvalues(sample$x), apply(shuffled, 1, stats::quantile, 0.95))
}

# Velicer's minimum average partial: the mean squared correlation that each number of principal
# components leaves.
criterion_map <- function(context) {
  sample <- sample_for_correlations(context)
  left <- correlation_of(sample$x, sample$moments, context$run)
  axes <- eigen(left, symmetric = TRUE)
  value <- NULL
  # With one dimension left, every partial correlation is 1 or -1.
  for (next_axis in seq_len(min(sum(axes$values > 1e-8) - 1, most_grown + 1))) {
    if (min(diag(left)) < 1e-10) {
      break
    }
    value <- c(value, mean(stats::cov2cor(left)[upper.tri(left)]^2))
    left <- left - axes$values[next_axis] * tcrossprod(axes$vectors[, next_axis])
  }
  if (is.null(value)) {
    return(list(k = NA, value = NA_real_))
  }
  k <- which.min(value) - 1
  shown <- utils::head(value, max(context$k, k + 1) + 1)
  list(k = k, at = seq_along(shown) - 1, value = shown)
}
