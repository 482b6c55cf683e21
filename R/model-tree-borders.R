# Rates rows near the border of two clusters. Each cluster's Gaussian is fitted to rows that were
# cut off at the border, so its odds are too sure there, and more so if the cluster is skewed.

# The power of those odds at which all doubt, with the chance that a row `stays`, adds up to the
# errors that the density of rows on the borders implies. At most 1.
odds_power <- function(result, stays) {
  tree <- result$data$tree
  fit <- chosen_fit(result)
  rows <- spaced_rows(length(tree$leaves), tree_tuning$pilot_rows)
  x <- some_aligned_rows(result$data, rows)
  chances <- assign_by_tree(tree$classifier, fit$clusters, x, probabilities = TRUE)
  labels <- max.col(chances, "first")
  own <- cbind(seq_along(labels), labels)
  near <- chances[own] < 1
  rivals <- max.col(replace(chances, own, 0), "first")
  counts <- count_pairs(labels[near], rivals[near], fit$k, fit$k)
  pairs <- which(counts + t(counts) > 0 & upper.tri(counts), arr.ind = TRUE)
  members <- split(as.data.frame(x %*% tree$classifier$map), factor(labels, seq_len(fit$k)))
  members <- lapply(members, as.matrix)
  errors <- sum(unlist(Map(rows_on_border, members[pairs[, 1]], members[pairs[, 2]])))
  excess <- function(power) {
    sum(1 - pmin(with_odds_power(chances[own], power), stays[rows])) - errors
  }
  if (excess(1) >= 0) {
    return(1)
  }
  if (excess(least_odds_power) <= 0) {
    least_odds_power
  } else {
    stats::uniroot(excess, c(least_odds_power, 1))$root
  }
}

# How many rows of two clusters lie in a narrow band around their border, on the line through their
# means. None if the border is bent, since the line then mixes rows that are far apart.
rows_on_border <- function(low, high) {
  if (min(nrow(low), nrow(high)) < least_part_rows) {
    return(0)
  }
  axis <- colMeans(high) - colMeans(low)
  places <- list(drop(low %*% axis), drop(high %*% axis))
  all <- unlist(places)
  border <- mean(sort(all, partial = nrow(low) + 0:1)[nrow(low) + 0:1])
  is_bent <- sum(places[[1]] > border) > bent_share * min(lengths(places))
  spread <- mean(vapply(places, stats::sd, numeric(1)))
  # A tail that points at the border reaches further across it.
  skew <- min(max(upper_tail(places[[1]]), upper_tail(-places[[2]]), 1, na.rm = TRUE), 2)
  gap <- mean(places[[2]]) - mean(places[[1]])
  if (is_bent || gap <= 0) {
    0
  } else {
    sum(abs(all - border) < border_band * skew^border_skew_power * spread^2 / gap)
  }
}

# How many times longer the upper tail is than the lower, from the median to the outer deciles.
upper_tail <- function(values) {
  steps <- diff(stats::quantile(values, c(0.1, 0.5, 0.9), names = FALSE))
  steps[2] / steps[1]
}

# Raises the odds of each `probability` over a half to the `power`.
with_odds_power <- function(probability, power) {
  pmin(probability, stats::plogis(power * stats::qlogis(pmin(probability, 1))))
}
