# The tree's score, as `?acdc_tree` defines it, with that page's constants.

plain_places <- function(a, b) {
  groups <- list(a, b)
  d <- ncol(a)
  n <- c(nrow(a), nrow(b))
  trust <- prop.table(n / (n + 2 * d))
  covariance <- function(g) trust[g] * stats::cov.wt(groups[[g]], method = "ML")$cov
  pooled <- covariance(1) + covariance(2)
  s <- (2 * d / (2 * d + sum(n)))^2
  inverse <- solve((1 - s) * pooled + s * mean(diag(pooled)) * diag(d))
  w <- inverse %*% (colMeans(b) - colMeans(a))
  lapply(1:2, function(g) {
    centre <- colMeans(groups[[g]])
    e <- sweep(groups[[g]], 2, centre)
    h <- if (n[g] > 30 * d) d else rowSums(e %*% inverse * e)
    pulled <- drop(e %*% w) + c(1, -1)[g] * h / (n[g] - 1)
    sum(w * centre) + n[g] / (n[g] - 1) * pulled / (1 - (1 - s) * trust[g] * h / n[g])
  })
}

plain_factor <- function(valley) max(valley, 0.05)^-0.35

plain_score <- function(a, b) {
  places <- plain_places(a, b)
  m <- vapply(places, stats::median, 1)
  spreads <- vapply(places, function(z) diff(stats::quantile(z, c(0.16, 0.84))) / 2, 1)
  gap <- diff(m) / sum(spreads)
  count <- function(u) 1 + sum(abs(unlist(places) - m[1] - u * diff(m)) < diff(m) / 6)
  ratio <- function(u) {
    bump <- ((1 - u) / sqrt(count(0)) + u / sqrt(count(1)))^-2
    count(u) / bump * exp(0.8 * sqrt(1 / count(u) + 1 / bump))
  }
  valley <- min(1, vapply(2:8 / 10, ratio, 1))
  doubt <- 1 + (if (ncol(a) == 1) 5 else 1.75 * sqrt(min(ncol(a), 64))) / min(nrow(a), nrow(b))
  score <- max(0, min(gap, 1.9 / sqrt(valley))) * plain_factor(valley) / doubt
  if (score > 1.9 && is_plain_tail(places[order(-lengths(places))])) 1.9 else score
}

# Whether the second, smaller group could be the tail of the first.
is_plain_tail <- function(places) {
  m <- vapply(places, stats::median, 1)
  out <- sign(diff(m)) * (places[[1]] - m[1]) / diff(stats::quantile(places[[1]], c(0.16, 0.84)))
  if (!isTRUE(1 / mean(log(out[out > 1])) < 4)) {
    return(FALSE)
  }
  u <- (unlist(places) - m[1]) / diff(m)
  u <- u[u > 0.3]
  expected <- -diff((0.3 / c(0.8, 1.25))^(1 / mean(log(u / 0.3))))
  found <- sum(u >= 0.8 & u < 1.25)
  likelihoods <- stats::dbinom(
    found,
    length(u),
    c(expected, max(expected, found / length(u))),
    TRUE
  )
  diff(likelihoods) < 4 * log(length(places[[1]]) / length(places[[2]]) / 25)
}

plain_nats <- function(score) {
  density <- function(z, a) (stats::dnorm(z, -a) + stats::dnorm(z, a)) / 2
  mass <- function(at, a) stats::integrate(density, at - a / 3, at + a / 3, a = a)$value
  excess <- function(a) a * plain_factor(mass(0, a) / mass(a, a)) - score
  a <- stats::uniroot(excess, c(1e-6, 2 * score), tol = 1e-10)$root
  log_ratio <- function(z) log(density(z, a)) - stats::dnorm(z, 0, sqrt(1 + a^2), log = TRUE)
  stats::integrate(function(z) stats::dnorm(z, a) * log_ratio(z), a - 9, a + 9)$value
}
