m <- simulate_signatures(60, 3, seed = 1)$x
judge <- function(fits, model = model_nmf, ...) choose_quietly(m, model = model(fits = fits, ...))

test_that("fits from the NMF package are judged as they are", {
  skip_if_not_installed("NMF")
  suppressPackageStartupMessages(withr::local_package("NMF"))
  fits <- lapply(2:4, function(k) NMF::nmf(t(m) + 1e-9, k, seed = 1, maxIter = 300))
  fit <- judge(fits)
  expect_identical(fit$labeling, "fit 2")
  expect_equal(fit$scores %*% fit$components, t(NMF::fitted(fits[[2]])), ignore_attr = TRUE)
})

test_that("fits from RcppML are judged as Gaussian factors", {
  skip_if_not_installed("RcppML")
  fits <- lapply(1:3, function(k) RcppML::nmf(m + 0, k, verbose = FALSE, seed = 1))
  expect_identical(judge(fits, model_factor)$k, 3L)
})

test_that("tables are oriented and matched by name, and bad ones are named", {
  own <- acdc_select(m, k = 3, model = model_nmf(), seed = 1)
  signatures <- data.frame(MutationType = colnames(m), t(own$components))[96:1, ]
  activities <- data.frame(Samples = paste0("s", 1:60), own$scores)
  expect_equal(judge(list(list(signatures, activities)))$components, own$components)
  expect_error(
    judge(list(odd = list(own$scores[-1, ], own$components))),
    "`odd`.*59 by 3",
    class = "acdc_error_fits"
  )
  expect_error(
    judge(list(list(prop.table(own$scores, 1), own$components))),
    "proportions",
    class = "acdc_error_fits"
  )
  expect_error(judge(list(own$scores, own$components)), "pair", class = "acdc_error_fits")
})

test_that("given fits are not said to have started from a sample of the rows", {
  many <- simulate_signatures(2100, 1, seed = 1)
  model <- model_nmf(fits = list(list(matrix(rowSums(many$x)), many$components)))
  expect_no_match(printed(choose_quietly(many$x, model = model)), "starts from")
})

test_that("what is refused or left out is said plainly", {
  given <- function(...) acdc_select(attitude, model = model_nmf(fits = list(own = list(...))))
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(model_nmf(fits = list(1)))
    signals(given(matrix(1, 3, 2), matrix(1, 2, 3)))
    signals(given(matrix(-1, 30, 2), matrix(1, 2, 7)))
    signals(given(matrix(NA_real_, 30, 2), matrix(1, 2, 7)))
    signals(given(matrix(1, 30, 2), matrix(1, 2, 7)))
    signals(model_nmf("multiplicative", robust = TRUE))
  })
})
