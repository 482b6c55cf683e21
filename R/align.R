# Aligns samples, so that a difference between them is no evidence for a cluster. The tree's
# clusters are matched across samples, each sample's shift is subtracted from its rows, and the tree
# grows again. `?acdc_samples` gives the steps.
#
# Shifts are stored as a `table` of distinct vectors, and an index into it for each of the `rows`.

# `tree` is of the rows `x` as they are, and `grow` makes another. The tree that comes back has an
# `alignment`, unless there was no shift to remove.
regrow_aligned <- function(tree, x, batch, grow, tuning, run) {
  if (is_mixed_by_chance(tree$leaves, batch, run$seed)) {
    return(tree)
  }
  first <- tree
  # Ties are jittered first, since a shifted pile of them would pass for a cluster.
  jittered <- run_rust(rust_tree_jitter, x, tuning, run = run, task = "Aligning")
  shifts <- no_shifts(x)
  aligned <- jittered
  # Each sample's overall shift goes first, since a wrong match hardly affects it. If there is none,
  # the samples are not shifted, and their differences are real.
  for (by_cluster in c(FALSE, TRUE)) {
    more <- find_shifts(aligned, as.integer(batch), tree, by_cluster)
    if (is.null(more)) {
      break
    }
    shifts <- add_shifts(shifts, more)
    aligned <- shift_rows(jittered, shifts)
    tree <- grow(aligned)
    # The first tree, of the unshifted rows, tells which fitted rows a new row lies among.
    tree$alignment <- list(
      shifts = shifts,
      classifier = first$classifier,
      leaves = first$leaves,
      typical_shift = sqrt(mean(whitened_squares(shifts$table, tree$classifier$map)[shifts$rows])),
      k_before = count_in_tree(first)
    )
  }
  tree
}

# Whether the leaves hold the samples in shares that chance explains, by a permutation test.
is_mixed_by_chance <- function(leaves, batch, seed) {
  counts <- count_pairs(as_codes(leaves), as_codes(batch))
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
  shifts <- if (is.null(x)) data$tree$alignment$shifts else attr(x, "shifts")
  if (is.null(shifts)) x %||% data$x else shift_rows(x %||% data$x, shifts)
}

# Some of the fitted rows, aligned, as the data for a tree of their own.
aligned_subset <- function(data, rows, run) {
  subset <- subset_data(data, rows)
  subset["samples"] <- list(NULL)
  shifts <- data$tree$alignment$shifts
  if (!is.null(shifts)) {
    jittered <- run_rust(rust_tree_jitter, subset$x, tree_tuning, run = run, task = "Aligning")
    subset$x <- shift_rows(jittered, list(table = shifts$table, rows = shifts$rows[rows]))
  }
  subset
}

# What `print()` says of the samples, or NULL.
describe_batches <- function(data, batches) {
  if (is.null(data[["samples"]])) {
    return(NULL)
  }
  alignment <- data$tree$alignment
  outcome <- if (is.null(alignment)) {
    "no shift between them was found"
  } else {
    shift <- format(alignment$typical_shift, digits = 2)
    before <- count_of(alignment$k_before, "cluster")
    sprintf("aligned by shifts of about %s SD; unaligned, the tree has %s", shift, before)
  }
  paste0(batches, sprintf(" in %s", quoted(data$layout$sample_column)), "; ", outcome)
}

# The same, for the methods paragraph.
describe_alignment_method <- function(data, batches) {
  if (is.null(data[["samples"]])) {
    return(NULL)
  }
  paste0(
    "The observations came from ",
    count_of(batches, "batch", "batches"),
    if (is.null(data$tree$alignment)) {
      ", between which we found no shift"
    } else {
      paste(
        ". We matched clusters across them, removed each batch's mean shift overall and within",
        "matched clusters, and grew the tree on the aligned data"
      )
    }
  )
}
