# Saves small results in the current format, with their answers, for the test that later releases
# still give the same. Run it with the release installed.
library(acdcselect)
helpers <- new.env()
sys.source("tests/testthat/helper-saved.R", helpers)

clusters <- simulate_skew_normal(120, k = 3, dimension = 8, seed = 1)
x <- clusters$x
counts <- simulate_signatures(30, matrix(c(9, 1, 1, 1, 5, 5, 1, 9, 1, 9, 1, 1), 2), seed = 1)$x
lines <- data.frame(dose = x[, 1] / 9, y = x[, 2])
labelings <- list(rep(1, 120), clusters$labels, 1:120 %% 4, c(1, 1, rep(2, 118)))
slices <- model_custom(
  function(x, k) stats::quantile(x[, 1], seq_len(k - 1) / k),
  function(fit, x) lapply(split(x[, 1], findInterval(x[, 1], fit)), scale),
  "normal",
  function(fit, x) findInterval(x[, 1], fit) + 1
)
pcs <- SeuratObject::Embeddings(SeuratObject::pbmc_small[["pca"]])

saved_case <- function(fit, x) {
  list(fit = fit, newdata = x[1:5, ], answers = helpers$answers_of(fit, x[1:5, ]))
}
fitted_case <- function(x, ...) {
  saved_case(suppressWarnings(acdc_select(x, k = 1:4, ..., seed = 1)), x)
}
cases <- list(
  default = fitted_case(x),
  piled = fitted_case(pmax(x[, 1:2], -3), model_gaussian("full", "drawn")),
  marginal = fitted_case(x, model_gaussian("shared"), discrepancy_kl("marginal")),
  sinkhorn = fitted_case(x[, 1:2], discrepancy = discrepancy_sinkhorn(debias = FALSE)),
  mmd = fitted_case(x[, 1:2], discrepancy = discrepancy_mmd(), lambda = 0.01),
  poisson = fitted_case(counts %/% 50, model_poisson()),
  graph = fitted_case(x, model_graph()),
  partitions = fitted_case(x, model_partitions(labelings)),
  narrow_partitions = fitted_case(x[, 1:2], model_partitions(labelings)),
  regression = fitted_case(lines, model_regression(y ~ dose)),
  nmf = fitted_case(counts, model_nmf()),
  unmixing = fitted_case(counts, model_factor()),
  own_noise = fitted_case(counts, model_factor(noise = "own")),
  analysis = fitted_case(x, model_factor(FALSE)),
  custom = fitted_case(x[, 1:2], slices),
  paper = fitted_case(x[, 1:2], preset = "paper"),
  paper_flow = fitted_case(x[, 1:2], model_gaussian("full"), preset = "paper"),
  paper_nmf = fitted_case(counts, model_nmf(), preset = "paper"),
  gaussian = fitted_case(x[, 1:2], model_gaussian()),
  whole_range = saved_case(acdc_select(iris[1:4], seed = 1), iris[1:4]),
  cells = saved_case(acdc_result(RunACDC(SeuratObject::pbmc_small, seed = 1)), pcs)
)
cases$samples <- saved_case(acdc_select(x + 5 * (1:120 %% 2), batch = 1:120 %% 2, seed = 1), x)
known <- `rownames<-`(simulate_signatures(1, signatures = 4, seed = 1)$components, LETTERS[1:4])
tumours <- simulate_signatures(8, known[2:3, ], seed = 2)$x
cases$exposures <- saved_case(acdc_select(tumours, model = model_nmf(reference = known)), tumours)
cases$fine <- saved_case(update(acdc_select(quakes, seed = 1), level = "fine"), quakes)
cases$merged <- fitted_case(x, model_partitions(clusters$labels + 3 * (1:120 %% 2), merge = TRUE))
cases$steered <- saved_case(update(cases$default$fit, split = 1, merge = c(2, 3)), x)

calibrated_cases <- c("default", "piled", "marginal", "graph", "paper_flow")
calibrated <- function(name) {
  calibration <- acdc_calibrate(cases[[name]]$fit, clusters$labels)
  applied <- suppressWarnings(update(cases[[name]]$fit, rho = calibration))
  list(calibration = calibration, answer = applied[c("k", "rho", "classification")])
}

stem <- sprintf("tests/testthat/fixtures/release-%s", cases$default$fit$package_version)
if (dir.exists(stem)) {
  stop(stem, " exists, and a released fixture must not change.")
}
dir.create(stem)
folder <- tempfile()
batch <- acdc_batch(helpers$saved_batch_sets(), folder = folder, seed = 1)
# The files' names are too long for a portable package.
archive <- file.path(normalizePath(stem), "batch.tar")
withr::with_dir(folder, utils::tar(archive, tar = "internal"))
saveRDS(
  list(
    cases = cases,
    calibrations = sapply(calibrated_cases, calibrated, simplify = FALSE),
    batch = batch
  ),
  file.path(stem, "results.rds"),
  compress = "xz"
)
