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

# The sum of squares within the clusters of each K. k-means stands in where the result's own method
# cannot be repeated, or does not reach a K.
reference_squares <- function(data, context, run) {
  fit <- context$fit
  recluster <- engine_of(fit$model)$recluster
  labelings <- suppressMessages(
    recluster(data, fit$model, fit$discrepancy, context$k, run),
    classes = "acdc_message"
  )
  squares <- vapply(labelings, squares_within, numeric(1), x = data$x)[as.character(context$k)]
  absent <- is.na(squares)
  squares[absent] <- run_rust(rust_kmeans_squares, data$x, context$k[absent], run = run)
  unname(squares)
}

kmeans_squares <- function(data, context, run) {
  run_rust(rust_kmeans_squares, data$x, context$k, run = run)
}

# The gap at each K, and its standard error. `squares` clusters a reference set.
gap_curve <- function(context, squares, by_column) {
  x <- context$fit$data$x
  data <- subset_data(context$fit$data, sample_rows(nrow(x), gap_rows, context$run$seed))
  draw <- reference_sampler(x, data$x, engine_of(context$fit$model)$discrete, by_column)
  # The references have no piles.
  data$family <- rust_family(data, data$lifted_floor)
  seeds <- sample.int(.Machine$integer.max, context$references)
  expected <- lapply(cli::cli_progress_along(seeds, "Clustering reference sets"), function(i) {
    data$x <- draw()
    log(squares(data, context, new_run(seeds[i], context$run$threads)) / nrow(data$x))
  })
  expected <- do.call(cbind, expected)
  list(
    value = rowMeans(expected) - log(within_squares(context) / nrow(x)),
    error = apply(expected, 1, stats::sd) * sqrt(1 + 1 / context$references)
  )
}

criterion_gap <- function(context) {
  gap <- gap_curve(context, reference_squares, by_column = FALSE)
  value <- gap$value
  enough <- value[-length(value)] >= (value - gap$error)[-1]
  list(k = context$k[which(c(enough, TRUE))], value = value)
}

# A mixture cuts uniform rows unevenly, and differently for each K. The largest gap would follow
# that noise, so its references get k-means.
criterion_paper_gap <- function(context) {
  value <- gap_curve(context, kmeans_squares, by_column = TRUE)$value
  list(k = context$k[which.max(value)], value = value)
}
