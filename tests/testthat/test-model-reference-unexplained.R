test_that("a process that the reference lacks is named, with the fit that would find it", {
  expect_snapshot(
    signals(refit(exposed, catalogue[rownames(catalogue) != "K", ])),
    transform = without_decimals,
    cran = TRUE
  )
  lacking <- suppressWarnings(refit(exposed, catalogue[rownames(catalogue) != "K", ]))
  noise <- as.list(lacking$parameters$dispersion)
  poor <- unexplained_rows(exposed, fitted(lacking), lacking$cosine, noise)
  expect_true(all(true_exposures[poor, "K"] > 0))
  expect_true(all(which(lacking$cosine < 0.88) %in% poor))
  expect_match(printed(lacking), "may lack a process")
  expect_match(printed(update(lacking, k = 1)), "may lack a process")
  expect_false(grepl("may lack", printed(update(refit(exposed), k = 1))))
})

test_that("new tumours have cosines, and a warning if they need another signature", {
  new <- draw_counts(3000 * catalogue[c("B", "H"), ])
  found <- heard(augment(refit(exposed), newdata = new))
  expect_match(found$said[["acdc_warning_reference"]], "1 sample .* `H`")
  expect_identical(found$result$.cosine > 0.9, c(TRUE, FALSE))
})

test_that("few counts and overdispersion are no such sign", {
  for (mutations in c(15, 100, 20000)) {
    counts <- simulate_signatures(150, catalogue[1:3, ], "overdispersed", mutations, seed = 1)$x
    expect_false("acdc_warning_reference" %in% names(heard(refit(counts))$said))
  }
})

test_that("the chance of a sum of squares is near its frequency among Poisson rows", {
  means <- matrix(2000 * catalogue[1, ], 4000, 96, byrow = TRUE)
  chances <- chance_of_squares(rowSums((draw_counts(means) - means)^2), means)
  expect_near(c(mean(chances < 0.5), mean(chances < 0.05)), c(0.5, 0.05), 0.03)
})
