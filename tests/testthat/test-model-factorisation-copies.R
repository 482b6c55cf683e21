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
