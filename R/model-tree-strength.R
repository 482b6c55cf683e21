# A split's strength: the gap, in standard deviations (SD), between two equal normal clusters that
# would be as well separated. The tree and rho hold it in nats.

# The KL divergence of two equal unit normals, `gap` apart, from the nearest normal.
gap_to_nats <- function(gap) {
  step <- 0.05
  z <- seq(-8, 8, by = step)
  # Minus the log posterior of a point's own normal, whose mean is integrated over `z`.
  log_loss <- log1p(exp(-gap * outer(gap / 2, z, "+")))
  log1p(gap^2 / 4) / 2 - log(2) + drop(log_loss %*% stats::dnorm(z)) * step
}

# Past this gap the two normals do not overlap, and the inverse has a closed form.
widest_overlap <- 16

# The gaps below `widest` at which the increasing function `f` takes these `values`, by bisection.
gap_at <- function(f, values, widest) {
  gap <- numeric(length(values))
  for (halvings in 1:40) {
    further <- gap + widest / 2^halvings
    gap <- ifelse(f(further) < values, further, gap)
  }
  gap
}

# Converts the tree's score to nats, through the gap of two normals that would have that score.
score_to_nats <- function(score, tuning) {
  score_of_gap <- function(gap) {
    radius <- gap / tuning$valley_windows
    mass <- function(at) stats::pnorm(at + radius) - stats::pnorm(at - radius)
    valley <- 2 * mass(-gap / 2) / (mass(0) + mass(-gap))
    gap / 2 * pmax(valley, tuning$deepest_valley)^-tuning$valley_power
  }
  pmax(gap_to_nats(gap_at(score_of_gap, score, 4 * score + 1)), 0)
}

nats_to_gap <- function(nats) {
  gap <- gap_at(gap_to_nats, nats, widest_overlap)
  wide <- nats > gap_to_nats(widest_overlap)
  ifelse(wide, 4 * exp(nats) * sqrt(1 - exp(-2 * nats) / 4), gap * (nats > 0))
}

# Each merge's height, raised to the greatest below it, as in the tree's cuts.
raised_heights <- function(merges) {
  call_rust(rust_tree_heights, merges)
}

# In nats, strongest first, so that the Kth turns K clusters into K + 1. A split needs rows on both
# sides.
split_heights <- function(tree) {
  heights <- raised_heights(tree$merges)
  sizes <- leaf_sizes(tree)
  for (i in seq_along(heights)) {
    sides <- c(tree$merges$kept[i], tree$merges$absorbed[i])
    heights[i] <- if (all(sizes[sides] > 0)) heights[i] else NA
    sizes[sides] <- sum(sizes[sides])
  }
  sort(heights, decreasing = TRUE)
}

# A large rho stands for an astronomical gap, so text and plots stop here.
widest_shown <- 1e6

# Such as "4.2 SD".
describe_gap <- function(nats, unit = "SD") {
  gap <- nats_to_gap(nats)
  shown <- if (gap < 1000) short_number(gap) else big_number(signif(min(gap, widest_shown), 3))
  paste0(if (gap > widest_shown) "over ", shown, " ", unit)
}
