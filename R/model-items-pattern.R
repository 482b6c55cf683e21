# The strongest pattern that a factor analysis leaves in the correlations. Its variance is counted
# in items: at 1, it explains as much as one standardised item holds.

# What every candidate is judged by: the `correlation`, its effective number of `rows`, the variance
# of the `first` factor, and that up to which a pattern is `slight`.
summarise_items <- function(data, model, run) {
  items <- item_correlation(as_answered(data), data$moments, model, run)
  items$rows <- effective_rows(data)
  one <- analyse_correlation(items$correlation, 1, model, run)[[1]]$parameters
  items$first <- sum(one$loadings^2)
  second <- if (!is.null(one)) leftover_pattern(items, one$loadings, one$uniquenesses)$variance
  items$slight <- slight_for_items(items$first, second %||% 0)
  items
}

# Copies are no evidence, and a correlation has only the rows that answered both items.
effective_rows <- function(data) {
  rows <- nrow(data$x)
  distinct <- if (is.matrix(data$x)) length(unique(originals_of(data$x))) else rows
  if (is.null(data$unanswered)) {
    return(distinct)
  }
  distinct / mean(rows / pmax(crossprod(!data$unanswered), 1))
}

# The leading `axis` of the correlations, after each item is scaled by its noise and the factors are
# projected out. Its `eigenvalue` would be 1 but for chance, and its `variance` is the excess over
# chance. `unit` converts a variance relative to the noise into one in items.
leftover_pattern <- function(items, loadings, uniquenesses) {
  factors <- qr(loadings / sqrt(uniquenesses))
  scaled <- items$correlation / tcrossprod(sqrt(uniquenesses))
  left <- qr.resid(factors, t(qr.resid(factors, scaled)))
  expected <- 1 - rowSums(qr.Q(factors)[, seq_len(factors$rank), drop = FALSE]^2)
  # Only a fit from elsewhere leaves an item with more or less noise than expected.
  excess <- ifelse(pmin(expected, diag(left)) > 1e-12, diag(left) / expected, 1)
  left <- left / tcrossprod(sqrt(excess))
  axis <- call_rust(rust_leading_eigenvector, left)
  # The degrees of freedom of the columns and of the rows.
  free <- c(nrow(left), items$rows - 1) - factors$rank
  pattern <- list(
    axis = axis,
    eigenvalue = if (free[1] > 1 && free[2] > 0) sum(axis * (left %*% axis)) else 0,
    unit = max(sum(axis^2 * uniquenesses * excess), .Machine$double.eps),
    # The variance at which it would give its items as much as the factors do.
    rival = sum(axis^2 * pmax(1 - uniquenesses * excess, 0)) *
      sum(axis^2 * uniquenesses) /
      max(sum(axis^4 * uniquenesses), .Machine$double.eps),
    aspect = max(free[1], 1) / max(free[2], 1)
  )
  c(pattern, variance = pattern$unit * spike_behind(pattern$eigenvalue, pattern$aspect))
}

# The largest sample eigenvalue, if one direction has a `spike` of variance beyond the noise's. A
# weak spike gives the edge of the Marchenko-Pastur law. `aspect` is columns over rows.
spiked_eigenvalue <- function(spike, aspect) {
  spike <- max(spike, sqrt(aspect))
  (1 + spike) * (1 + aspect / spike)
}

# The inverse, or 0 for an eigenvalue within sampling error of that edge.
spike_behind <- function(eigenvalue, aspect) {
  if (eigenvalue <= pattern_tolerance[["signed"]] * spiked_eigenvalue(0, aspect)) {
    return(0)
  }
  half <- (eigenvalue - 1 - aspect) / 2
  half + sqrt(half^2 - aspect)
}

# Adds to each fit its `pattern`: the `variance`, the most that is `slight`, the least that could
# be told from `noise`, and each factor's `misfit`.
with_patterns <- function(fits, data, model, run) {
  items <- data$items
  varying <- data$moments$scale > 0
  lapply(fits, function(fit) {
    loadings <- fit$parameters$loadings[varying, , drop = FALSE]
    noise <- fit$uniquenesses %||% data$noise %||% rep(1, length(varying))
    found <- leftover_pattern(items, loadings, noise[varying])
    slight <- slight_in_own_items(items$slight, found$rival)
    allowed <- spiked_eigenvalue(slight / found$unit, found$aspect)
    parts <- sweep(loadings^2, 2, colSums(fit$parameters$scores^2), "*")
    fit$pattern <- list(
      variance = found$variance,
      slight = slight,
      noise = found$unit * sqrt(found$aspect),
      misfit = variance_nats(found$eigenvalue / allowed) * presence_in_factors(found$axis, parts)
    )
    fit
  })
}

# How strongly a pattern shows in each factor's items, relative to all items. `parts` is the
# variance that each factor gives each item.
presence_in_factors <- function(axis, parts) {
  shares <- parts / pmax(rowSums(parts), .Machine$double.xmin)
  drop(crossprod(shares, axis^2)) * sum(shares) / pmax(colSums(shares), .Machine$double.xmin)
}
