expected <- refit(exposed)$scores

test_that("a reference gives one result in any layout, order or unit", {
  as_saved <- data.frame(Type = colnames(catalogue), t(catalogue))
  forms <- list(t(catalogue), as_saved[96:1, ], 100 * catalogue, cbind(as_saved, X = NA))
  for (form in forms) {
    expect_equal(refit(exposed, form)$scores, expected, tolerance = 1e-6)
  }
  expect_identical(
    colnames(refit(exposed, `rownames<-`(catalogue, NULL))$scores),
    c("2", "5", "11")
  )
})

test_that("SigProfiler's further indels are left out, with a message", {
  known <- `colnames<-`(catalogue[, 1:83], mutation_type_sets$indels$type)
  counts <- draw_counts(true_exposures %*% known[colnames(true_exposures), ])
  found <- heard(refit(cbind(counts, complex = 3, non_matching = 1), known))
  expect_match(found$said[["acdc_message_left_out"]], "complex")
  expect_identical(found$result$scores, refit(counts, known)$scores)
})

test_that("what is wrong with a reference is said plainly", {
  doublets <- `colnames<-`(catalogue[, 1:78], mutation_type_sets$doublets$type)
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(model_nmf(reference = "COSMIC.txt"))
    signals(model_nmf(reference = replace(catalogue, 14, -1)))
    signals(model_nmf(reference = replace(catalogue, 14, NA)))
    signals(model_nmf(reference = catalogue[c(1, 2, 1), ]))
    signals(refit(exposed, rbind(catalogue, nothing = 0)))
    signals(refit(exposed, `colnames<-`(catalogue, NULL)))
    signals(refit(exposed, doublets))
    signals(refit(exposed[, -(1:2)]))
  })
})
