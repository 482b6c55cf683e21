# Rows that repeat others. They would be each other's nearest neighbours and pass for clusters, so
# the tree counts each once. So do regressions, and factorisations.

# For each row, the first row that is equal to it.
first_equal_rows <- function(x) {
  first <- rep(1L, nrow(x))
  open <- seq_len(nrow(x))
  for (j in seq_len(ncol(x))) {
    values <- x[open, j]
    pairs <- first[open] + nrow(x) * as.double(match(values, values))
    first[open] <- open[match(pairs, pairs)]
    open <- open[tabulate(first[open], nrow(x))[first[open]] > 1]
    if (length(open) == 0) break
  }
  first
}

# For each row, the row that stands for it: itself, unless it is a copy. In a few rounded columns
# rows are equal by chance, and those are data.
originals_of <- function(x) {
  first <- first_equal_rows(x)
  distinct <- which(first == seq_along(first))
  if (length(distinct) == nrow(x)) {
    return(first)
  }
  is_copied <- tabulate(first, nrow(x)) > 1
  is_copied[distinct] <- is_copied[distinct] & is_unlikely_twice(rows_of(x, distinct))
  if (mean(is_copied[distinct]) > copied_share) {
    first
  } else {
    ifelse(is_copied[first], first, seq_along(first))
  }
}

# Whether chance would seldom give each of these distinct rows again, if columns were independent.
is_unlikely_twice <- function(x) {
  expected <- rep(nrow(x), nrow(x))
  for (j in seq_len(ncol(x))) {
    values <- match(x[, j], x[, j])
    gaps <- diff(sort(unique(x[, j])))
    # A continuous column could take many more values than it shows.
    shown <- if (length(gaps) > 0) min(gaps) / stats::median(gaps) else 1
    expected <- expected * shown * tabulate(values)[values] / nrow(x)
    if (all(expected < chance_of_ties)) break
  }
  expected < chance_of_ties
}

# Such as "600 rows that repeat others", or NULL.
tell_copies <- function(tree, noun = "row") {
  repeats <- sum(tree$copies, tree$replicates)
  if (repeats > 0) {
    paste(
      count_of(repeats, noun),
      if (tree$replicates > 0) "that closely" else "that",
      if (repeats == 1) "repeats another" else "repeat others"
    )
  }
}

# A few repeats are no news, and `print()` still counts them.
inform_copies <- function(tree) {
  if (tree$copies + tree$replicates >= 0.1 * length(tree$leaves)) {
    inform_acdc(
      "copies",
      paste0(
        "`x` has ",
        tell_copies(tree),
        ". All are labelled, but repeats are no evidence for a cluster, so each set counted once."
      )
    )
  }
}

# Returns the `originals`, or NULL if no row is a copy.
announce_copies <- function(originals, data) {
  if (!anyDuplicated(originals)) {
    return(NULL)
  }
  data$originals <- originals
  inform_acdc(
    "copies",
    paste0(
      "`x` has ",
      tell_copied_rows(data),
      ": ",
      name_rows(data, duplicated(originals)),
      ". All are in the result, but each set counted once."
    )
  )
  originals
}

tell_copied_rows <- function(data) {
  repeats <- sum(duplicated(data$originals))
  tell_copies(list(copies = repeats, replicates = 0), users_word(data, "row"))
}

distinct_rows <- function(data) {
  if (is.null(data$originals)) seq_len(nrow(data$x)) else which(!duplicated(data$originals))
}

distinct_x <- function(data) {
  rows_of(data$x, distinct_rows(data))
}

distinct_data <- function(data) {
  if (is.null(data$originals)) data else subset_data(data, distinct_rows(data))
}
