test_that("the gap equals the cluster package's, with references clustered as the data was", {
  skip_if_not_installed("cluster")
  withr::local_seed(1)
  rows <- x[1:200, ]
  by_kmeans <- function(data, k) stats::kmeans(data, k, 50, 3)$cluster
  by_model <- function(model) function(data, k) choose_quietly(data, k, model)$classification
  expect_same_gaps <- function(model, cluster, within) {
    ours <- acdc_compare(choose_quietly(rows, 1:3, model), "gap", references = 30, seed = 1)
    as_list <- function(data, k) list(cluster = cluster(data, k))
    theirs <- cluster::clusGap(rows, as_list, 3, B = 30, d.power = 2, verbose = FALSE)
    expect_near(curve_of(ours, "gap"), theirs$Tab[, "gap"], within)
    curve_of(ours, "gap")
  }
  given <- model_partitions(lapply(1:3, by_kmeans, data = rows))
  kmeans <- expect_same_gaps(given, by_kmeans, 0.04)
  mixture <- expect_same_gaps(model_gaussian(), by_model(model_gaussian()), 0.1)
  # A mixture cuts uniform rows less evenly than k-means does, which the references must show.
  expect_gt(mixture[3] - kmeans[3], 0.1)
})

test_that("the paper's rule takes the largest gap, where the usual one stops at the first", {
  withr::local_seed(1)
  grid <- around(square_grid(3, 10), 40)$x
  labelings <- lapply(1:11, function(k) stats::kmeans(grid, k, 50, 20)$cluster)
  fit <- acdc_select(grid, model = model_partitions(labelings), seed = 1)
  comparison <- acdc_compare(fit, c("gap", "paper_gap"), seed = 1)
  expect_identical(comparison$k[-1], c(1L, 9L))
})

test_that("the paper's gap equals the cluster package's, with k-means in the columns' box", {
  skip_if_not_installed("cluster")
  withr::local_seed(1)
  rows <- x[1:200, ] %*% matrix(c(1, 0.8, 0.8, 1), 2)
  fit <- choose_quietly(rows, 1:3, model_gaussian("full"))
  cluster <- function(data, k) {
    if (identical(data, rows)) {
      return(list(cluster = update(fit, k = k)$classification))
    }
    stats::kmeans(data, k, 50, 3)
  }
  theirs <- cluster::clusGap(rows, cluster, 3, 30, 2, spaceH0 = "original", verbose = FALSE)
  ours <- acdc_compare(fit, "paper_gap", references = 30, seed = 1)
  expect_near(curve_of(ours, "paper_gap"), theirs$Tab[, "gap"], 0.05)
})

test_that("trees, graphs and counts have references too", {
  counts <- simulate_negative_binomial(300, mean = 30 + 40 * diag(3), size = 1e4, seed = 1)$x
  fits <- list(
    fit_x,
    choose_quietly(x, model = model_graph()),
    choose_quietly(counts, 1:4, model_poisson())
  )
  for (fit in fits) {
    comparison <- expect_silent(acdc_compare(fit, c("gap", "paper_gap"), 5, seed = 1))
    expect_true(all(is.finite(c(curve_of(comparison, "gap"), curve_of(comparison, "paper_gap")))))
    expect_identical(comparison$k[3], 3L)
  }
  drawn <- withr::with_seed(1, reference_sampler(counts, counts, discrete = TRUE)())
  expect_identical(drawn, round(drawn))
  expect_true(all(t(drawn) >= apply(counts, 2, min) & t(drawn) <= apply(counts, 2, max)))
})
