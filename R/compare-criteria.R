# The criteria of `acdc_compare()`. Each returns its choice `k` and a `value` for each candidate K,
# or else for each point in `at`, and any `details`.

least_of <- function(context, value) {
  list(k = context$k[which.min(value)], value = value)
}

criterion_acdc <- function(context) {
  fit <- context$fit
  losses <- rust_value(rust_losses(loss_terms(fit), fit$rule, max(0, fit$rho, na.rm = TRUE)))
  list(k = chosen_k(fit), value = losses[match(context$candidates, competitors(fit))])
}

criterion_information <- function(context, penalty) {
  candidates <- context$fit$candidates[context$candidates, ]
  least_of(context, penalty * candidates$df - 2 * candidates$loglik)
}

criterion_bic <- function(context) {
  criterion_information(context, log(length(context$fit$data$layout$rows)))
}

criterion_aic <- function(context) {
  criterion_information(context, 2)
}

# It charges for each component as for one parameter.
criterion_paper_bic <- function(context) {
  loglik <- context$fit$candidates$loglik[context$candidates]
  least_of(
    context,
    context$k * log(nrow(context$fit$data$x)) - 2 * loglik + 2 * lfactorial(context$k)
  )
}

squares_within <- function(labels, x) {
  rust_value(rust_within_squares(x, labels))
}

within_squares <- function(context) {
  vapply(context$labels, squares_within, numeric(1), x = context$fit$data$x)
}

criterion_elbow <- function(context) {
  k <- context$k
  value <- within_squares(context)
  chord <- if (length(k) > 1) stats::approx(range(k), value[c(1, length(k))], k)$y else value
  list(k = k[which.max(chord - value)], value = value)
}

criterion_silhouette <- function(context) {
  x <- context$fit$data$x
  rows <- sample_rows(nrow(x), context$max_points, context$run$seed)
  value <- run_rust(
    rust_silhouettes,
    rows_of(x, rows),
    lapply(context$labels, `[`, rows),
    run = context$run,
    task = "Silhouettes"
  )
  list(k = context$k[which.max(value)], value = replace(value, is.nan(value), NA))
}

# Shows the eigenvalues that decide a count, and a few more.
count_above <- function(context, values, thresholds) {
  count <- sum(cumprod(values > thresholds))
  at <- seq_len(min(length(values), max(context$k, count + 1)))
  list(k = count, at = at, value = values[at], threshold = rep_len(thresholds, length(values))[at])
}

criterion_tracy_widom <- function(context) {
  x <- context$fit$data$x
  if (ncol(x) < 3) {
    return(list(k = NA, value = NA_real_))
  }
  x <- x - rowMeans(x)
  x <- x / pmax(sqrt(rowSums(x^2) / (ncol(x) - 1)), .Machine$double.xmin)
  roots <- sqrt(c(ncol(x) - 1, nrow(x)))
  count_above(context, svd(x, 0, 0)$d^2, sum(roots)^2 + 3.273 * sum(roots) * sum(1 / roots)^(1 / 3))
}

shuffle_columns <- function(x) {
  if (is.matrix(x)) {
    return(apply(x, 2, sample))
  }
  counts <- diff(x@p)
  Matrix::sparseMatrix(
    unlist(lapply(counts, sample.int, n = nrow(x))),
    rep(seq_along(counts), counts),
    x = x@x,
    dims = dim(x)
  )
}

# A sample of the rows in the most variable columns, with their `moments`.
correlated_sample <- function(context) {
  data <- context$fit$data
  rows <- sample_rows(nrow(data$x), context$max_points, context$run$seed)
  x <- rows_of(as_answered(data), rows)
  moments <- if (is.null(data$unanswered)) {
    found <- run_rust(rust_column_moments, x, run = context$run)
    list(centre = found$mean, scale = found$sd)
  } else {
    observed_moments(x)
  }
  kept <- utils::head(order(-moments$scale, na.last = NA), 500)
  list(x = x[, kept, drop = FALSE], moments = lapply(moments, `[`, kept))
}

criterion_parallel <- function(context, standardise = TRUE) {
  sample <- correlated_sample(context)
  if (!standardise) {
    # A scale of 1 gives covariances. A constant column keeps its 0, and is left out.
    sample$moments$scale <- sign(sample$moments$scale)
  }
  eigenvalues <- function(x) {
    products <- correlation_of(x, sample$moments, context$run)
    eigen(products, symmetric = TRUE, only.values = TRUE)$values
  }
  shuffled <- rbind(replicate(context$references, eigenvalues(shuffle_columns(sample$x))))
  count_above(context, eigenvalues(sample$x), apply(shuffled, 1, stats::quantile, 0.95))
}

# Velicer's minimum average partial: the mean squared correlation that each number of principal
# components leaves.
criterion_map <- function(context) {
  sample <- correlated_sample(context)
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

criterion_paper_parallel <- function(context) {
  criterion_parallel(context, standardise = FALSE)
}
