# What reruns say of a result: the range of K, and which components recur. The default model's own
# reruns and those of `acdc_stability()` are both read here.

# The narrowest range that holds the chosen `k` and nine in ten of the reruns' `choices`.
k_range <- function(k, choices) {
  if (length(choices) == 0) {
    return(c(k_low = NA_integer_, k_high = NA_integer_))
  }
  sorted <- sort(choices)
  needed <- ceiling(range_coverage * length(sorted) - 1e-9)
  low <- pmin(k, utils::head(sorted, length(sorted) - needed + 1))
  high <- pmax(k, sorted[needed:length(sorted)])
  held <- mapply(function(low, high) sum(sorted >= low & sorted <= high), low, high)
  best <- order(high - low, -held)[1]
  c(k_low = as.integer(low[best]), k_high = as.integer(high[best]))
}

# The next functions read a table of the rows that our clusters (its rows) share with a rerun's.

# Each cluster's greatest Jaccard index with one of the rerun, or NA if that has none of its rows.
best_overlaps <- function(shared) {
  overlaps <- shared / (outer(rowSums(shared), colSums(shared), "+") - shared)
  unname(replace(
    apply(overlaps, 1, function(own) max(0, own, na.rm = TRUE)),
    rowSums(shared) == 0,
    NA
  ))
}

# For each of the rerun's clusters, ours that gave it most rows.
home_clusters <- function(shared) {
  replace(max.col(t(shared), "first"), colSums(shared) == 0, 0L)
}

# How often each change happens in the `tables`, the commonest first. In a row, `cluster` joins the
# `other`, or divides if that is NA.
cluster_changes <- function(tables) {
  k <- nrow(tables[[1]])
  changes_in <- function(shared) {
    homes <- home_clusters(shared)
    lost <- which(!seq_len(k) %in% homes & rowSums(shared) > 0)
    taken_by <- homes[max.col(shared, "first")][lost]
    divided <- which(tabulate(homes, k) > 1)
    count_pairs(c(pmin(lost, taken_by), divided), c(pmax(lost, taken_by), divided), k, k)
  }
  counts <- Reduce(`+`, lapply(tables, changes_in))
  seen <- which(counts > 0)
  seen <- seen[order(-counts[seen])]
  pairs <- arrayInd(seen, dim(counts))
  other <- replace(pairs[, 2], pairs[, 1] == pairs[, 2], NA)
  data.frame(cluster = pairs[, 1], other, share = counts[seen] / length(tables))
}

# The share of reruns that find each component. `similarity` is a matrix of reruns by components,
# and its `measure` is "cosine" or "overlap".
support_of <- function(similarity, measure) {
  colMeans(similarity >= trusted_from[[measure]], na.rm = TRUE)
}

# Adds the `doubt` that the model's own reruns show, if it has any, and lowers any confidence to
# match. It has their number as `reruns`, their `choices` of K, and each component's `support`.
with_doubt <- function(result) {
  result$doubt <- engine_of(result$model)$doubt(result)
  if (!is.null(result[["doubt"]]$stays)) {
    used <- result$data$layout$rows
    result$confidence[used] <- doubted_confidence(result$confidence[used], result, NULL)
  }
  result
}

# The K of each rerun, unless it was not left to them.
rerun_choices <- function(result) {
  result[["doubt"]]$choices
}

result_support <- function(result) {
  result[["doubt"]]$support %||% rep(NA_real_, result$k)
}
