# Accuracy of the defaults on simulated mixtures and on flow cytometry.
source("common.R")

bic_k <- function(fit) {
  fitted <- fit$candidates
  fitted$k[which.min(fitted$df * log(length(fit$classification)) - 2 * fitted$loglik)]
}

errors <- function(sets, k = 1:10, ...) {
  found <- simplify2array(lapply(sets, function(set) {
    mixture <- acdc_select(set$x, k, model_gaussian(), seed = 1, ...)
    default <- acdc_select(set$x, seed = 1)
    c(default = default$k, gaussian = mixture$k, bic = bic_k(mixture)) - set$k
  }))
  c(sets = length(sets), right = rowSums(found == 0), error = rowMeans(abs(found)))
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

samples <- lapply(1:12, read_gvhd)
flow <- sapply(samples, function(sample) {
  fits <- side_by_side(1:5, function(seed) acdc_select(sample$x, seed = seed))
  score <- function(fit) metric_f_measure(sample$labels, fit$classification)
  mixture <- acdc_select(sample$x, model = model_gaussian(), seed = 1)
  choices <- acdc_compare(mixture, c("bic", "elbow", "silhouette"), seed = 1)
  k <- stats::setNames(c(choices$k, 2:6), c(choices$criterion, paste("always", 2:6)))
  c(
    gates = sample$k,
    k = fits[[1]]$k,
    default_seed = vapply(fits, score, numeric(1)),
    gaussian = vapply(k, function(k) score(update(mixture, k = k)), numeric(1))
  )
})
told <- python_peer("flowsom", lapply(samples, `[[`, "x"), flow["gates", ])
score_peer <- function(peer, sample) metric_f_measure(sample$labels, peer$labels)
flow <- rbind(flow, flowsom_told_k = if (!is.null(told)) mapply(score_peer, told, samples))
report("GvHD", cbind(`colnames<-`(flow, 1:12), mean = rowMeans(flow)))
