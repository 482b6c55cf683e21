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
    all_time <- seconds(function() acdc_select(x, model = model_nmf(), seed = 1))
    c(
      brunet = peer_time,
      plain_k_8 = one_time,
      times_faster = peer_time / one_time,
      loglik_gain = c(logLik(one())) - sum(stats::dpois(counts, fitted(peer), log = TRUE)),
      default = all_time,
      default_times_faster = peer_time / all_time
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

# RcppML minimises the squared error, and we the Poisson deviance, so that error favours it.
counts <- sparse_programs(20000, 2000, seed = 1)
# It looks for the Matrix package on the search path.
library(Matrix)
by_gene <- Matrix::t(counts$x)
sweep <- function() suppressMessages(acdc_select(counts$x, 1:10, model_nmf(), seed = 1))
fit <- sweep()
judge <- function(loadings, scale, scores) {
  cosines <- crossprod(loadings, t(counts$programs)) /
    outer(sqrt(colSums(loadings^2)), sqrt(rowSums(counts$programs^2)))
  c(
    error = sqrt(RcppML::mse(by_gene, loadings, scale, scores)),
    worst_cosine = min(apply(cosines, 2, max))
  )
}
peer_sweep <- function(tolerance) {
  one <- function(k) {
    RcppML::nmf(by_gene, k, tol = tolerance, maxit = 1000, verbose = FALSE, seed = 1)
  }
  time <- system.time(fits <- lapply(1:10, one))
  c(
    seconds = time[["elapsed"]],
    cores = time[["user.self"]] / time[["elapsed"]],
    judge(fits[[6]]$w, fits[[6]]$d, fits[[6]]$h)
  )
}
# The machine's speed drifts, so the two take turns.
ours <- function() {
  c(
    seconds = system.time(sweep())[["elapsed"]],
    cores = 2,
    judge(t(fit$components), rep(1, fit$k), t(fit$scores))
  )
}
turns <- replicate(5, rbind(acdcselect = ours(), "RcppML, default tolerance" = peer_sweep(1e-4)))
report(
  paste("Sparse counts, K = 1 to 10, with the error at K = 6. We chose", fit$k),
  rbind(apply(turns, 1:2, stats::median), "RcppML, tolerance 1e-5" = peer_sweep(1e-5)),
  5
)
cat("RcppML's time over ours, in each turn:", round(turns[2, 1, ] / turns[1, 1, ], 2), "\n")
