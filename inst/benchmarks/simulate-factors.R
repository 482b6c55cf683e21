# Questionnaires and scenes with a known K, and the misfit that real ones have.

# `kind` is "clean"; "worded", with wording, facets, near-twin items and minor factors; "uneven",
# the same with scales of unequal length; or "binary", right-or-wrong items of any difficulty.
questionnaire <- function(kind, seed) {
  withr::local_seed(seed)
  k <- sample(c(1, 1, 2, 2, 3, 3, 4, 5, 6, 8, 12), 1)
  lengths <- c(if (k > 1 && kind != "binary") 3:5, 6, 8, 10, if (k < 8) 14)
  scale <- rep(seq_len(k), sample(lengths, if (kind == "uneven") k else 1, TRUE) + numeric(k))
  d <- length(scale)
  loadings <- diag(k)[scale, , drop = FALSE] *
    (stats::runif(1, 0.5, 0.72) + stats::runif(d, -0.12, 0.12))
  general <- sqrt(sample(c(0, 0.2, 0.35, 0.5), 1)) * stats::runif(k, 0.75, 1.2)
  minor <- matrix(0, d, 0)
  if (kind %in% c("worded", "uneven")) {
    loadings <- loadings + (loadings == 0) * stats::rnorm(d * k, sd = 0.12 / sqrt(k))
    minor <- minor_factors(scale)
  }
  common <- loadings %*% `diag<-`(tcrossprod(general), 1) %*% t(loadings) + tcrossprod(minor)
  n <- sample(c(300, 600, 2000, 10000), 1)
  latent <- matrix(stats::rnorm(n * d), n) %*% chol(common + diag(pmax(1 - diag(common), 0.12)))
  difficulty <- if (kind == "binary") stats::runif(d, -1.5, 1.5) else stats::rnorm(d, sd = 0.6)
  thresholds <- if (kind == "binary") 0 else stats::qnorm(1:4 / 5)
  list(x = matrix(findInterval(sweep(scale(latent), 2, difficulty), thresholds), n), truth = k)
}

minor_factors <- function(scale) {
  d <- length(scale)
  shared_by <- function(items) (seq_len(d) %in% items) * stats::runif(1, 0.1, 0.45)
  within_scale <- function(items) {
    facets <- if (length(items) >= 8) {
      split(sample(items), seq_along(items) %% (length(items) %/% 4))
    }
    vapply(c(facets, if (length(items) > 3) list(sample(items, 2))), shared_by, numeric(d))
  }
  wording <- ifelse(stats::runif(d) < 0.35, 1, -0.5) * stats::runif(1, 0.1, 0.3)
  slight <- matrix(stats::rnorm(50 * d), d) %*% diag(0.9^(0:49))
  within <- do.call(cbind, lapply(split(seq_len(d), scale), within_scale))
  cbind(wording, within, 0.22 * slight / sqrt(rowSums(slight^2)))
}

# Two to seven smooth spectra, each of which differs by about `variation` from pixel to pixel, under
# uneven light, with some multiple scattering. For even seeds, one is in under 4% of the pixels.
scene <- function(variation, seed, n = 2500, bands = 80) {
  withr::local_seed(seed)
  k <- sample(2:7, 1)
  gaps <- as.matrix(stats::dist(seq(0, 1, length.out = bands)))
  kernel <- chol(exp(-gaps^2 / 0.08) + 0.02 * exp(-gaps / 0.1))
  curves <- function(count) matrix(stats::rnorm(count * bands), count) %*% kernel
  spectra <- exp(stats::runif(1, 0.35, 0.6) * curves(k) + stats::rnorm(k, sd = 0.4))
  shares <- matrix(stats::rgamma(n * k, sample(c(0.15, 0.4, 1), 1)), n) + 1e-9
  if (seed %% 2 == 0 && k > 2) {
    shares[, k] <- (stats::runif(n) < stats::runif(1, 0.01, 0.04)) *
      rowSums(shares) *
      stats::rexp(n, 0.5)
  }
  x <- 0
  for (material in seq_len(k)) {
    modes <- 0.55^(0:5) * curves(6)
    modes <- modes * variation * stats::runif(1, 0.6, 1.4) / sqrt(mean(colSums(modes^2)))
    varied <- exp(matrix(stats::rnorm(6 * n), n) %*% modes)
    x <- x + outer(shares[, material] / rowSums(shares), spectra[material, ]) * varied
  }
  x <- (x + sample(c(0, 0.1), 1) * x^2 / max(x)) * stats::rlnorm(n, sdlog = 0.15)
  noise <- sqrt(mean(x^2)) * stats::runif(1, 0.003, 0.02) * stats::rlnorm(bands, sdlog = 0.5)
  list(x = pmax(x + stats::rnorm(n * bands, sd = rep(noise, each = n)), 0), truth = k)
}
