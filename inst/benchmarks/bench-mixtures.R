# Accuracy of the defaults on simulated mixtures and on flow cytometry.
source("common.R")

bic_k <- function(fit) {
  fitted <- fit$candidates
  fitted$k[which.min(fitted$df * log(length(fit$classification)) - 2 * fitted$loglik)]
}

errors <- function(sets, k = 1:10, ...) {
  found <- vapply(
    sets,
    function(set) {
      fit <- acdc_select(set$x, k = k, seed = 1, ...)
      c(fit$k, bic_k(fit)) - set$k
    },
    numeric(2)
  )
  c(
    sets = length(sets),
    right = sum(found[1, ] == 0),
    error = mean(abs(found[1, ])),
    bic_error = mean(abs(found[2, ]))
  )
}

scenarios <- unlist(Map(paper_scenarios, rep(c(1000, 10000), 5), 8000 + 1:10), recursive = FALSE)
wide <- simulate_design(
  expand.grid(replicate = 1:5, n = 10000, k = 3, dimension = 25, spread = 0.25),
  9000
)
report(
  "Simulations",
  rbind(
    "Five 1-D scenarios" = errors(scenarios),
    "Single clusters" = errors(single_clusters()),
    "Low-dimensional" = errors(low_dimensional()),
    "High-dimensional" = errors(high_dimensional(), k = 1:14),
    "D = 25, per-coordinate KL" = errors(wide, discrepancy = discrepancy_kl("marginal"))
  )
)

flow <- vapply(
  1:12,
  function(i) {
    sample <- read_gvhd(i)
    fits <- lapply(1:5, function(seed) acdc_select(sample$x, seed = seed))
    score <- function(fit) metric_f_measure(sample$labels, fit$classification)
    by_bic <- update(fits[[1]], k = bic_k(fits[[1]]))
    c(
      gates = sample$k,
      k = fits[[1]]$k,
      f_seed = vapply(fits, score, numeric(1)),
      f_bic = score(by_bic)
    )
  },
  numeric(8)
)
report("GvHD", cbind(`colnames<-`(flow, 1:12), mean = rowMeans(flow)))
