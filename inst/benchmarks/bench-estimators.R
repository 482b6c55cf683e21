# The KL estimators against a closed form.
source("common.R")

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
