# The sentences that explain a cut of the tree: in sizes and gaps, which are plainer than rho.

describe_sizes <- function(object) {
  sizes <- chosen_components(object)$size
  if (length(sizes) > 8) {
    paste0("They have from ", big_number(min(sizes)), " to ", count_of(max(sizes), "row"), ".")
  } else if (length(sizes) > 1) {
    paste("They have", list_all(big_number(sizes)), "rows.")
  }
}

# The strengths of the weakest split that was kept and of the strongest that was not.
describe_strengths <- function(object) {
  heights <- split_heights(object$data$tree)
  if (length(heights) == 0) {
    return("The tree found no way to split the rows.")
  }
  k <- chosen_k(object)
  gap <- describe_gap(heights[max(1, k - 1)], "standard deviations (SD)")
  if (k == 1) {
    return(sprintf("Its strongest split is, in effect, a gap of %s.", gap))
  }
  paste0(
    sprintf("The %s are, in effect, %s apart.", if (k == 2) "two" else "closest two", gap),
    if (k <= length(heights)) {
      sprintf(" The strongest split left inside a cluster is %s.", describe_gap(heights[k]))
    }
  )
}

# The tolerance, and why K differs from the cut there if it does.
describe_cut <- function(object) {
  if (count_leaves(object$data$tree) == 1) {
    return(NULL)
  }
  tolerance <- describe_gap(tree_tolerance(object))
  if (is_cut_at_tolerance(object)) {
    return(sprintf("A split is kept if it is stronger than the tolerance, %s.", tolerance))
  }
  count <- count_at_tolerance(object)
  cut <- sprintf("Cut at the tolerance, %s, the tree has %s", tolerance, count_of(count, "cluster"))
  if (lambda_mattered(object)) {
    paste0(cut, ", but lambda, the price of a cluster, leaves fewer.")
  } else if (was_chosen(object)) {
    paste0(cut, ", but K = ", count, " was not a candidate.")
  } else {
    paste0(cut, ".")
  }
}
