# The columns that a query gets from its reference. `placed` is from `place_in_pool()`.

# Returns the `columns`. Cells that are outside get their own `clusters` in place of the
# reference's, or the `stray_label` if they are in none.
transferred_columns <- function(subject, rows, placed, new, clusters) {
  result <- subject$result
  assigned <- assign_new_rows(result, new)
  known <- as_cluster_factor(assigned$classification, result)
  named <- transferred_identities(subject, rows, placed, known)
  own <- c(paste("new", seq_len(max(0, clusters, na.rm = TRUE)), recycle0 = TRUE), "unassigned")
  own <- utils::tail(make.unique(c(union(levels(known), levels(named$labels)), own)), length(own))
  flagged <- own[replace(clusters, is.na(clusters), length(own))]
  with_outside <- function(labels) {
    levels(labels) <- c(levels(labels), intersect(own, flagged))
    replace(labels, new$outside, flagged)
  }
  columns <- list(
    clusters = with_outside(known),
    confidence = pmin(assigned$confidence, named$confidence),
    outside = new$outside,
    label = with_outside(named$labels)
  )
  list(columns = columns, stray_label = own[length(own)])
}

# The `labels` of the new cells, and their `confidence`. Identities that name or join the
# reference's clusters go with the cells' `clusters`. Any others are voted on by its `rows`.
transferred_identities <- function(subject, rows, placed, clusters) {
  identities <- factor(subject$identities)
  own <- unname(chosen_labels(subject$result))
  of_cluster <- identities[match(seq_len(nlevels(clusters)), own)]
  if (nlevels(identities) == 0) {
    return(list(labels = clusters, confidence = 1))
  } else if (identical(of_cluster[own], identities) && !anyNA(of_cluster[clusters])) {
    return(list(labels = of_cluster[clusters], confidence = 1))
  }
  codes <- as.integer(identities[rows])
  voters <- placed$fitted[!is.na(codes), , drop = FALSE]
  unknown <- integer(nrow(placed$new))
  votes <- run_rust(rust_vote, voters, codes[!is.na(codes)], placed$new, unknown, vote_rows, FALSE)
  labels <- factor(votes$label, seq_len(nlevels(identities)), levels(identities))
  list(labels = labels, confidence = votes$confidence)
}
