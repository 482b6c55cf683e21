# Aligns samples, so that a difference between them is no evidence for a cluster. `?acdc_samples`
# gives the steps, and src/rust/src/fit/align/ takes them.
#
# An `alignment` has each sample's `gains` and `offsets`, and the `field` of its populations' own
# shifts. They are indexed by the numbers in `samples`, which has one for each fitted row.

# The alignment of the rows `x`, or NULL if there is no shift to remove. `study` is from
# `new_study()`.
#
# `cluster` is any way to cluster a matrix. It returns each row's cluster (`labels`), its smaller
# piece of it (`leaves`), and a `classifier` whose `map` whitens the clusters.
find_alignment <- function(x, study, cluster, run) {
  found <- before <- cluster(x)
  if (is_mixed_by_chance(before$leaves, study$samples, run$seed)) {
    return(NULL)
  }
  aligned <- x
  for (i in seq_along(align_passes)) {
    if (i > 1) {
      found <- cluster(aligned)
    }
    kind <- align_passes[i]
    alignment <- run_rust(rust_align_pass, x, aligned, study, found, kind, align_tuning, run = run)
    # With no shift in common, the samples' differences are real.
    if (is.null(alignment)) {
      return(NULL)
    }
    aligned <- align_rows(x, study$samples, alignment, run)
  }
  shifts <- whitened_squares(aligned - x, found$classifier$map)
  c(alignment, list(typical_shift = sqrt(mean(shifts)), labels_before = before$labels))
}

# What is known of the samples of these `rows`: their numbers, each one's level of any batch
# `variables`, and whether the columns may have `gains`. Components of cells are no channels.
new_study <- function(data, rows) {
  samples <- as_codes(data$samples[rows])
  first <- rows[match(seq_len(max(samples)), samples)]
  variables <- lapply(data[["sample_variables"]], function(levels) as_codes(levels[first]))
  list(samples = samples, variables = unname(variables), gains = is.null(data$lengths))
}

# At most `most` rows of each group, drawn at random and kept in order.
draw_by_group <- function(groups, most, seed) {
  draw <- function(rows) rows[sample_rows(length(rows), most, seed)]
  sort(unlist(lapply(split(seq_along(groups), groups), draw), use.names = FALSE))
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

align_rows <- function(x, samples, alignment, run = fixed_run()) {
  if (is.null(alignment) || nrow(x) == 0) {
    return(x)
  }
  aligned <- run_rust(rust_align_rows, x, samples, alignment, run = run)
  dimnames(aligned) <- dimnames(x)
  aligned
}

# Only what each sample's populations have in common.
without_field <- function(alignment) {
  replace(alignment, "field", list(NULL))
}

# Each row's squared length after the tree's whitening `map`, where a cluster's SD is about 1.
whitened_squares <- function(x, map) {
  rowSums((x %*% map)^2)
}

# The rows as the tree saw them. `x` is NULL for the fitted rows. New rows are aligned when read.
aligned_rows <- function(x, data) {
  x %||% align_rows(data$x, data$alignment$samples, data$alignment)
}

# The same, for only some of the fitted `rows`.
some_aligned_rows <- function(data, rows) {
  align_rows(data$x[rows, , drop = FALSE], data$alignment$samples[rows], data$alignment)
}

# Those rows, as the data for a tree of their own.
aligned_subset <- function(data, rows, run) {
  subset <- subset_data(data, rows)
  subset["samples"] <- list(NULL)
  if (!is.null(data$alignment)) {
    subset$x <- align_rows(untied(subset, run), data$alignment$samples[rows], data$alignment, run)
  }
  subset
}

# The rows with their ties spread, since a pile of them that is shifted would pass for a cluster.
# Cells have none.
untied <- function(data, run, x = data$x) {
  if (is.null(data$lengths)) jittered(x, run) else x
}

jittered <- function(x, run) {
  run_rust(rust_tree_jitter, x, tuning_for(x), run = run)
}
