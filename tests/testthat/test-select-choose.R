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

# One component for K = 1, and so on. No data, fit or model stands behind it.
plain_table <- function(misfits, ...) {
  k <- lengths(misfits)
  facts <- list(range_test = "intervals", is_exhaustive = FALSE, poor_fit = Inf, fewer_from = -Inf)
  facts <- c(facts, has_few_rows = FALSE, least_misfit = -Inf, may_need_more = TRUE)
  scores <- data.frame(k = rep(k, k), candidate = rep(seq_along(k), k), weight = rep(1 / k, k))
  list(
    candidates = data.frame(k, status = "ok"),
    discrepancies = cbind(scores, discrepancy = unlist(misfits), estimated = TRUE),
    facts = utils::modifyList(facts, list(...))
  )
}

test_that("K and its cautions come from a table and a rule alone, in silence", {
  rule <- utils::modifyList(gaussian_x$rule, list(rho = 0.2, stable_only = FALSE, lambda = 0.01))
  outcome <- function(misfits, ...) {
    table <- plain_table(misfits, ...)
    choice <- expect_silent(choose_k(table, rule))$choice
    c(table$candidates$k[choice$candidate], choice$cautions)
  }
  clear <- list(2, c(0.1, 0), c(0, 0, 0))
  expect_identical(outcome(clear), "2")
  expect_identical(outcome(clear[1:2]), c("2", "largest_chosen"))
  expect_identical(outcome(clear[1:2], is_exhaustive = TRUE), "2")
  expect_identical(outcome(clear[2:3]), c("2", "starts_late"))
  expect_identical(outcome(clear[2:3], fewer_from = 2), "2")
  expect_identical(outcome(clear, close_call = 20), c("2", "near_merge", "near_split"))
  expect_identical(outcome(list(0, c(0, 0)), has_few_rows = TRUE), c("1", "few_rows"))
  poor <- list(1, c(1, 1), c(1, 1, 1))
  expect_identical(outcome(poor, poor_fit = 0.4), c("1", "poor_fit"))
  expect_identical(outcome(poor, poor_fit = 0.4, may_need_more = FALSE), c("1", "unsuited_model"))
  expect_identical(outcome(poor, poor_fit = 0.4, best_k = 5), c("1", "best_k_absent"))
})

test_that("choosing again never fits, not even to judge a poor fit", {
  poor <- choose_quietly(
    withr::with_seed(1, around(square_grid(5, 12), 60))$x,
    1:3,
    model_gaussian()
  )
  factors <- choose_quietly(simulate_signatures(40, 3, seed = 1)$x, model = model_nmf())
  called <- character()
  note <- function(entry) called <<- c(called, deparse1(body(entry)[[2]]))
  package <- asNamespace("acdcselect")
  suppressMessages(trace("rust_outcome", bquote(.(note)(entry)), print = FALSE, where = package))
  withr::defer(suppressMessages(untrace("rust_outcome", where = package)))
  expect_warning(update(poor, rho = 50), "No candidate fits well", class = "acdc_warning_range")
  for (fit in list(fit_x, factors)) {
    heard(lapply(c(0, 0.3), function(rho) update(fit, rho = rho)))
  }
  expect_true("wrap__rust_select" %in% called)
  expect_false(any(grepl("grow|starts|refine|score|patterns|analyses", called)))
})
