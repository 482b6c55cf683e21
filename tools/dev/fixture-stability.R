# Saves results of `acdc_stability()`, for the test that later releases still show them. Run it with
# the release installed, after fixture.R.
library(acdcselect)

path <- sprintf("tests/testthat/fixtures/release-%s/stability.rds", packageVersion("acdcselect"))
if (file.exists(path)) {
  stop(path, " exists, and a released fixture must not change.")
}
counts <- simulate_signatures(40, 2, seed = 1)$x
saved <- list(
  clusters = acdc_stability(faithful, k = 1:3, times = 4, seed = 1),
  factors = acdc_stability(counts, k = 1:3, model = model_nmf(), times = 4, seed = 1)
)
saveRDS(saved, path, compress = "xz")
