# Factorisations beside the NMF and RcppML packages.
source("common.R")
suppressPackageStartupMessages(library(NMF))

rows <- vapply(
  signature_sets,
  function(name) {
    counts <- as.matrix(read_signatures(name)[-1])
    x <- t(counts)
    peer_time <- system.time(peer <- nmf(counts, 8, method = "brunet", seed = 1))[["elapsed"]]
    one <- function() acdc_select(x, k = 8, model = model_nmf(robust = FALSE), seed = 1)
    one_time <- seconds(one)
    all_time <- seconds(function() acdc_select(x, k = 1:15, model = model_nmf(), seed = 1))
    c(
      brunet = peer_time,
      plain_k_8 = one_time,
      times_faster = peer_time / one_time,
      loglik_gain = c(logLik(one())) - sum(stats::dpois(counts, fitted(peer), log = TRUE)),
      k_1_to_15 = all_time,
      sweep_times_faster = peer_time / all_time
    )
  },
  numeric(6)
)
report("Poisson NMF, in seconds", t(rows), 2)

set.seed(1)
peaks <- function() {
  colSums(stats::runif(3) * t(outer(1:162, stats::runif(3, 1, 162), stats::dnorm, sd = 20)))
}
x <- matrix(stats::rgamma(95000 * 5, 0.5), ncol = 5) %*% (100 * t(replicate(5, peaks())) + 0.2)
x <- pmax(x + stats::rnorm(length(x), sd = 0.05), 0)
error <- function(fitted) sqrt(mean((x - fitted)^2))
ours <- function() acdc_select(x, k = 5, model = model_factor(), seed = 1)
by_pixel <- t(x)
RcppML::setRcppMLthreads(2)
peer <- function(tolerance) {
  time <- system.time(
    fit <- RcppML::nmf(by_pixel, 5, tol = tolerance, maxit = 1000, verbose = FALSE, seed = 1)
  )
  c(seconds = time[["elapsed"]], error = error(t(fit$w %*% (fit$d * fit$h))))
}
fit <- ours()
report(
  "Gaussian factors, 95,000 by 162",
  rbind(
    acdcselect = c(seconds = seconds(ours), error = error(fit$scores %*% fit$components)),
    "RcppML, default tolerance" = peer(1e-4),
    "RcppML, tolerance 1e-6" = peer(1e-6)
  ),
  5
)
