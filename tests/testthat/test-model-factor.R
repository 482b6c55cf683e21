test_that("zero rows and columns, sparse input and an exact product all work", {
  awkward <- cbind(rbind(pmax(pixels, 0), 0), 0)
  fit <- unmix(awkward)
  expect_identical(c(fit$k, dim(fit$scores), dim(fit$components)), c(3L, 601L, 3L, 3L, 31L))
  sparse <- unmix(Matrix::Matrix(awkward, sparse = TRUE))
  expect_s4_class(sparse$data$x, "dgCMatrix")
  expect_identical(sparse$k, 3L)
  expect_identical(dim(unmix(cbind(survey, 1), nonnegative = FALSE)$components), c(3L, 16L))
  expect_finite_fit(choose_quietly(
    mixing$shares %*% mixing$spectra,
    k = 1:5,
    model = model_factor()
  ))
})

test_that("items get signed factors, and spectra and sparse amounts are unmixed", {
  is_unmixed <- function(data, ...) unmix(data, 1, ...)$model$nonnegative
  scores <- items(400, 2, 5, seed = 3)
  answers <- pmin(pmax(round(scores + 3), 1), 5)
  for (table in list(answers, (scores > 0.5) + 0, scores + 10)) {
    expect_false(is_unmixed(table))
  }
  expect_true(is_unmixed(answers, nonnegative = TRUE))
  expect_true(is_unmixed(pixels))
  expect_true(is_unmixed(pmax(scores - 0.5, 0)))
  expect_true(acdc_select(answers, 1, model_factor(), discrepancy_kl("marginal"))$model$nonnegative)
  expect_message(wide <- unmix(answers, 1:8), "K = 7 and 8", class = "acdc_message_left_out")
  expect_identical(wide$k, 2L)
  expect_error(unmix(answers, 8), "nonnegative = TRUE", class = "acdc_error_argument")
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(model_factor(FALSE, sum_to_one = TRUE))
    signals(acdc_select(scale(attitude), model = model_factor(TRUE)))
    signals(acdc_select(attitude, 1:5, model_factor(), seed = 1))
    signals(acdc_select(attitude, 5, model_factor()))
    signals(acdc_select(
      replace(attitude, cbind(1:2, 1), NA),
      1:2,
      model_factor(),
      na_rm = TRUE,
      seed = 1
    ))
  })
})
