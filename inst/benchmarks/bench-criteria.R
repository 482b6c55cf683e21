# Calibration, the other criteria, stability, and the KL estimators.
source("common.R")

samples <- lapply(1:12, read_gvhd)
gates <- lapply(samples, `[[`, "labels")
calibrated <- function(seed, criteria) {
  fits <- lapply(samples, function(sample) {
    acdc_select(sample$x, model = model_gaussian("full"), seed = seed)
  })
  calibration <- acdc_calibrate(fits[1:6], gates[1:6])
  scores <- mapply(
    function(fit, truth) {
      choices <- acdc_compare(update(fit, rho = calibration), criteria, seed = 1)
      score <- function(k) metric_f_measure(truth, update(fit, k = k)$classification)
      stats::setNames(vapply(choices$k, score, 1), choices$criterion)
    },
    fits[7:12],
    gates[7:12]
  )
  scores <- rbind(scores)
  cbind(`colnames<-`(scores, 7:12), mean = rowMeans(scores), rho = calibration$rho)
}
report("GvHD, calibrated on samples 1 to 6", calibrated(1, c("elbow", "gap", "silhouette", "bic")))
report("Other seeds", do.call(rbind, lapply(2:5, calibrated, character())))

deviations <- function(sets, k) {
  found <- sapply(sets, function(set) {
    fit <- acdc_select(set$x, k, model_gaussian(), seed = 1)
    choices <- acdc_compare(fit, references = 10, seed = 1)
    stats::setNames(choices$k - set$k, choices$criterion)
  })
  cbind(
    error = rowMeans(abs(found)),
    loss = rowMeans(found != 0),
    median = apply(found, 1, stats::median)
  )
}
report(
  "Low- then high-dimensional simulations",
  cbind(deviations(low_dimensional(), 1:10), deviations(high_dimensional(), 1:14)),
  2
)

top_share <- function(gap) {
  mean(vapply(
    1:5,
    function(seed) {
      corners <- gap * rbind(c(0, 0), c(1, 0), c(0.5, 0.87))
      set <- simulate_skew_normal(
        600,
        location = corners,
        scale = 1,
        shape = 0,
        weights = c(1, 1, 1),
        seed = seed
      )
      max(acdc_stability(set$x, k = 1:6, seed = 1)$frequencies$share)
    },
    1
  ))
}
report(
  "Share of the commonest K, by the gap between three clusters",
  rbind(sapply(stats::setNames(nm = c(2, 3, 3.5, 4, 5, 8)), top_share)),
  2
)

# P is N(1, Sigma) with weak correlations, and Q is N(0, I).
estimator_errors <- function(d, n = 5000) {
  sigma <- exp(-outer(1:d, 1:d, "-")^2 / 0.36)
  x <- matrix(stats::rnorm(n * d), n) %*% chol(sigma) + 1
  truth <- (d - c(determinant(sigma)$modulus)) / 2
  log_q <- rowSums(stats::dnorm(x, log = TRUE))
  standard <- model_custom(function(x, k) k, function(fit, x) list(x), "normal")
  abs(
    c(
      k1 = acdc_kl(x, log_q, 1, FALSE),
      k10 = acdc_kl(x, log_q, 10, FALSE),
      k1_corrected = acdc_kl(x, log_q, 1),
      k10_corrected = acdc_kl(x, log_q, 10),
      adaptive = acdc_kl(x, log_q, correct = FALSE),
      default = acdc_select(x, k = 1, model = standard)$discrepancies$discrepancy
    ) -
      truth
  )
}
set.seed(1)
report(
  "Mean absolute error of the KL estimators",
  t(sapply(stats::setNames(nm = c(4, 10, 25, 50)), function(d) {
    rowMeans(replicate(10, estimator_errors(d)))
  }))
)
