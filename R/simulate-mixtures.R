# Simulates clusters with known labels.

#' Simulate mixtures that a Gaussian or Poisson model does not quite fit
#'
#' @description
#' Use these to try a method on data whose answer you know. `simulate_skew_normal()` draws skewed
#' clusters, as the paper does. `simulate_negative_binomial()` draws counts that vary more than
#' Poisson counts.
#'
#' ```r
#' skewed <- simulate_skew_normal(500, k = 3)
#' plot(skewed$x, col = skewed$labels)
#' ```
#'
#' @details
#' Whatever you leave out is drawn at random. Weights are `m + (1 - k m) Dirichlet(2)`, where
#' `m = min(0.05, 0.5 / k)`. Skew-normal locations are evenly spaced on \eqn{\pm 1.5 k} with
#' standard normal noise, shuffled in each dimension, and shapes are normal with means from 2 to 8.
#' A cluster's scale matrix is `scale^2 * exp(-(i - j)^2 / 0.36)`, so columns are weakly correlated.
#' Negative binomial means are 5, 20, 45, ..., `5 k^2`, shuffled in each dimension.
#'
#' @param n A whole number: how many rows.
#' @param k A whole number: how many clusters. If `weights`, `location` or `mean` is given, the
#'   default follows it.
#' @param dimension A whole number: how many columns. If `location` or `mean` is given, the
#'   default follows it.
#' @param weights `NULL`, or a positive number for each cluster: its relative size.
#' @param location,mean `NULL`, or a numeric matrix of clusters by columns. A vector is one column.
#' @param scale `NULL`, or positive numbers, one for all clusters or one for each. By default its
#'   square is `spread` times the distance to the nearest other location.
#' @param shape `NULL`, or numbers: one for all clusters, one for each, or a matrix like `location`.
#'   0 gives a normal cluster.
#' @param spread A positive number: larger values make clusters overlap more.
#' @param size A positive number: a count with mean `m` has variance `m + m^2 / size`.
#' @param seed `NULL`, or a whole number. With a seed, R's own random state is left alone.
#' @return A list of `x`, a numeric matrix; `labels`, each row's cluster; and `k`.
#' @examples
#' skewed <- simulate_skew_normal(2000, location = c(-3, 3), scale = 1, shape = -10, seed = 1)
#' hist(skewed$x, breaks = 60)
#'
#' counts <- simulate_negative_binomial(500, k = 3, dimension = 2, seed = 1)
#' plot(counts$x, col = counts$labels)
#' @export
simulate_skew_normal <- function(
  n,
  k = NULL,
  dimension = NULL,
  weights = NULL,
  location = NULL,
  scale = NULL,
  shape = NULL,
  spread = 0.25,
  seed = NULL
) {
  design <- check_mixture_design(n, k, dimension, weights, location, "location")
  k <- design$k
  d <- design$dimension
  spread <- check_positive(spread)
  scale <- check_per_cluster(scale, k, 1, positive = TRUE)
  shape <- check_per_cluster(shape, k, d)
  with_seed(check_seed(seed), {
    labels <- draw_labels(design)
    location <- design$centres %||% shuffled_grid(seq(-1.5 * k, 1.5 * k, length.out = k), d, 1)
    scale <- scale %||% sqrt(spread * nearest_distance(location))
    shape <- shape %||% matrix(stats::rnorm(k * d, seq(2, 8, length.out = k)), k)
    correlation <- exp(-outer(seq_len(d), seq_len(d), "-")^2 / 0.36)
    noise <- matrix(stats::rnorm(design$n * d), design$n) %*% chol(correlation)
    # Reflecting a normal draw with this probability gives the skew normal.
    keep <- stats::rnorm(design$n) < rowSums(noise * shape[labels, , drop = FALSE])
    x <- location[labels, , drop = FALSE] + ifelse(keep, 1, -1) * scale[labels] * noise
    list(x = x, labels = labels, k = k)
  })
}

#' @rdname simulate_skew_normal
#' @export
simulate_negative_binomial <- function(
  n,
  k = NULL,
  dimension = NULL,
  weights = NULL,
  mean = NULL,
  size = 20,
  seed = NULL
) {
  design <- check_mixture_design(n, k, dimension, weights, mean, "mean", positive = TRUE)
  size <- check_positive(size)
  with_seed(check_seed(seed), {
    labels <- draw_labels(design)
    mean <- design$centres %||% shuffled_grid(5 * seq_len(design$k)^2, design$dimension, 0)
    counts <- stats::rnbinom(design$n * design$dimension, size, mu = mean[labels, ])
    list(x = matrix(counts, design$n), labels = labels, k = design$k)
  })
}

# Checks the arguments that both simulators share. `name` is the argument behind `centres`.
check_mixture_design <- function(n, k, dimension, weights, centres, name, positive = FALSE) {
  given <- centres %||% weights
  k <- check_count(k, null = TRUE) %||% if (is.null(given)) 3L else NROW(given)
  dimension <- check_count(dimension, null = TRUE) %||% if (is.null(centres)) 2L else NCOL(centres)
  list(
    n = check_count(n),
    k = k,
    dimension = dimension,
    weights = check_per_cluster(weights, k, 1, positive = TRUE),
    centres = check_per_cluster(centres, k, dimension, positive, name)
  )
}

# Returns a matrix of clusters by columns, from one value, one for each cluster, or the whole.
check_per_cluster <- function(x, k, columns, positive = FALSE, name = rlang::caller_arg(x)) {
  if (is.null(x)) {
    return(NULL)
  }
  fits <- length(x) == 1 || (NROW(x) == k && NCOL(x) %in% c(1, columns))
  if (!is.numeric(x) || !fits || !all(is.finite(x) & (x > 0 | !positive))) {
    kind <- if (positive) "positive numbers" else "numbers"
    abort_argument(name, say("{kind} for {k} cluster{?s}"), x)
  }
  matrix(x, k, columns)
}

draw_labels <- function(design) {
  k <- design$k
  least <- min(0.05, 0.5 / k)
  weights <- design$weights %||% (least + (1 - least * k) * c(dirichlet_rows(matrix(2, 1, k))))
  sample.int(k, design$n, replace = TRUE, prob = weights)
}

# A matrix whose every column is the `grid`, with normal `noise` added, in a random order.
shuffled_grid <- function(grid, columns, noise) {
  k <- length(grid)
  matrix(replicate(columns, (grid + stats::rnorm(k, sd = noise))[sample.int(k)]), k)
}

# Each location's distance to the nearest other. A lone one gets 4: a scale of 1 by default.
nearest_distance <- function(location) {
  if (nrow(location) == 1) {
    return(4)
  }
  apply(as.matrix(stats::dist(location)) + diag(Inf, nrow(location)), 1, min)
}
