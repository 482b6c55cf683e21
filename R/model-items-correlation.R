# The correlations that a factor analysis fits.

# The correlations of the columns that vary, as standardised by `moments`. With missing values, each
# pair of columns uses the rows that have both.
correlation_of <- function(x, moments, run) {
  varying <- moments$scale > 0
  if (!any(varying)) {
    abort_acdc("constant", "Every row of `x` is the same, so there is nothing to factorise.")
  }
  if (is.matrix(x) && anyNA(x)) {
    x <- unname(x[, varying, drop = FALSE])
    spread <- observed_moments(x)$scale / moments$scale[varying]
    # Where an item is constant among the rows of a pair, they show no relation.
    pairwise <- suppressWarnings(stats::cor(x, use = "pairwise.complete.obs"))
    return(replace(pairwise, is.na(pairwise), 0) * tcrossprod(spread))
  }
  moments$scale[!varying] <- 1
  products <- run_rust(rust_correlation, x, moments$centre, moments$scale, run = run)
  products[varying, varying, drop = FALSE]
}

# Each column's `centre` and `scale`, from the values that are not missing.
observed_moments <- function(x) {
  centre <- unname(colMeans(x, na.rm = TRUE))
  spread <- function(j) sqrt(mean((x[, j] - centre[j])^2, na.rm = TRUE))
  list(centre = centre, scale = vapply(seq_len(ncol(x)), spread, numeric(1)))
}

# The `correlation` of items, and whether it was corrected for `coarse` answers.
item_correlation <- function(x, moments, model, run) {
  correlation <- correlation_of(x, moments, run)
  # A subsample's columns are not quite standardised by the moments of all rows.
  spread <- sqrt(pmax(diag(correlation), .Machine$double.eps))
  correlation <- `diag<-`(correlation / tcrossprod(spread), 1)
  if (!is.matrix(x) || !isTRUE(model$by_pattern)) {
    return(list(correlation = correlation, coarse = FALSE))
  }
  terms <- vapply(which(moments$scale > 0), function(j) hermite_terms(x[, j]), numeric(term_count))
  coarse <- terms[1, ] < 1
  if (sum(coarse) > 1) {
    correlation[coarse, coarse] <- linear_part(correlation[coarse, coarse], t(terms[, coarse]))
  }
  if (sum(coarse) > 1 || anyNA(x)) {
    correlation <- positive_definite(correlation)
  }
  list(correlation = correlation, coarse = sum(coarse) > 1)
}

# Terms of the Hermite expansion: enough for latent correlations up to about 0.9.
term_count <- 12

# An item with few values is taken to be a normal variable cut at thresholds. These are its
# coefficients on that variable's orthonormal Hermite polynomials. A continuous item has 1, 0, 0...
hermite_terms <- function(answers) {
  terms <- c(1, numeric(term_count - 1))
  answers <- answers[!is.na(answers)]
  values <- sort(unique(answers))
  if (length(values) > most_coarse_answers) {
    return(terms)
  }
  below <- cumsum(tabulate(match(answers, values))) / length(answers)
  thresholds <- stats::qnorm(below[-length(below)])
  steps <- diff(values) * stats::dnorm(thresholds) / sqrt(mean((answers - mean(answers))^2))
  polynomials <- list(0, 1)
  for (m in seq_len(term_count)) {
    terms[m] <- sum(steps * polynomials[[2]]) / sqrt(m)
    following <- (thresholds * polynomials[[2]] - sqrt(m - 1) * polynomials[[1]]) / sqrt(m)
    polynomials <- list(polynomials[[2]], following)
  }
  terms
}

# Two such items correlate as the sum over m of their m-th terms times r^m, where r is their latent
# (polychoric) correlation. The later terms make items of like difficulty correlate more, which
# passes for a factor. So r is found by bisection, and only the first term is kept.
linear_part <- function(correlation, terms) {
  latent <- 0 * correlation
  for (halving in 1:16) {
    implied <- 0
    for (m in rev(seq_len(term_count))) {
      implied <- (implied + tcrossprod(terms[, m])) * latent
    }
    latent <- latent + sign(correlation - implied) * 0.95 / 2^halving
  }
  `diag<-`(latent * tcrossprod(terms[, 1]), 1)
}

# Correlations that were found pair by pair need not be positive definite. If they are not, this
# raises their small eigenvalues.
positive_definite <- function(correlation, least = 1e-3) {
  if (!inherits(try(chol(correlation), silent = TRUE), "try-error")) {
    return(correlation)
  }
  axes <- eigen(correlation, symmetric = TRUE)
  stats::cov2cor(axes$vectors %*% (pmax(axes$values, least) * t(axes$vectors)))
}
