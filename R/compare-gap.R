# The gap statistic, as two criteria of `acdc_compare()`.

gap_rows <- 2000

# A function that draws rows with no clusters: uniform in the box of the principal axes, or of the
# columns. Counts are uniform whole numbers in each column's range.
reference_sampler <- function(x, sample, discrete, by_column = FALSE) {
  by_column <- by_column || discrete
  axes <- if (by_column) diag(ncol(x)) else svd(scale(sample, scale = FALSE), nu = 0)$v
  centre <- if (by_column) numeric(ncol(x)) else colMeans(sample)
  ends <- apply(axes, 2, function(axis) range(x %*% axis) - sum(centre * axis))
  n <- nrow(sample)
  function() {
    box <- apply(ends, 2, function(end) stats::runif(n, end[1], end[2] + discrete))
    if (discrete) floor(box) else sweep(tcrossprod(box, axes), 2, centre, "+")
  }
}

# A reference set's within-cluster sum of squares at each K. With `by_model` it is clustered as the
# data was, and by k-means only where that method cannot be repeated or does not reach a K.
reference_squares <- function(data, context, run, by_model) {
  fit <- context$fit
  labelings <- if (by_model) {
    recluster <- engine_of(fit$model)$recluster
    suppressMessages(recluster(data, fit$model, fit$discrepancy, context$k, run), "acdc_message")
  }
  squares <- within_squares(labelings, data$x)[as.character(context$k)]
  absent <- is.na(squares)
  squares[absent] <- run_rust(rust_kmeans_squares, data$x, as.integer(context$k[absent]), run = run)
  unname(squares)
}

# Takes the first K whose gap is within a standard error of the next, or `as_in_paper` the largest
# gap. That would follow the noise of a mixture's uneven cuts, so its references get k-means.
criterion_gap <- function(context, as_in_paper = FALSE) {
  x <- context$fit$data$x
  data <- subset_data(context$fit$data, sample_rows(nrow(x), gap_rows, context$run$seed))
  draw <- reference_sampler(x, data$x, engine_of(context$fit$model)$discrete, as_in_paper)
  # Uniform references have no tied values, so they take the higher variance floor.
  data$family <- rust_family(data, data$lifted_floor)
  seeds <- sample.int(.Machine$integer.max, context$references)
  expected <- lapply(cli::cli_progress_along(seeds, "Clustering reference sets"), function(i) {
    data$x <- draw()
    run <- new_run(seeds[i], context$run$threads)
    log(reference_squares(data, context, run, by_model = !as_in_paper) / nrow(data$x))
  })
  expected <- do.call(cbind, expected)
  value <- rowMeans(expected) - log(within_squares(context$labels, x) / nrow(x))
  error <- apply(expected, 1, stats::sd) * sqrt(1 + 1 / context$references)
  is_near_next <- c(utils::head(value, -1) >= (value - error)[-1], TRUE)
  list(k = context$k[which.max(if (as_in_paper) value else is_near_next)], value = value)
}
