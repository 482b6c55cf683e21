# Aligns the samples for a tree of clusters. Small trees find the alignment, so that the tree of all
# rows is grown only once.

# The alignment of the rows in use, learnt from those that are not copies (`used`); or NULL.
# `grow` takes rows and a plan to a tree.
alignment_for_tree <- function(data, used, grow, run) {
  if (is.null(data[["samples"]])) {
    return(NULL)
  }
  used <- with_every_group(used, data$samples)
  most <- max(aligning_rows %/% nlevels(data$samples), least_drawn_rows)
  rows <- used[draw_by_group(data$samples[used], most, run$seed)]
  study <- new_study(data, rows)
  x <- untied(data, run, data$x[rows, , drop = FALSE])
  alignment <- find_alignment(x, study, function(x) sketch_clusters(x, grow, run), run)
  if (!is.null(alignment)) {
    samples <- study$samples[match(data$samples, data$samples[rows])]
    c(alignment, list(samples = samples, drawn = rows))
  }
}

# Adds a row of each group that these `rows` lack, as a sample of copies would be.
with_every_group <- function(rows, groups) {
  union(rows, which(!duplicated(groups) & !groups %in% groups[rows]))
}

# Clusters all rows by a tree of some of them.
sketch_clusters <- function(x, grow, run) {
  sketch <- sample_of(x, sketch_rows, run)
  tree <- grow(sketch, tree_plan(sketch, with_reruns = FALSE, most_trees = 3))
  if (nrow(sketch) < nrow(x)) {
    tree$leaves <- assign_by_tree(tree$classifier, seq_len(count_leaves(tree)), x)$label
  }
  list(labels = default_clusters(tree), leaves = tree$leaves, classifier = tree$classifier)
}

# Each row's cluster by such a tree. Copies of a row count once.
sketch_labels <- function(x, is_cells, run) {
  originals <- originals_of(x)
  used <- which(originals == seq_along(originals))
  if (length(used) < least_telling_rows) {
    return(rep(1L, nrow(x)))
  }
  labels <- sketch_clusters(rows_of(x, used), tree_grower(x, is_cells, run), run)$labels
  as_codes(labels[match(originals, used)])
}

# Adds the `alignment` to data that has its tree. Unless the samples are `as_is`, it refuses one
# that joined samples which each hold one type.
with_alignment <- function(data, alignment) {
  if (!is.null(alignment)) {
    before <- alignment$labels_before
    after <- default_clusters(data$tree)[alignment$drawn]
    if (!is_all_as_is(data)) {
      check_types_survive(list(before = before, after = after), data$samples[alignment$drawn])
    }
    alignment[c("labels_before", "drawn")] <- NULL
    alignment$k_before <- max(before)
  }
  data["alignment"] <- list(alignment)
  data
}
