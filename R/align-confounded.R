# Samples that each hold one type, as sorted ones do. A shift between such samples looks just like a
# difference between types, so aligning them would erase the types.

# Whether each sample has nearly all its rows in one cluster. `counts` is clusters by samples.
are_pure <- function(counts) {
  apply(counts, 2, max) >= pure_share * colSums(counts)
}

main_clusters <- function(counts) {
  apply(counts, 2, which.max)
}

# Whether the `chosen` samples are most of the samples, or hold most of the rows.
are_most <- function(chosen, counts) {
  mean(chosen) > 1 / 2 || sum(counts[, chosen]) > sum(counts) / 2
}

# Whether most samples are of one cluster each, and those clusters differ.
are_samples_clusters <- function(counts) {
  pure <- are_pure(counts)
  are_most(pure, counts) && length(unique(main_clusters(counts)[pure])) > 1
}

# Refuses an alignment that joined such samples, unless they share a second cluster, which shows
# that they really were shifted. `labels` has the clusters `before` the alignment, and `after`.
check_types_survive <- function(labels, samples) {
  counts <- lapply(labels, count_pairs, as_codes(samples))
  pure <- are_pure(counts$before) | are_pure(counts$after)
  before <- main_clusters(counts$before)
  # For each cluster, how many of the groups that were apart have rows in it.
  sharing <- function(counts, joined) {
    colSums(rowsum(t(counts[, joined, drop = FALSE]), before[joined]) >= least_part_rows)
  }
  is_erased <- function(joined) {
    had_second <- sum(sharing(counts$before, joined)[-before[joined]]) > 1
    shares_second <- sum(sharing(counts$after, joined) > 1) > 1
    length(unique(before[joined])) > 1 && !(had_second && shares_second)
  }
  erased <- unlist(Filter(is_erased, split(which(pure), main_clusters(counts$after)[pure])))
  if (length(erased) > 0 && are_most(pure, counts$after)) {
    abort_acdc(
      "confounded",
      "Samples and types cannot be told apart: each of {some(quoted(unique(samples)[erased]))} is
       nearly one cluster.",
      "If the samples are different types, as sorted ones are, leave out `batch`.",
      "If they are one type, and differ only by a batch effect, add `as_is = TRUE`."
    )
  }
}
