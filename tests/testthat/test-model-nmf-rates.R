# Genomes and exomes of the same four signatures. Exomes see the types at other rates.
platform <- rep(c("exome", "genome"), 60)
true_rates <- withr::with_seed(1, stats::rlnorm(96, 0, 0.45))
shares <- withr::with_seed(1, dirichlet_rows(matrix(0.6, 120, 4)))
seen <- (shares %*% catalogue[1:4, ]) * outer(platform == "exome", true_rates, function(a, r) r^a)
mixed <- draw_counts(prop.table(seen, 1) * ifelse(platform == "exome", 1000, 5000))
by_platform <- acdc_select(mixed, model = model_nmf(), batch = platform, seed = 1)

test_that("with `batch` the platform is no signature, and its rates are found", {
  expect_gt(choose_quietly(mixed, model = model_nmf())$k, 4)
  for (fit in list(by_platform, refit(mixed, batch = platform))) {
    expect_identical(fit$k, 4L)
    expect_gt(min(acdc_match(fit, catalogue[1:4, ])$cosine), 0.99)
    rates <- fit$parameters$rates
    expect_identical(rownames(rates), c("genome", "exome"))
    expect_true(all(rates["genome", ] == 1))
    expect_gt(stats::cor(log(rates["exome", ]), log(true_rates)), 0.95)
  }
})

test_that("scores are each row's own counts, and fitted values have its rates", {
  for (fit in list(by_platform, refit(mixed, batch = platform))) {
    expect_equal(rowSums(fit$scores), rowSums(mixed))
    as_seen <- prop.table(t(t(fit$components) * fit$parameters$rates["exome", ]), 1)
    expect_equal(fitted(fit)[1, ], drop(fit$scores[1, ] %*% as_seen))
    expect_near(logLik(fit), sum(stats::dpois(mixed, fitted(fit), log = TRUE)), 0.5)
    expect_equal(predict(fit, mixed, batch = platform), fit$scores, tolerance = 0.02)
  }
})

test_that("rates do not take up a signature that only a few of the exomes have", {
  extra <- draw_counts(30000 * catalogue[rep("H", 8), ] * rep(true_rates, each = 8))
  fit <- refit(rbind(mixed, `rownames<-`(extra, NULL)), batch = c(platform, rep("exome", 8)))
  expect_identical(colnames(fit$scores), c("A", "B", "C", "D", "H"))
  expect_gt(stats::cor(log(fit$parameters$rates["exome", ]), log(true_rates)), 0.9)
})

test_that("the genomes have rates of 1: by their name, or else by their counts", {
  first <- function(totals, samples) {
    data <- with_rate_groups(list(x = cbind(totals), samples = factor(samples)))
    rate_group_names(data, 1)
  }
  expect_identical(first(rep(c(9, 1), 20), c("WES", "WGS")[rep(1:2, 20)]), "WGS")
  expect_identical(first(rep(c(1, 9), 20), c("a", "b")[rep(1:2, 20)]), "b")
  expect_identical(first(c(rep(1, 20), 9), c(rep("a", 20), "b")), "a")
})

test_that("new rows need a fitted batch, which may be in its column", {
  table <- data.frame(mixed, platform, check.names = FALSE)
  fit <- refit(table, batch = "platform")
  expect_identical(predict(fit, table[1:2, ]), predict(fit, table[1:2, ], batch = platform[1:2]))
  expect_identical(augment(fit, newdata = mixed[1, ], batch = "exome")$batch, factor("exome"))
  expect_snapshot(cran = TRUE, {
    signals(predict(fit, mixed))
    signals(predict(fit, mixed, batch = rep("panel", 120)))
    signals(predict(refit(exposed), exposed, batch = rep("exome", 40)))
  })
})

test_that("the batches are told of, and uneven rates are called into doubt", {
  expect_match(printed(by_platform), "rates are .* times those of \"genome\"")
  expect_match(summary(by_platform)$methods, "its own rate for each variable")
  unlike <- draw_counts(3000 * catalogue[rep(1:2, 15), ])
  said <- said_of(unname(unlike), k = 1:2, model = model_nmf(), batch = rep(c("a", "b"), 15))
  expect_match(said[["acdc_message_moved"]], "may be biology")
})

test_that("given fits and the paper's method have no rates", {
  given <- model_nmf(fits = list(by_platform[c("scores", "components")]))
  expect_error(acdc_select(mixed, model = given, batch = platform), class = "acdc_error_batch")
  expect_error(
    acdc_select(mixed, model = model_nmf(), preset = "paper", batch = platform),
    class = "acdc_error_batch"
  )
})

test_that("in an object, a donor's name leaves with its cells", {
  for (kind in object_kinds) {
    cells <- suppressMessages(run_quietly(
      donor_cells(kind),
      model = model_nmf(),
      k = 3,
      batch = "donor"
    ))
    expect_silent(whole <- acdc_result(cells))
    expect_setequal(rownames(whole$parameters$rates), c("ann", "zebedee"))
    part <- cells[, cells$donor == "ann"]
    expect_equal(fitted(acdc_result(part)), fitted(whole)[colnames(part), ])
    expect_false(holds(read_store(part, cell_adapter(part)), "zebedee"))
  }
})
