lines <- withr::with_seed(1, {
  table <- data.frame(
    dose = stats::runif(500, -4, 4),
    age = stats::rnorm(500, 50, 10),
    arm = c("a", "b")
  )
  table$kind <- 1 + (stats::runif(500) < stats::plogis((table$age - 50) / 5))
  table$y <- c(-1, 2)[table$kind] *
    table$dose +
    3 * (table$arm == "b") +
    stats::rnorm(500, sd = 0.7)
  table
})
regress <- function(data, ..., k = 1:4) {
  acdc_select(data, k = k, model = model_regression(...), seed = 1)
}

test_that("two crossing lines are found, and one noisy line is one", {
  fit <- regress(lines, y ~ dose + arm)
  expect_identical(fit$k, 2L)
  expect_near(sort(fit$parameters$coefficients[, "dose"]), c(-1, 2), 0.1)
  expect_identical(predict(fit, lines[5:1]), fit$classification)
  expect_equal(
    predict(fit, data.frame(dose = 1, arm = "b"), type = "response")[1, ],
    rowSums(fit$parameters$coefficients),
    ignore_attr = TRUE
  )
  expect_identical(regress(lines[lines$kind == 1, ], y ~ dose + arm)$k, 1L)
  expect_identical(regress(transform(lines, dose = 1e9 + dose, y = y / 1e6), y ~ dose + arm)$k, 2L)
  expect_true("dose" %in% drawn_text(autoplot(regress(lines, y ~ dose, k = 2), "clusters")))
})

test_that("the fits agree with lm and flexmix", {
  skip_if_not_installed("flexmix")
  expect_equal(BIC(regress(lines, y ~ dose + arm, k = 1)), BIC(stats::lm(y ~ dose + arm, lines)))
  for (concomitant in list(NULL, ~age)) {
    ours <- regress(lines, y ~ dose + arm, concomitant, k = 2)
    theirs <- flexmix::flexmix(
      y ~ dose + arm,
      lines,
      cluster = lines$kind,
      concomitant = if (!is.null(concomitant)) flexmix::FLXPmultinom(concomitant)
    )
    expect_near(logLik(ours), theirs@logLik, 0.1)
    expect_equal(attr(logLik(ours), "df"), theirs@df)
  }
  expect_near(abs(ours$parameters$concomitant[2, "age"]), abs(theirs@concomitant@coef[2, 2]), 0.005)
})

test_that("flexmix's own example has two curves", {
  skip_if_not_installed("flexmix")
  curves <- get(utils::data("NPreg", package = "flexmix", envir = environment()))
  expect_identical(regress(curves, yn ~ x + I(x^2))$k, 2L)
})

test_that("clusters may have weights that depend on covariates, with any discrepancy", {
  table <- data.frame(x, w = three$labels + withr::with_seed(1, stats::rnorm(600)))
  expect_identical(regress(table, cbind(a, b) ~ 1, ~w, k = 1:5)$k, 3L)
  for (discrepancy in list(
    discrepancy_mmd(),
    discrepancy_sinkhorn(),
    discrepancy_kl("projected")
  )) {
    expect_identical(
      choose_quietly(lines, 1:3, model_regression(y ~ dose + arm), discrepancy)$k,
      2L
    )
  }
})

test_that("bad data and formulas are named", {
  expect_error(regress(lines, y ~ nope), "`nope`", class = "acdc_error_columns")
  expect_error(regress(lines, y ~ dose + I(2 * dose)), class = "acdc_error_formula")
  expect_error(regress(lines, arm ~ dose), class = "acdc_error_formula")
  expect_error(regress(transform(lines, dose = format(dose)), y ~ dose), class = "acdc_error_text")
  expect_error(
    regress(transform(lines, dose = replace(dose, 9, NA)), y ~ dose),
    "row 9",
    class = "acdc_error_missing"
  )
  expect_error(model_regression(~dose), class = "acdc_error_argument")
  expect_message(padded <- regress(rbind(NA, lines), y ~ dose + arm), "empty row")
  expect_identical(is.na(augment(padded)$.cluster), 0:500 == 0)
})

test_that("new data gets the fitted transformations, and must have the fitted types", {
  fit <- regress(lines, scale(y) ~ dose + arm, k = 2)
  high <- lines$y > 2
  expect_identical(unname(predict(fit, lines[high, ])), fit$classification[high])
  expect_error(
    predict(fit, data.frame(dose = factor(5:6), arm = "a"), "response"),
    class = "acdc_error_formula"
  )
})

test_that("a dot takes neither ids nor, for the weights, the response", {
  table <- data.frame(id = paste0("p", 1:500), lines[c("y", "dose")])
  expect_message(fit <- regress(table, y ~ ., ~., k = 2), "`id`")
  expect_identical(colnames(fit$parameters$concomitant), c("(Intercept)", "dose"))
})

# Two parallel lines, 10 apart.
two_lines <- function(rows, error, seed = 1) {
  withr::with_seed(seed, {
    table <- data.frame(dose = stats::runif(rows), kind = 1:2)
    table$y <- 10 * table$kind + 3 * table$dose + error(table$dose)
    table
  })
}

test_that("errors of the wrong shape add no line, in few rows or in many", {
  errors <- list(
    heavy = function(x) stats::rt(length(x), 2),
    skewed = function(x) stats::rgamma(length(x), 2) / sqrt(2),
    uneven = function(x) stats::rnorm(length(x), sd = 0.2 + 1.5 * x),
    bent = function(x) stats::rnorm(length(x), 12 * (x - 0.5)^2),
    outliers = function(x) stats::rnorm(length(x), sd = 1 + 29 * (seq_along(x) <= length(x) / 20))
  )
  for (rows in c(60, 3000)) {
    found <- vapply(errors, function(error) regress(two_lines(rows, error), y ~ dose)$k, 1L)
    expect_identical(unname(found), rep(2L, 5))
  }
})

test_that("thirty rows tell one line from two", {
  for (seed in 1:5) {
    table <- two_lines(30, function(x) stats::rnorm(length(x)), seed)
    expect_identical(regress(table, y ~ dose, k = NULL)$k, 2L)
    expect_identical(regress(table, I(y - 10 * kind) ~ dose, k = NULL)$k, 1L)
  }
})

test_that("t errors are fitted by maximum likelihood, and only if no discrepancy is named", {
  table <- two_lines(200, function(x) stats::rt(length(x), 1.5))
  table <- table[table$kind == 1, ]
  loglik <- function(p) {
    sum(stats::dt((table$y - p[1] - p[2] * table$dose) / p[3], 2, log = TRUE) - log(p[3]))
  }
  best <- stats::optim(c(10, 3, 1), loglik, control = list(fnscale = -1, reltol = 1e-12))
  fit <- regress(table, y ~ dose, k = 1)
  expect_identical(fit$parameters$error_df, 2)
  expect_near(c(fit$parameters$coefficients, fit$parameters$sd), best$par, 0.01)
  expect_near(logLik(fit), best$value, 0.001)

  named <- acdc_select(table, 1, fit$model, discrepancy_kl(), seed = 1)
  expect_identical(named$parameters$error_df, Inf)
  expect_equal(BIC(named), BIC(stats::lm(y ~ dose, table)))
})

test_that("one line's misfit is its KL divergence from two, whichever K are tried", {
  table <- two_lines(4000, function(x) stats::rnorm(length(x)))
  # A normal of variance 1 + 5^2, against two of variance 1 that do not overlap.
  divergence <- log(26) / 2 - log(2)
  for (k in list(1, 1:3)) {
    expect_near(regress(table, y ~ dose, k = k)$discrepancies$discrepancy[1], divergence, 0.03)
  }
})

test_that("misfits differ as the likelihoods do, with t errors, two responses and covariates", {
  table <- transform(lines, other = kind + withr::with_seed(2, stats::rt(500, 1)))
  fit <- regress(table, cbind(y, other) ~ dose + arm, ~age, k = 1:3)
  expect_identical(fit$k, 2L)
  expect_identical(fit$parameters$error_df, 2)
  parts <- fit$discrepancies[1:3, ]
  plain <- parts$discrepancy - 2 * (3 + 1) / (parts$size - 3 - 2)
  expect_equal(
    sum(c(1, -1)[parts$k] * parts$size * plain),
    diff(fit$candidates$loglik[1:2]) + sum(log(fit$confidence))
  )
})

test_that("a line's own scatter is no second line", {
  table <- two_lines(400, function(x) stats::rnorm(length(x), sd = c(0.05, 0.05, 0.05, 1)))
  fit <- regress(table, I(y - 10 * kind) ~ dose)
  expect_identical(fit$k, 1L)
  expect_gt(BIC(fit), BIC(update(fit, k = 2)) + 50)
})

test_that("one wild value is no line", {
  table <- two_lines(40, function(x) stats::rnorm(length(x)) + 100 * (seq_along(x) == 1))
  expect_identical(regress(table, y ~ dose)$k, 2L)
})

test_that("drawn members are not charged for the rows that two lines share", {
  misfit <- function(membership) {
    max(regress(lines, y ~ dose + arm, NULL, membership, k = 2)$discrepancies$discrepancy)
  }
  expect_lt(misfit("drawn"), 0.03)
  expect_gt(misfit("probable"), 0.04)
  expect_identical(misfit("drawn"), misfit("drawn"))
})

test_that("four published examples have two lines, and the tone data those of its two theories", {
  for (name in c("aphids", "ethanol", "whiteside", "tone")) {
    set <- shared_data("read_lines_example", name)
    fit <- regress(set$data, set$formula, k = NULL)
    expect_identical(fit$k, 2L)
  }
  expect_near(sort(fit$parameters$coefficients[, 2]), c(0, 1), 0.05)
})

test_that("copied rows count once, and the likelihood is still that of every row", {
  few <- lines[lines$kind == 1, ][1:25, ]
  copied <- few[rep(1:25, 4), ]
  expect_message(fit <- regress(copied, y ~ dose + arm), "75 rows", class = "acdc_message_copies")
  single <- regress(few, y ~ dose + arm)
  expect_identical(c(fit$k, length(fit$classification), tidy(fit)$size), c(1L, 100L, 100L))
  expect_equal(fit$parameters$coefficients, single$parameters$coefficients, tolerance = 1e-4)
  expect_equal(c(logLik(fit)), 4 * c(logLik(single)), tolerance = 1e-4)
})

test_that("a pile of zeros in each arm is a line, and not a set of copies", {
  withr::local_seed(1)
  trial <- data.frame(arm = rep(0:1, 500), spends = stats::runif(1000) < 0.6)
  trial$y <- trial$spends * (5 + trial$arm + stats::rnorm(1000))
  expect_no_message(fit <- regress(trial, y ~ arm), class = "acdc_message_copies")
  expect_near(sort(fit$parameters$weights), sort(proportions(table(trial$spends))), 0.01)
})

test_that("a far better K that was left out is named, and so are t errors", {
  said <- said_of(lines, k = c(1, 3), model = model_regression(y ~ dose + arm))
  expect_match(said, "K = 2 fits much better", all = FALSE)
  wild <- transform(lines[lines$kind == 1, ], y = replace(y, 1, 999))
  expect_match(printed(suppressWarnings(regress(wild, y ~ dose + arm, k = 1))), "Student's t on 2")
})

test_that("a response that the formula makes NaN is refused, with its row", {
  row <- which(lines$y < 0)[1]
  expect_error(
    suppressWarnings(regress(lines, log(y) ~ dose)),
    paste("row", row, "of `x`"),
    class = "acdc_error_missing"
  )
})

test_that("what is refused or left out is said plainly", {
  expect_snapshot(cran = TRUE, transform = without_decimals, {
    signals(model_regression(~a))
    signals(acdc_select(data.frame(a = 1, b = x[, 2]), model = model_regression(a ~ b)))
    signals(suppressWarnings(acdc_select(data.frame(x), model = model_regression(log(a) ~ b))))
    signals(acdc_explain(choose_quietly(data.frame(x), 2, model_regression(a ~ b))))
  })
})
