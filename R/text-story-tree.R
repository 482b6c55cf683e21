# The default's result in words: clusters and gaps first, and rho last.

is_tree <- function(object) {
  object$model$family %in% c("tree", "merged")
}

# The rho at which the tree was cut, or would have been if K were not fixed.
tree_tolerance <- function(object) {
  if (was_chosen(object)) object$rho else object$rule$rho %||% object$defaults$tolerance
}

count_at_tolerance <- function(object) {
  count_in_tree(object$data$tree, tree_tolerance(object))
}

# The tree's own lambda only breaks ties. The weights matter only against a lambda that does more.
lambda_mattered <- function(object) {
  was_chosen(object) && changes_choice(object, lambda = 0, stable_only = width_mattered(object))
}

tell_sizes <- function(object) {
  sizes <- chosen_components(object)$size
  if (length(sizes) > 8) {
    paste0("They have from ", big_number(min(sizes)), " to ", count_of(max(sizes), "row"), ".")
  } else if (length(sizes) > 1) {
    paste("They have", list_all(big_number(sizes)), "rows.")
  }
}

# The splits on either side of the cut.
tell_gaps <- function(object) {
  heights <- split_heights(object$data$tree)
  k <- chosen_k(object)
  in_full <- "standard deviations (SD)"
  if (length(heights) == 0) {
    return("The tree found no way to split the rows.")
  }
  if (k == 1) {
    return(paste0(
      "Its strongest split is, in effect, a gap of ",
      tell_gap(heights[1], in_full),
      "."
    ))
  }
  paste0(
    if (k == 2) "The two" else "The closest two",
    " are, in effect, ",
    tell_gap(heights[k - 1], in_full),
    " apart.",
    if (k <= length(heights)) {
      paste0(" The strongest split left inside a cluster is ", tell_gap(heights[k]), ".")
    }
  )
}

tell_cut <- function(object) {
  if (count_leaves(object$data$tree) == 1) {
    return(NULL)
  }
  tolerance <- tell_gap(tree_tolerance(object))
  count <- count_at_tolerance(object)
  if (was_chosen(object) && count == chosen_k(object)) {
    return(paste0("A split is kept if it is stronger than the tolerance, ", tolerance, "."))
  }
  paste0(
    "Cut at the tolerance, ",
    tolerance,
    ", the tree has ",
    count_of(count, "cluster"),
    if (lambda_mattered(object)) {
      ", but lambda, the price of a cluster, leaves fewer"
    } else if (was_chosen(object)) {
      paste0(", but K = ", count, " was not a candidate")
    },
    "."
  )
}

tell_tree_settings <- function(object) {
  if (!was_chosen(object)) {
    return(NULL)
  }
  rule <- object$rule
  in_effect <- c(
    if (lambda_mattered(object)) c(tell_lambda(rule), tell_weighted(rule)),
    if (width_mattered(object)) tell_width(object)
  )
  c(
    Tolerance = paste0(
      if (width_mattered(object)) "from min_width," else rho_origin(object),
      " rho = ",
      short_number(object$rho),
      "; the same K for ",
      tell_span(object$choice$from, object$choice$to)
    ),
    Rule = if (length(in_effect) > 0) toString(in_effect)
  )
}
