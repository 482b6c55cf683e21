# Aligns samples, so that a difference between them is no evidence for a cluster. Clusters are
# matched across samples, each sample's shift is subtracted from its rows, and the rows are
# clustered again. `?acdc_samples` gives the steps.
#
# Shifts are stored as a `table` of distinct vectors, and an index into it for each of the `rows`.

# Wraps any way to `cluster` the rows of a matrix. That is a function which returns each row's
# cluster (`labels`), its smaller piece of it (`leaves`), and a `classifier` whose `map` whitens the
# clusters. The new function also returns the `alignment`, unless there was no shift to remove.
#
# `untie` spreads tied values, since a shifted pile of them would pass for a cluster. Unless the
# samples are `as_is`, it refuses to join ones that each hold one type.
aligning <- function(cluster, samples, untie, seed, as_is = FALSE) {
  force(cluster)
  function(x) {
    found <- first <- cluster(x)
    if (is_mixed_by_chance(first$leaves, samples, seed)) {
      return(first)
    }
    aligned <- x <- untie(x)
    shifts <- no_shifts(x)
    # Each sample's overall shift goes first, since a wrong match hardly affects it. If there is
    # none, the samples are not shifted, and their differences are real.
    for (by_cluster in c(FALSE, TRUE)) {
      more <- find_shifts(aligned, as.integer(samples), found, by_cluster)
      if (is.null(more)) {
        break
      }
      shifts <- add_shifts(shifts, more)
      aligned <- shift_rows(x, shifts)
      found <- cluster(aligned)
      found$alignment <- new_alignment(shifts, first, found$classifier$map)
    }
    if (!is.null(found$alignment) && !as_is) {
      check_types_survive(list(before = first$labels, after = found$labels), samples)
    }
    found
  }
}

# The clustering from `before` the shifts is kept, to tell which fitted rows a new row lies among.
new_alignment <- function(shifts, before, map) {
  list(
    shifts = shifts,
    classifier = before$classifier,
    leaves = before$leaves,
    typical_shift = sqrt(mean(whitened_squares(shifts$table, map)[shifts$rows])),
    k_before = max(before$labels)
  )
}

take_aligned_rows <- function(alignment, rows) {
  if (!is.null(alignment)) {
    alignment$shifts$rows <- alignment$shifts$rows[rows]
    alignment$leaves <- alignment$leaves[rows]
  }
  alignment
}

# Whether the leaves hold the samples in shares that chance explains, by a permutation test.
is_mixed_by_chance <- function(leaves, samples, seed) {
  counts <- count_pairs(as_codes(leaves), as_codes(samples))
  if (min(dim(counts)) < 2) {
    return(TRUE)
  }
  draws <- mixing_permutations
  test <- with_seed(seed, stats::chisq.test(counts, simulate.p.value = TRUE, B = draws))
  # The least possible p-value is 1 / (draws + 1).
  test$p.value > 1.5 / (draws + 1)
}

no_shifts <- function(x) {
  list(table = matrix(0, 1, ncol(x)), rows = rep(1L, nrow(x)))
}

add_shifts <- function(one, other) {
  rows <- as_codes(one$rows + nrow(one$table) * (other$rows - 1))
  first <- match(seq_len(max(rows)), rows)
  part <- function(shifts) shifts$table[shifts$rows[first], , drop = FALSE]
  list(table = part(one) + part(other), rows = rows)
}

shift_rows <- function(x, shifts) {
  x - shifts$table[shifts$rows, , drop = FALSE]
}

# Each row's squared length after the tree's whitening `map`, where a cluster's SD is about 1.
whitened_squares <- function(x, map) {
  rowSums((x %*% map)^2)
}

# The rows as the tree saw them. `x` is NULL for the fitted rows, or comes from `with_shifts()`.
aligned_rows <- function(x, data) {
  shifts <- if (is.null(x)) data$alignment$shifts else attr(x, "shifts")
  if (is.null(shifts)) x %||% data$x else shift_rows(x %||% data$x, shifts)
}

# Some of the fitted rows, aligned, as the data for a tree of their own.
aligned_subset <- function(data, rows, run) {
  subset <- subset_data(data, rows)
  subset["samples"] <- list(NULL)
  shifts <- take_aligned_rows(data$alignment, rows)$shifts
  if (!is.null(shifts)) {
    subset$x <- shift_rows(jitter_ties(subset$x, tree_tuning, run), shifts)
  }
  subset
}
