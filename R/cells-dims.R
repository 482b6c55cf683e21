# Which dimensions of a reduction are used, and how their noise is measured.

# Whether the first dimensions hold the most, as in a PCA. Those of scVI or an NMF have no order.
# Some reductions that do are scaled afterwards, so a name counts as well as falling variances.
is_ordered <- function(embedding, name) {
  if (grepl("pca|lsi|svd", name, ignore.case = TRUE) || ncol(embedding) < least_directions) {
    return(TRUE)
  }
  some <- embedding[spaced_rows(nrow(embedding), 5000), , drop = FALSE]
  variances <- apply(some, 2, stats::var, na.rm = TRUE)
  trend <- suppressWarnings(stats::cor(variances, seq_along(variances), method = "spearman"))
  isTRUE(trend < ordered_trend)
}

# `tested` has how many dimensions JackStraw `kept`, and the `count` that it tested; or is NULL. If
# it kept them all, it does not show where the noise starts.
default_dims <- function(embedding, tested) {
  usual <- default_dim_count(nrow(embedding))
  count <- if (is.null(tested)) usual else max(least_directions, tested$kept)
  if (!is.null(tested) && tested$kept == tested$count) {
    count <- max(count, usual)
  }
  seq_len(min(count, ncol(embedding)))
}

check_dims <- function(dims, most, reduction, how_to_reduce) {
  if (!are_whole(dims, 1, most) || anyDuplicated(dims)) {
    remedy <- say("{quoted(reduction)} has {most} dimension{?s}. For more, rerun {how_to_reduce}.")
    abort_argument("dims", say("distinct whole numbers from 1 to {most}"), dims, remedy)
  }
  if (length(dims) == 1 && dims > 1) {
    abort_acdc(
      "argument",
      "`dims = {dims}` would use that one dimension alone.",
      "For the first {dims}, write `dims = 1:{dims}`.",
      "To cluster one dimension, give that column to `acdc_select()`."
    )
  }
  as.integer(dims)
}

noise_of_ordered <- function(embedding, dims) {
  last <- min(ncol(embedding), max(first_noise_dimension, dims))
  noise <- stats::var(embedding[, last], na.rm = TRUE)
  if (isTRUE(noise > 0)) noise
}
