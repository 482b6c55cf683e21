spaced <- withr::with_seed(1, around(8 * diag(10)[1:3, ], 100))

test_that("equal rows are found as a comparison of all pairs finds them", {
  withr::local_seed(1)
  for (case in 1:20) {
    rows <- noise(60, sample(4, 1), function(n) sample(c(-1, 0, 0.5), n, TRUE))
    expect_identical(first_equal_rows(rows), max.col(as.matrix(dist(rows)) == 0, "first"))
  }
})

test_that("copies give the clusters of the distinct rows, with a message", {
  tables <- list(spaced$x, spaced$x[, 1, drop = FALSE], as.matrix(unique(faithful)))
  for (table in lapply(tables, unname)) {
    once <- acdc_select(table, seed = 1)
    for (times in c(2, 3, 30)) {
      rows <- rep(seq_len(nrow(table)), times)
      expect_message(fit <- acdc_select(table[rows, ], seed = 1), class = "acdc_message_copies")
      expect_identical(fit$classification, once$classification[rows])
    }
  }
  expect_match(printed(fit), "7,424\\s+rows that repeat others")
  expect_match(summary(fit)$methods, "set aside 7,424 rows that repeat others")
})

test_that("a bootstrap sample, replicates and many copies of one row are no clusters", {
  withr::local_seed(1)
  cloud <- noise(300, 10)
  repeated <- list(
    cloud[sample(300, replace = TRUE), ],
    cloud[rep(1:300, 3), ] + 0.1 * noise(900, 10),
    cloud[c(1:300, rep(7, 100)), ]
  )
  for (table in repeated) {
    expect_message(fit <- acdc_select(table, seed = 1), class = "acdc_message_copies")
    expect_identical(fit$k, 1L)
  }
  triplicates <- spaced$x[rep(1:300, 3), ] + 0.1 * noise(900, 10)
  expect_message(fit <- acdc_select(triplicates, seed = 1), "closely repeat")
  expect_identical(metric_ari(rep(spaced$labels, 3), fit$classification), 1)
})

test_that("copies of cells count once too", {
  rows <- rep(1:300, 4)
  expect_message(fit <- acdc_select(as_cells(spaced$x[rows, ]), seed = 1), "900 rows")
  expect_identical(metric_ari(spaced$labels[rows], fit$classification), 1)
})

test_that("ties in a few integer columns are data, and a few tight groups are clusters", {
  withr::local_seed(1)
  for (d in 1:3) {
    counts <- 1 + noise(4000, d, stats::rpois, c(3, 20))
    fit <- expect_silent(acdc_select(counts, seed = 1))
    expect_identical(fit$k, 2L)
    expect_lt(fit$data$tree$copies, 10)
  }
  expect_identical(expect_silent(acdc_select(around(50 * diag(4), 8)$x, seed = 1))$k, 4L)
})

counts <- simulate_signatures(80, 3, seed = 1)$x
signatures_of <- function(table, ...) acdc_select(table, model = model_nmf(), ..., seed = 1)

test_that("copies of a tumour give the fit of the distinct tumours, and get its scores", {
  plain <- signatures_of(counts)
  rows <- c(1:40, 7, 7, 41:80, rep(which.max(rowSums(counts)), 20))
  for (table in list(counts[rows, ], Matrix::Matrix(counts[rows, ], sparse = TRUE))) {
    expect_message(
      fit <- signatures_of(table),
      "22 rows that repeat",
      class = "acdc_message_copies"
    )
    expect_identical(fit$k, plain$k)
    expect_equal(
      fit$components[order(acdc_match(fit, plain$components)$reference), ],
      plain$components,
      ignore_attr = TRUE
    )
    expect_identical(fit$scores[41, ], fit$scores[7, ])
    expect_equal(rowSums(fit$scores), rowSums(counts)[rows])
  }
  expect_match(printed(fit), "22 rows that repeat others")
  expect_false(grepl("Sampling", printed(fit)))
  expect_identical(acdc_stability(fit, times = 2, seed = 1)$choices, c(3L, 3L))
})

test_that("a table bound five times keeps its K, for counts and for spectra", {
  expect_identical(choose_quietly(counts[rep(1:80, 5), ], model = model_nmf())$k, 3L)
  spectra <- withr::with_seed(1, {
    dirichlet_rows(matrix(0.4, 80, 3)) %*% noise(3, 30, stats::runif) + 0.02 * noise(80, 30)
  })
  expect_identical(choose_quietly(spectra[rep(1:80, 5), ], model = model_factor())$k, 3L)
})

test_that("rows that are equal by chance are data, and the paper's discrepancy keeps every row", {
  low <- withr::with_seed(1, noise(500, 4, stats::rpois, 2))
  expect_gt(sum(duplicated(low)), 50)
  expect_null(choose_quietly(low, 1, model_nmf())$data$originals)
  papers <- choose_quietly(counts[c(1:80, 1), ], 3, model_nmf(), discrepancy_kl("marginal"))
  expect_null(papers$data$originals)
})

test_that("what is refused or left out is said plainly", {
  counts <- simulate_signatures(30, 2, seed = 1)$x
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(acdc_select(x[c(1:300, 1:300), ], seed = 1))
    signals(acdc_select(rbind(counts, counts[1, ], 7 * counts[2, ]), 2, model_nmf(), seed = 1))
  })
})
