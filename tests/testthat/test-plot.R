test_that("every type draws, in one, two and four columns", {
  counts <- simulate_negative_binomial(300, 2, 1, seed = 1)$x
  fits <- list(
    fit_x,
    gaussian_x,
    choose_quietly(x[, 2]),
    choose_quietly(x[, 2], k = 1:3, model = model_gaussian(), lambda = 0),
    choose_quietly(counts, k = 1:3, model = model_poisson()),
    choose_quietly(iris[1:4], k = 1:4, model = model_gaussian("full"))
  )
  for (fit in fits) {
    expect_match(drawn_text(autoplot(fit, "loss")), "Tolerance, rho", all = FALSE)
    expect_match(drawn_text(autoplot(fit, "discrepancy")), "How far", all = FALSE)
    numbered <- as.character(seq_len(fit$k)) %in% drawn_text(autoplot(fit, "clusters"))
    expect_true(all(numbered))
  }
  expect_true(
    "Petal.Width" %in%
      drawn_text(autoplot(fit, "clusters", columns = c("Petal.Width", "Sepal.Width")))
  )
})

test_that("a wrong type or column is an error", {
  expect_error(autoplot(fit_x, "los"), "\"loss\"", class = "acdc_error_argument")
  expect_error(autoplot(fit_x, "clusters", columns = "z"), class = "acdc_error_argument")
})

test_that("a K that failed to fit is mentioned", {
  model <- model_custom(
    function(x, k) if (k == 2) stop("no") else stats::kmeans(x, k),
    function(fit, x) lapply(split.data.frame(x, fit$cluster), scale),
    "normal"
  )
  fit <- suppressWarnings(acdc_select(x, 1:4, model, seed = 1))
  for (type in c("loss", "discrepancy")) {
    expect_match(drawn_text(autoplot(fit, type)), "K = 2 could not be fitted", all = FALSE)
  }
})
