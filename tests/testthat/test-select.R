test_that("three clear clusters are found", {
  expect_identical(fit_x$k, 3L)
  expect_gt(metric_ari(three$labels, fit_x$classification), 0.99)
  expect_type(fit_x$classification, "integer")
})

test_that("bad candidates are an error that names the value", {
  for (k in list(0, 2.5, NA, -1, "3", 201)) {
    expect_error(acdc_select(x, k = k), paste0("`k`.*", k), class = "acdc_error_argument")
  }
  expect_error(
    acdc_select(x[rep(1:4, 10), ], k = 1:5),
    "5.*4 distinct",
    class = "acdc_error_argument"
  )
})

test_that("the default candidates shrink to fit small data", {
  expect_identical(choose_quietly(x[1:17, ], model = model_gaussian())$candidates$k, 1:3)
  expect_identical(heard(choose_quietly(x[1:2, ]))$result$k, 1L)
})

test_that("any set of candidates works, and the result, print and plot agree", {
  for (case in list(list(c(7, 3, 5, 3), 3L), list(4, 4L), list(1, 1L))) {
    fit <- acdc_select(x, k = case[[1]], seed = 1)
    expect_identical(c(fit$k, max(fit$classification)), rep(case[[2]], 2))
    expect_output(print(fit), paste("K =", case[[2]]))
    expect_match(drawn_text(autoplot(fit)), paste("K =", case[[2]], "cluster"), all = FALSE)
  }
})

test_that("too narrow a range draws a warning", {
  angle <- 1:6 * pi / 3
  for (centres in list(expand.grid(0:2, 0:1), cbind(1:6, 0), cbind(cos(angle), sin(angle)))) {
    six <- simulate_skew_normal(
      900,
      location = 10 * as.matrix(centres),
      scale = 1,
      shape = 0,
      weights = rep(1, 6),
      seed = 1
    )
    expect_warning(acdc_select(six$x, k = 1:3, seed = 1), "Widen", class = "acdc_warning_range")
    expect_identical(expect_silent(acdc_select(six$x, seed = 1))$k, 6L)
  }
})

test_that("each argument is checked, and a misspelt one is not swallowed", {
  expect_error(acdc_select(x, lamda = 1), "lamda.*spelling", class = "acdc_error_argument")
  bad <- list(
    model = "full",
    discrepancy = "kl",
    rho = -1,
    min_width = NA,
    lambda = 1:2,
    weighted = 1,
    seed = 1.5,
    threads = 0,
    trust_largest = NULL
  )
  for (name in names(bad)) {
    expect_error(do.call(acdc_select, c(list(x), bad[name])), name, class = "acdc_error_argument")
  }
})

test_that("the paper's five scenarios have two clusters", {
  for (scenario in benchmark_tools$paper_scenarios(2000, seed = 1)) {
    expect_identical(acdc_select(scenario$x, k = 1:5, seed = 1)$k, 2L)
  }
})

test_that("one cluster, Gaussian or skewed, gives K = 1", {
  for (dimension in c(1, 2, 20)) {
    for (shape in c(0, 8)) {
      one <- simulate_skew_normal(800, 1, dimension, shape = shape, seed = dimension)
      expect_identical(acdc_select(one$x, k = 1:5, seed = 1)$k, 1L)
    }
  }
})

test_that("K does not grow with the data, and every row is labelled", {
  for (n in c(1000, 100000)) {
    skewed <- simulate_skew_normal(
      n,
      location = rbind(c(0, 0), c(7, 0), c(3, 7)),
      scale = 1,
      shape = 6,
      weights = 3:5,
      seed = 2
    )
    fit <- acdc_select(skewed$x, k = 1:6, seed = 1)
    expect_identical(fit$k, 3L)
    expect_gt(metric_ari(skewed$labels, fit$classification), 0.99)
  }
  mixture <- acdc_select(skewed$x, k = 1:6, model = model_gaussian(), seed = 1)
  expect_identical(mixture$k, 3L)
  expect_output(print(mixture), "Sampling")
})

test_that("the GvHD samples are clustered as they were gated", {
  scores <- vapply(
    1:12,
    function(i) {
      sample <- shared_data("read_gvhd", i)
      metric_f_measure(sample$labels, acdc_select(sample$x, seed = 1)$classification)
    },
    numeric(1)
  )
  expect_gte(mean(scores), 0.9)
})

test_that("settings that do not go together are said plainly", {
  expect_snapshot(cran = TRUE, {
    signals(acdc_select(x[1:30, ], k = 40))
    signals(acdc_select(x, model = model_nmf(), discrepancy = discrepancy_mmd()))
    signals(update(fit_x, k = 2, rho = 1))
    signals(update(gaussian_x, level = "fine"))
    signals(update(fit_x, split = 1, merge = 1:2))
    signals(autoplot(fit_x, components = 1))
    signals(acdc_calibrate(list(fit_x, fit_x), 3))
    signals(predict(fit_x, x[1:2, ] + 100))
  })
})
