count <- function(x, ...) acdc_select(x, ..., seed = 1)$k

test_that("one bump of any shape is one cluster, at any number of rows", {
  withr::local_seed(1)
  shapes <- list(
    correlated = function(n) noise(n, 3) %*% chol(diag(0.1, 3) + 0.9),
    heavy = function(n) noise(n, 4, stats::rt, 3),
    skewed = function(n) noise(n, 2, stats::rexp),
    log_normal = function(n) noise(n, 3, stats::rlnorm),
    flat = function(n) noise(n, 2, stats::runif),
    counts = function(n) noise(n, 2, stats::rpois, 3),
    wide = function(n) noise(n, 20)
  )
  for (n in c(500, 10000)) {
    found <- vapply(shapes, function(draw) count(draw(n)), integer(1))
    expect_identical(names(which(found != 1)), character())
  }
})

test_that("the range of K finds itself, up to the limit", {
  withr::local_seed(1)
  for (side in c(5, 12)) {
    grid <- around(square_grid(side, 10), 40)
    fit <- expect_silent(acdc_select(grid$x, seed = 1))
    expect_equal(fit$k, side^2)
    expect_gt(metric_ari(grid$labels, fit$classification), 0.99)
  }
  too_many <- around(square_grid(15, 12), 30)$x
  expect_warning(expect_identical(count(too_many), 200L), "limit", class = "acdc_warning_range")
})

test_that("a rare population that stands apart is found", {
  withr::local_seed(1)
  events <- around(outer(c(0, 6, -8), rep(1, 4)), c(10000, 10000, 12))
  expect_identical(tabulate(acdc_select(events$x, seed = 1)$classification)[-(1:2)], 12L)
  cells <- around(12 * diag(20)[1:4, ], c(3000, 500, 30, 15))
  fit <- acdc_select(as_cells(cells$x), seed = 1)
  expect_identical(fit$k, 4L)
  expect_gt(metric_ari(cells$labels, fit$classification), 0.97)
})

test_that("stray outliers are labelled, but are not a cluster", {
  withr::local_seed(1)
  far <- 1e6 * rbind(c(1, 1), c(-1, 0.5), c(0.3, -2), c(2, -1))
  for (strays in list(far[1, ], far, noise(30, 2, stats::runif, -40, 40))) {
    fit <- suppressMessages(acdc_select(rbind(x, strays), seed = 1))
    expect_identical(fit$k, 3L)
    expect_false(anyNA(fit$classification))
    # This allows two wrong rows. One lies across a border even without strays, and scattered strays
    # can widen a piece until it takes another from a neighbour's tail.
    expect_gt(metric_ari(three$labels, fit$classification[1:600]), 0.99)
    expect_finite_fit(fit)
  }
})

test_that("the units and order of the columns do not matter", {
  withr::local_seed(1)
  flowers <- as.matrix(iris[1:4])
  fit <- acdc_select(flowers, seed = 1)
  expect_identical(which(fit$classification == fit$classification[1]), 1:50)
  for (case in 1:5) {
    changed <- scale(flowers, stats::rnorm(4), 10^stats::runif(4, -6, 6))[, sample(4)]
    expect_identical(acdc_select(changed, seed = 1)$classification, fit$classification)
  }
})

test_that("more columns than rows are clustered", {
  withr::local_seed(1)
  wide <- around(noise(3, 400), 40)
  expect_identical(metric_ari(wide$labels, acdc_select(wide$x, seed = 1)$classification), 1)
  expect_identical(count(noise(120, 400)), 1L)
})

test_that("a gap in a few columns is not lost among many", {
  withr::local_seed(1)
  expect_identical(count(around(rbind(0, 4 * diag(20)[1, ]), 500)$x), 2L)
  expect_identical(count(cbind(around(8 * diag(3), 300)$x, noise(900, 200))), 3L)
  bulk <- around(2 * kronecker(diag(20)[1:3, ], t(rep(1, 100))), 8)
  expect_identical(metric_ari(bulk$labels, choose_quietly(bulk$x)$classification), 1)
})

test_that("rings, arcs and bands are each one cluster", {
  withr::local_seed(1)
  arc <- function(n, radius, turn, centre = 0) {
    angle <- stats::runif(n, 0, 2 * pi) * turn
    radius * (centre + cbind(cos(angle), sin(angle))) + 0.1 * noise(n, 2)
  }
  band <- function(level) cbind(stats::runif(400, 0, 10), stats::runif(400, level, level + 0.5))
  figures <- list(
    rings = list(arc(500, 1, 1), arc(1000, 3, 1)),
    moons = list(arc(400, 2, 0.5), arc(400, 2, -0.5, rep(c(1, 0.4), each = 400))),
    bands = lapply(0:2, band)
  )
  for (name in names(figures)) {
    parts <- figures[[name]]
    fit <- acdc_select(do.call(rbind, parts), seed = 1)
    truth <- rep(seq_along(parts), vapply(parts, nrow, 1))
    expect_gt(metric_ari(truth, fit$classification), 0.99, label = name)
  }
})

test_that("a rare cell type is found beside one dominant type", {
  withr::local_seed(1)
  pcs <- stats::prcomp(around(rbind(0, 10 * diag(20)[1, ]), c(5000, 40))$x)$x
  expect_identical(tabulate(acdc_select(as_cells(pcs), seed = 1)$classification), c(5000L, 40L))
})

test_that("crowded clusters do not collapse into one, whatever the seed", {
  crowded <- shared_data("read_suite", "textbook")$sipu_s4
  found <- vapply(1:4, function(seed) acdc_select(crowded$x, seed = seed)$k, integer(1))
  expect_near(found, 15, 1)
})

test_that("the discrepancy of two merged normals is their KL divergence from one", {
  withr::local_seed(1)
  for (gap in c(6, 10)) {
    fit <- acdc_select(around(rbind(0, c(gap, 0)), 4000)$x, seed = 1)
    expect_near(fit$discrepancies$discrepancy[1], log(1 + gap^2 / 4) / 2 - log(2), 0.05)
  }
})

test_that("candidates are nested, and no split makes the misfit worse", {
  fit <- acdc_select(iris[1:4], k = 1:30, seed = 1)
  labels <- lapply(1:30, function(k) update(fit, k = k)$classification)
  for (k in 2:30) {
    expect_identical(sum(table(labels[[k - 1]], labels[[k]]) > 0), k)
  }
  expect_false(is.unsorted(-tapply(fit$discrepancies$discrepancy, fit$discrepancies$k, max)))
  expect_identical(labels[[fit$k]], acdc_select(iris[1:4], seed = 1)$classification)
  expect_identical(count_in_tree(fit$data$tree), fit$k)
})

test_that("the likelihood follows from the reported parameters, far outliers included", {
  data <- rbind(x[rep(1:600, 4), ] + seq(0, 0.1, length.out = 2400), 1e5)
  fit <- acdc_select(data, seed = 1)
  for (k in c(1, 3, 7)) {
    fixed <- update(fit, k = k)
    with(fixed$parameters, {
      joint <- vapply(
        seq_len(k),
        function(j) {
          log(weights[j]) + colSums(stats::dnorm(t(data), means[j, ], sqrt(variances[j, ]), TRUE))
        },
        numeric(nrow(data))
      )
      peak <- apply(joint, 1, max)
      expect_equal(c(logLik(fixed)), sum(peak + log(rowSums(exp(joint - peak)))))
    })
    expect_identical(predict(fixed, data), fixed$classification)
  }
})

test_that("small and degenerate tables give a result or a classed error", {
  withr::local_seed(1)
  for (case in 1:60) {
    n <- sample(c(2:12, 30, 100), 1)
    values <- noise(n, sample(c(1:3, 70), 1), function(n) sample(sample(c(2, 3, 1e3), 1), n, TRUE))
    fit <- tryCatch(suppressWarnings(acdc_select(values, seed = 1)), acdc_error_constant = identity)
    if (inherits(fit, "acdc")) {
      expect_finite_fit(fit)
      expect_identical(sort(unique(fit$classification)), seq_len(fit$k))
      expect_identical(predict(fit, values), fit$classification)
    }
  }
})

test_that("a seed gives one tree on any number of threads", {
  large <- round(simulate_skew_normal(12000, 5, 6, seed = 1)$x, 1)
  expect_identical(
    acdc_select(large, seed = 2, threads = 1),
    acdc_select(large, seed = 2, threads = 2)
  )
})

test_that("normals that overlap are found, given enough rows", {
  withr::local_seed(1)
  two <- around(cbind(c(0, 3), 0), 1500)
  found <- acdc_select(two$x, seed = 1)$classification
  # The best possible rule mislabels pnorm(-1.5) of the rows.
  expect_near(min(mean(found != two$labels), mean(found == two$labels)), stats::pnorm(-1.5), 0.015)
  expect_identical(acdc_select(around(square_grid(3, 3.3), 150)$x, seed = 1)$k, 9L)
})

test_that("a gradient of cells, and heavy tails, are one cluster", {
  withr::local_seed(1)
  gradient <- stats::prcomp(cbind(stats::runif(1500, -12, 12), noise(1500, 19)))$x
  expect_identical(acdc_select(as_cells(gradient), seed = 1)$k, 1L)
  expect_identical(choose_quietly(noise(5000, 5, stats::rcauchy))$k, 1L)
  expect_identical(choose_quietly(noise(1000, 4, stats::rt, 2))$k, 1L)
})

test_that("a dozen rows are a cluster beside 10,000, though reruns may lack the rows to see it", {
  withr::local_seed(1)
  rare <- choose_quietly(around(rbind(0, rep(10 / sqrt(20), 20)), c(10000, 12))$x)
  expect_identical(tabulate(rare$classification), c(10000L, 12L))
})

test_that("three far rows are a cluster, or are in doubt", {
  withr::local_seed(1)
  far <- choose_quietly(c(stats::rnorm(77), stats::rnorm(3, 9, 0.5)))
  expect_identical(tabulate(far$classification), c(77L, 3L))
  skip_if_not_installed("MASS")
  fit <- choose_quietly(MASS::galaxies)
  fastest <- MASS::galaxies > 30000
  is_own <- !any(fit$classification[fastest] %in% fit$classification[!fastest])
  expect_true(is_own || all(fit$confidence[fastest] <= 0.5))
})

test_that("the platelets of pbmc3k are a cluster", {
  blood <- shared_data("read_suite", "cells")$pbmc3k
  labels <- acdc_select(as_cells(blood$x), seed = 1)$classification
  platelets <- blood$truth == names(which.min(table(blood$truth)))
  own <- labels == which.max(tabulate(labels[platelets]))
  expect_gt(2 * sum(own & platelets) / (sum(own) + sum(platelets)), 0.8)
})

test_that("populations on the shoulder of a large one are clusters", {
  samples <- shared_data("read_suite", "flow")[c("flowcap_dlbcl_05", "gvhd3", "gvhd7")]
  for (sample in samples) {
    shared <- table(sample$truth, acdc_select(sample$x, seed = 1)$classification)
    f1 <- 2 * shared / outer(rowSums(shared), colSums(shared), "+")
    expect_gt(min(apply(f1, 1, max)), 0.7)
  }
})
