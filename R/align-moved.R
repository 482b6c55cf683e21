# Finds where the alignment moved one cluster far more than the rest of its sample. That may be a
# real difference, such as one type's response to a treatment.

# The most rows of a cluster in a sample that are read. Their shifts are nearly the same.
moved_rows <- 50

# A data frame of each such `cluster` and `sample`, with its `size`, and the `distance` in SD from
# that cluster's shift in its most typical sample, the `reference`. The farthest come first.
moved_clusters <- function(result) {
  data <- result$data
  clusters <- named_clusters(result)
  parts <- as.integer(joined_groups(list(clusters, data$samples)))
  first <- match(seq_len(max(parts)), parts)
  samples <- data$samples[first]
  table <- data.frame(cluster = clusters[first], sample = samples, size = tabulate(parts))
  table[c("distance", "reference")] <- list(0, samples)
  if (!is.null(data$alignment)) {
    shifts <- own_shifts(data, parts)
    judged <- which(table$size >= least_sample_rows)
    for (own in split(judged, table$cluster[judged], drop = TRUE)) {
      distances <- as.matrix(stats::dist(shifts[own, , drop = FALSE]))
      typical <- which.min(colSums(distances))
      table[own, c("distance", "reference")] <- list(distances[, typical], samples[own[typical]])
    }
  }
  table <- table[table$distance >= reported_shift, ]
  `rownames<-`(table[order(-table$distance), ], NULL)
}

# The mean shift of each of the `parts`, beyond its sample's common one, after whitening.
own_shifts <- function(data, parts) {
  rows <- unlist(
    sampled_members(seq_along(parts), parts, max(parts), moved_rows),
    use.names = FALSE
  )
  common <- replace(data, "alignment", list(without_field(data$alignment)))
  shifts <- some_aligned_rows(common, rows) - some_aligned_rows(data, rows)
  group_means(shifts, parts[rows]) %*% data$tree$classifier$map
}
