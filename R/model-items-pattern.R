# The strongest pattern that a factor analysis leaves in the correlations. Its variance is counted
# in items: at 1, it explains as much as one item holds.

# What every candidate is judged by: the `correlation`, the `rows` of evidence behind it, the
# variance of the `first` factor, and that up to which a pattern is `slight`.
describe_items <- function(data, model, run) {
  items <- item_correlation(as_answered(data), data$moments, model, run)
  items <- c(items, rows = evident_rows(data), takes_incomplete = may_keep_incomplete(model))
  one <- analyse_correlation(items$correlation, 1, model, run)[[1]]$parameters
  items$first <- sum(one$loadings^2)
  second <- if (!is.null(one)) leftover_pattern(items, one$loadings, one$uniquenesses)$variance
  items$slight <- slight_for_items(items$first, second %||% 0)
  items
}

# A subsample of the rows, and a result of an earlier release, have not been described.
items_of <- function(data, model, run) {
  data$items %||% describe_items(data, model, run)
}

# Copies are no evidence, and a correlation has only the rows that answered both items.
evident_rows <- function(data) {
  rows <- nrow(data$x)
  distinct <- if (is.matrix(data$x)) length(unique(originals_of(data$x))) else rows
  if (is.null(data$unanswered)) {
    distinct
  } else {
    distinct / mean(rows / pmax(crossprod(!data$unanswered), 1))
  }
}

# Each item is measured against its own noise, and anything along the factors is taken out. The
# `eigenvalue` would then be 1 but for chance. The pattern's `variance` is what is left of it once
# chance is allowed for, and `unit` turns a variance against the noise into one in items.
leftover_pattern <- function(items, loadings, uniquenesses) {
  factors <- qr(loadings / sqrt(uniquenesses))
  left <- qr.resid(
    factors,
    t(qr.resid(factors, items$correlation / tcrossprod(sqrt(uniquenesses))))
  )
  expected <- 1 - rowSums(qr.Q(factors)[, seq_len(factors$rank), drop = FALSE]^2)
  # Only a fit from elsewhere leaves an item with more or less noise than expected.
  excess <- ifelse(pmin(expected, diag(left)) > 1e-12, diag(left) / expected, 1)
  left <- left / tcrossprod(sqrt(excess))
  axis <- rust_value(rust_leading_eigenvector(left))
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

# The largest sample eigenvalue, if one direction has this much variance beyond the noise's. A weak
# spike is lost in the edge of the Marchenko-Pastur law. `aspect` is columns over rows.
spiked_eigenvalue <- function(spike, aspect) {
  spike <- max(spike, sqrt(aspect))
  (1 + spike) * (1 + aspect / spike)
}

# The inverse, or 0 within the scatter of that edge.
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
  items <- items_of(data, model, run)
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
