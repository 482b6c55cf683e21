# Saves small results in the current format, for the test that later releases still open them.
library(acdcselect)

clusters <- simulate_skew_normal(90, k = 2, dimension = 6, seed = 1)
counts <- simulate_signatures(30, matrix(c(9, 1, 1, 1, 5, 5, 1, 9, 1, 9, 1, 1), 2), seed = 1)$x
lines <- data.frame(dose = clusters$x[, 1] / 9, y = clusters$x[, 2])

saved_case <- function(x, model, fields = "classification") {
  fit <- acdc_select(x, k = 1:3, model = model, seed = 1)
  list(fit = fit, newdata = x[1:5, ], predicted = predict(fit, x[1:5, ]), fields = fields)
}
cases <- list(
  gaussian = saved_case(clusters$x, model_gaussian()),
  poisson = saved_case(counts %/% 50, model_poisson()),
  graph = saved_case(clusters$x, model_graph()),
  partitions = saved_case(
    clusters$x,
    model_partitions(list(rep(1, 90), clusters$labels, 1:90 %% 3))
  ),
  regression = saved_case(lines, model_regression(y ~ dose)),
  nmf = saved_case(counts, model_nmf(), c("scores", "components")),
  unmixing = saved_case(counts, model_factor(), c("scores", "components")),
  analysis = saved_case(clusters$x, model_factor(FALSE), c("scores", "components"))
)

path <- sprintf("tests/testthat/fixtures/format-%d.rds", cases$gaussian$fit$format_version)
if (file.exists(path)) {
  stop(path, " exists, and a released fixture must not change.")
}
saveRDS(
  list(cases = cases, calibration = acdc_calibrate(cases$gaussian$fit, clusters$labels)),
  path,
  compress = "xz"
)
