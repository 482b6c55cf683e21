test_that("it is sure of clear clusters, and unsure of overlapping ones", {
  clear <- acdc_stability(fit_x, times = 10, seed = 1)
  expect_identical(clear$choices, rep(3L, 10))
  expect_output(print(clear), "K = 3 wins in 100% of 10")
  expect_match(drawn_text(autoplot(clear)), "wins in 100%", all = FALSE)
  close <- simulate_skew_normal(
    600,
    location = c(0, 3.5),
    scale = 1,
    shape = 0,
    weights = c(1, 1),
    seed = 1
  )
  unsure <- acdc_stability(close$x, k = 1:4, fraction = 0.5, seed = 1)
  expect_lt(max(unsure$frequencies$share), 0.9)
  expect_identical(sum(unsure$frequencies$count), 20L)
})

test_that("every kind of model can be subsampled", {
  table <- data.frame(x, y = x[, 1] + withr::with_seed(1, stats::rnorm(600)))
  repeated <- function(...) acdc_stability(choose_quietly(...), times = 2, seed = 1)$choices
  expect_identical(repeated(simulate_signatures(100, 3, seed = 1)$x, 1:5, model_nmf()), c(3L, 3L))
  expect_identical(
    repeated(x, model = model_partitions(list(three$labels, three$labels == 1))),
    c(3L, 3L)
  )
  expect_identical(repeated(table, 1:3, model_regression(y ~ a)), c(1L, 1L))
})

test_that("true components are reproducible, and a surplus one is not", {
  tumours <- simulate_signatures(60, 3, seed = 1)
  fit <- acdc_select(tumours$x, 1:4, model_nmf(), seed = 1)
  sure <- acdc_stability(fit, times = 4, seed = 1)
  expect_gt(min(sure$components$lowest), 0.99)
  expect_output(print(sure), "Every component is reproducible")
  surplus <- acdc_stability(update(fit, k = 4), times = 4, seed = 1)
  expect_identical(surplus$components$trusted[4], FALSE)
  told <- function(...) {
    components <- data.frame(component = 1:2, trusted = c(...))
    describe_reproducibility(list(components = components, measure = "cosine"))
  }
  expect_match(told(TRUE, FALSE), "^Component 2 changes")
  expect_match(told(FALSE, FALSE), "^Components 1 and 2 change ")
  expect_match(drawn_text(autoplot(surplus)), "Reproducibility", all = FALSE)
  expect_match(drawn_text(autoplot(surplus, "k")), "Share of subsamples", all = FALSE)
})

test_that("fits made elsewhere have no table of components", {
  tumours <- simulate_signatures(60, 3, seed = 1)
  given <- acdc_select(
    tumours$x,
    model = model_nmf(fits = list(tumours[c("scores", "components")]))
  )
  stability <- acdc_stability(given, times = 2, seed = 1)
  expect_null(stability$components)
  expect_error(autoplot(stability, "components"), class = "acdc_error_argument")
})

test_that("true clusters are reproducible, and the halves of a round one are not", {
  plain <- acdc_stability(fit_x, times = 4, seed = 1)
  expect_identical(plain$components$trusted, rep(TRUE, 3))
  expect_match(printed(plain), "Every cluster is reproducible")
  expect_match(drawn_text(autoplot(plain, "components")), "overlap", all = FALSE)

  four <- update(fit_x, k = 4)
  whole <- tabulate(four$classification) %in% tabulate(fit_x$classification)
  expect_identical(acdc_stability(four, times = 8, seed = 1)$components$trusted, whole)
  expect_identical(nrow(acdc_stability(update(fit_x, merge = 1:2), times = 1)$components), 2L)
})

test_that("a cluster's overlap is Jaccard's index with its best partner", {
  two <- update(fit_x, k = 2)
  jaccard <- function(a, b) sum(a & b) / sum(a | b)
  best <- function(i) {
    max(vapply(1:2, function(j) jaccard(fit_x$classification == i, two$classification == j), 0))
  }
  expect_equal(best_overlaps(shared_rows(fit_x, two)), vapply(1:3, best, 0))
})

test_that("its arguments are checked", {
  expect_error(acdc_stability(fit_x, fraction = 2), class = "acdc_error_argument")
  expect_error(acdc_stability(fit_x, k = 3), class = "acdc_error_argument")
})

test_that("failed subsamples are not counted, and all failing is an error", {
  withr::local_options(failures = 0)
  flaky <- function(x, k) {
    if (options(failures = getOption("failures") - 1)$failures > 0) stop("no") else k
  }
  fit <- acdc_select(x, 1, model_custom(flaky, function(fit, x) list(scale(x)), "normal"), seed = 1)
  options(failures = 1)
  expect_warning(some <- acdc_stability(fit, times = 2), "1 of 2", class = "acdc_warning_fit")
  expect_identical(some$choices, c(NA, 1L))
  options(failures = 2)
  expect_error(acdc_stability(fit, times = 2), "Every subsample", class = "acdc_error_fit")
})

test_that("a factor analysis's level is found again in each subsample", {
  answers <- items(600, 6, 4, seed = 1) + items(600, 2, 12, seed = 2)
  fit <- analyse(answers)
  level <- names(which(level_counts(fit) != fit$k))[1]
  other <- update(fit, level = level)
  expect_identical(acdc_stability(other, times = 3, seed = 1)$choices, rep(other$k, 3))
})

test_that("where one K wins 95%, nine in ten give that K", {
  stability <- list(
    k = 8,
    choices = c(rep(8, 19), 7),
    frequencies = data.frame(k = 7:8, count = c(1, 19))
  )
  expect_match(describe_stability(stability), "Nine in ten give 8\\.")
})

test_that("clusters that often join are not called reproducible", {
  stability <- acdc_stability(fit_x, times = 1, seed = 1)
  stability$changes <- data.frame(cluster = 1, other = 3, share = 0.4)
  expect_identical(describe_reproducibility(stability), "Clusters 1 and 3 often join.")
})
