tumours <- simulate_signatures(100, 3, seed = 1)
fit <- acdc_select(tumours$x, k = 3, model = model_nmf(), seed = 1)
catalogue <- `rownames<-`(
  rbind(tumours$components, simulate_signatures(1, 2, seed = 2)$components),
  letters[1:5]
)

test_that("the matching is the best of all assignments", {
  cosines <- fit$components %*%
    t(catalogue) /
    sqrt(outer(rowSums(fit$components^2), rowSums(catalogue^2)))
  all <- as.matrix(expand.grid(1:5, 1:5, 1:5))
  totals <- apply(all[apply(all, 1, anyDuplicated) == 0, ], 1, function(to) {
    sum(cosines[cbind(1:3, to)])
  })
  expect_equal(sum(acdc_match(fit, catalogue)$cosine), max(totals))
  expect_identical(sum(is.na(acdc_match(fit, catalogue[1:2, ])$reference)), 1L)
})

test_that("a catalogue in another order, layout or spelling is matched by name", {
  expected <- acdc_match(fit, catalogue)
  expect_equal(
    acdc_match(fit, data.frame(type = colnames(catalogue), t(catalogue))[96:1, ]),
    expected
  )
  expect_equal(acdc_match(fit, data.frame(catalogue[5:1, 96:1])), expected)
  expect_error(acdc_match(fit, catalogue[, -2]), "reference", class = "acdc_error_columns")
  expect_error(acdc_match(fit_x, catalogue), class = "acdc_error_kind")
})

test_that("the relative error compares mean scores", {
  expect_near(acdc_match(fit, fit$components, 1.25 * fit$scores)$relative_error, 0.2, 1e-10)
})

test_that("one reference may be a named vector", {
  expect_equal(
    acdc_match(fit, catalogue[1, ]),
    acdc_match(fit, `rownames<-`(catalogue[1, , drop = FALSE], NULL))
  )
})

test_that("the messages are plain", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_match(fit_x, catalogue))
    signals(acdc_match(fit, -catalogue, mix = TRUE))
    signals(acdc_match(fit, catalogue, tumours$scores, mix = TRUE))
  })
})
