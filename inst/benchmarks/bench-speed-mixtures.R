# The whole selection beside mclust's sweep, on each GvHD sample.
source("common.R")
suppressPackageStartupMessages(library(mclust))

set.seed(1)
rows <- vapply(
  1:12,
  function(i) {
    x <- read_gvhd(i)$x
    ours <- function() acdc_select(x, k = 1:8, model = model_gaussian("full"), seed = 1)
    peer_time <- system.time(peer <- Mclust(x, G = 1:8, modelNames = "VVV", verbose = FALSE))[[
      "elapsed"
    ]]
    fitted <- ours()$candidates
    # mclust gives no likelihood where a component collapses.
    gain <- (fitted$loglik - (peer$BIC[, 1] + fitted$df * log(nrow(x))) / 2) / nrow(x)
    our_time <- seconds(ours)
    default_time <- seconds(function() acdc_select(x, seed = 1))
    c(
      sample = i,
      default = default_time,
      default_ratio = peer_time / default_time,
      ours = our_time,
      mclust = peer_time,
      ratio = peer_time / our_time,
      mclust_fits = sum(!is.na(gain)),
      least_gain = min(gain, na.rm = TRUE),
      mean_gain = mean(gain, na.rm = TRUE)
    )
  },
  numeric(9)
)
report("Seconds, and our gain in log-likelihood per row", t(rows))
cat("Median ratios:", round(apply(rows[c("default_ratio", "ratio"), ], 1, stats::median), 1), "\n")
