test_that("reruns have 80% of the rows, and leave each out about equally often", {
  rows <- lapply(plan_reruns(11:63, 20, new_run(1)), `[[`, "rows")
  expect_identical(unique(lengths(rows)), 42L)
  expect_lte(diff(range(table(factor(unlist(rows), 11:63)))), 2)
  expect_identical(unique(lengths(lapply(plan_reruns(1:9000, 6, new_run(1)), `[[`, 1))), 2000L)
})

test_that("a range that grew in steps has the reruns of one that was given whole", {
  counts <- simulate_signatures(40, 9, mutations = 20000, seed = 1)$x
  grown <- acdc_select(counts, model = model_nmf(), seed = 1, threads = 2)
  expect_gt(max(grown$candidates$k), 10)
  whole <- acdc_select(counts, grown$candidates$k, model_nmf(), seed = 1, threads = 1)
  expect_identical(whole[c("components", "doubt")], grown[c("components", "doubt")])
})

test_that("a plain fit and a tiny table have no reruns", {
  plain <- acdc_select(exposed, 1:4, model_nmf(robust = FALSE), seed = 1)
  tiny <- choose_quietly(exposed[1:8, ], 1:3, model_nmf())
  for (fit in list(plain, tiny)) {
    expect_true(all(is.na(c(tidy(fit)$support, glance(fit)$k_low))))
  }
})
