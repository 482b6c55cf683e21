# Where the default stops working: how close two clusters can be, and how rare one can be.
source("common.R")
invisible(loadNamespace("SingleCellExperiment"))

# The share of draws of unit normal clusters in which K is right, as are most of each one's rows.
found <- function(centres, sizes, as_input = identity, draws = 20) {
  truth <- rep(seq_len(nrow(centres)), sizes)
  right <- function(seed) {
    noise <- withr::with_seed(seed, stats::rnorm(length(truth) * ncol(centres)))
    fit <- suppressMessages(acdc_select(as_input(centres[truth, ] + noise), seed = seed))
    shared <- table(truth, fit$classification)
    own <- max.col(shared, "first")
    held <- shared[cbind(seq_along(own), own)]
    fit$k == nrow(centres) && all(held > sizes / 2, held > colSums(shared)[own] / 2)
  }
  mean(unlist(side_by_side(seq_len(draws), right))) # nolint: object_usage_linter. From common.R.
}
# The gap is shared equally among the columns, or among `along` of them.
pair <- function(gap, columns, along = columns) {
  rbind(0, gap / sqrt(along) * (seq_len(columns) <= along))
}
as_cells <- function(x) as_experiment(stats::prcomp(x)$x)
shares <- function(cases, values) {
  t(sapply(cases, function(case) sapply(stats::setNames(nm = values), case)))
}

report(
  "Share right, by the gap in standard deviations",
  shares(
    list(
      "500 and 500 rows, 2 columns" = function(gap) found(pair(gap, 2, 1), c(500, 500)),
      "50 and 50" = function(gap) found(pair(gap, 2, 1), c(50, 50)),
      "950 and 50" = function(gap) found(pair(gap, 2, 1), c(950, 50)),
      "500 and 500, 20 columns" = function(gap) found(pair(gap, 20), c(500, 500)),
      "The same, as cells" = function(gap) found(pair(gap, 20), c(500, 500), as_cells),
      "The same, in one column of 20" = function(gap) found(pair(gap, 20, 1), c(500, 500)),
      "In one column of 200" = function(gap) found(pair(gap, 200, 1), c(500, 500), draws = 10),
      "25 of 200, 2 columns" = function(gap) {
        found(gap * as.matrix(expand.grid(1:5, 1:5)), rep(200, 25))
      }
    ),
    c(3, 3.5, 4, 5, 10)
  )
)
beside_many <- function(gap, columns, ...) {
  function(rows) found(pair(gap, columns), c(10000, rows), ..., draws = 5)
}
report(
  "Share right, by the rows of a cluster beside one of 10,000",
  shares(
    list(
      "10 apart, 4 columns" = beside_many(10, 4),
      "6 apart, 4 columns" = beside_many(6, 4),
      "10 apart, 20 columns" = beside_many(10, 20),
      "The same, as cells" = beside_many(10, 20, as_cells),
      "As cells, beside four types of 2,500" = function(rows) {
        found(10 / sqrt(2) * diag(20)[1:5, ], c(rep(2500, 4), rows), as_cells, draws = 5)
      }
    ),
    c(8, 12, 20, 50)
  )
)

set.seed(1)
draws <- list(
  normal = stats::rnorm,
  uniform = stats::runif,
  exponential = stats::rexp,
  log_normal = stats::rlnorm,
  heavy = function(n) stats::rt(n, 3)
)
bumps <- expand.grid(shape = names(draws), columns = c(1, 2, 5, 20), draw = 1:2)
one_bump <- function(rows) {
  is_one <- function(shape, columns) {
    suppressMessages(acdc_select(matrix(draws[[shape]](rows * columns), rows), seed = 1))$k == 1
  }
  mean(mapply(is_one, as.character(bumps$shape), bumps$columns))
}
report(
  "Share of single bumps that are one cluster, by rows",
  rbind(sapply(stats::setNames(nm = c(40, 150, 1000, 10000)), one_bump))
)

# Rows spread evenly along a line in 200 columns of noise, which is one cluster.
is_whole <- function(seed, rows, as_input) {
  set.seed(seed)
  x <- outer(stats::runif(rows), stats::rnorm(200, sd = 2)) + stats::rnorm(200 * rows)
  suppressMessages(acdc_select(as_input(x), seed = seed))$k == 1
}
gradient <- function(as_input) function(rows) mean(sapply(1:10, is_whole, rows, as_input))
report(
  "Share of even gradients that are one cluster, by rows",
  shares(list("As a table" = gradient(identity), "As cells" = gradient(as_cells)), c(150, 1000))
)

# Each data set's commonest K, and its share of the subsamples.
surest <- function(gap) {
  one <- function(seed) {
    set <- simulate_skew_normal(
      600,
      location = gap * rbind(c(0, 0), c(1, 0), c(0.5, 0.87)),
      scale = 1,
      shape = 0,
      weights = c(1, 1, 1),
      seed = seed
    )
    counts <- acdc_stability(set$x, k = 1:6, seed = 1)$frequencies
    unlist(counts[which.max(counts$share), c("k", "share")])
  }
  tops <- sapply(1:5, one)
  c(k = toString(tops["k", ]), share = round(mean(tops["share", ]), 2))
}
report(
  "The commonest K of five data sets, and its mean share, by the gap between three clusters",
  sapply(stats::setNames(nm = c(2, 3, 3.5, 4, 5, 8)), surest)
)

# Two parallel lines of 200 rows in all, by their gap in the errors' standard deviations.
finds_lines <- function(gap, seed) {
  withr::local_seed(seed)
  lines <- data.frame(x = stats::runif(200, 0, 10))
  lines$y <- lines$x + gap * (1:200 %% 2) + stats::rnorm(200)
  acdc_select(lines, model = model_regression(y ~ x), seed = seed)$k == 2
}
share_found <- function(finds, values) {
  rbind(sapply(stats::setNames(nm = values), function(value) {
    mean(vapply(1:10, function(seed) finds(value, seed), logical(1)))
  }))
}
report("Share of 10 draws with two lines, by their gap", share_found(finds_lines, c(3, 4, 5, 6)))

# A fourth material fills this share of the pixels, under noise of 1%.
finds_material <- function(share, seed) {
  withr::local_seed(seed)
  spectra <- t(exp(apply(matrix(stats::rnorm(320, sd = 0.1), 80), 2, cumsum)))
  shares <- cbind(prop.table(matrix(stats::rgamma(7500, 0.4), 2500), 1), 0)
  shares[seq_len(2500 * share), ] <- rep(c(0, 0, 0, 1), each = 2500 * share)
  x <- (shares %*% spectra) * stats::rnorm(2500 * 80, 1, 0.01)
  quietly(acdc_select(x, model = model_factor(), seed = seed))$k == 4
}
report(
  "Share of 10 draws with four materials, by the last one's share of the pixels",
  share_found(finds_material, c(0.0004, 0.002, 0.01))
)
