brute_force_k <- function(fit, rho, lambda, weighted) {
  table <- fit$discrepancies
  excess <- (if (weighted) table$weight else 1) * pmax(0, table$discrepancy - rho)
  losses <- tapply(excess, table$k, sum) + lambda * unique(table$k)
  unique(table$k)[which.min(losses)]
}

rechoose <- function(...) suppressWarnings(update(...), classes = "acdc_warning_range")

test_that("K at a given rho minimises the loss", {
  withr::local_seed(1)
  for (case in 1:40) {
    base <- if (case > 20) fit_x else gaussian_x
    rho <- stats::rexp(1, 2)
    lambda <- sample(c(0, 0.001, 0.1), 1)
    weighted <- case %% 2 == 0
    fit <- rechoose(base, rho = rho, lambda = lambda, weighted = weighted)
    expect_identical(fit$k, brute_force_k(base, rho, lambda, weighted))
    expect_identical(fit$rho, rho)
  }
})

test_that("the intervals tile the line, and the chosen K wins at its rho", {
  intervals <- gaussian_x$intervals
  expect_identical(c(intervals$from, Inf), c(0, intervals$to))
  expect_identical(update(gaussian_x, rho = gaussian_x$rho)$k, gaussian_x$k)
})

test_that("min_width is obeyed, and with rho finds the nearest stable interval", {
  intervals <- gaussian_x$intervals
  expect_identical(update(gaussian_x, min_width = 100)$k, 1L)
  narrow <- which.min(intervals$to - intervals$from)
  inside <- (intervals$from[narrow] + intervals$to[narrow]) / 2
  width <- 1.01 * (intervals$to - intervals$from)[narrow]
  expect_identical(update(gaussian_x, rho = inside)$k, intervals$k[narrow])
  expect_identical(
    abs(match(update(gaussian_x, rho = inside, min_width = width)$k, intervals$k) - narrow),
    1L
  )
})

test_that("update keeps the fits and earlier settings, and NULL restores a default", {
  changed <- update(update(gaussian_x, lambda = 0.02), rho = 50)
  expect_identical(c(changed$k, changed$rule$lambda), c(1, 0.02))
  expect_identical(changed$discrepancies, gaussian_x$discrepancies)
  expect_identical(update(changed, rho = NULL, lambda = NULL), gaussian_x)
})

test_that("a fitted K can be fixed", {
  five <- update(gaussian_x, k = 5)
  expect_identical(sort(unique(five$classification)), 1:5)
  expect_output(print(five), "Fixed at K = 5")
  expect_match(drawn_text(autoplot(five)), "Fixed at", all = FALSE)
  expect_error(update(gaussian_x, k = 9), "1 to 6", class = "acdc_error_argument")
  expect_error(update(gaussian_x, k = 2, rho = 1), class = "acdc_error_argument")
  expect_error(update(gaussian_x, rh0 = 1), class = "acdc_error_argument")
})
