# Names the clusters that would merge or split if a close choice went the other way.

describe_doubt <- function(object) {
  choice <- object$choice
  if (!is_clustering(object) || !was_chosen(object) || !is.null(object$steered)) {
    return(NULL)
  }
  at_rho <- !object$rule$stable_only
  margin <- if (is_tree(object) && at_rho) close_call_in_tree else close_call
  could_merge <- if (at_rho) {
    choice$to < margin * object$rho
  } else {
    choice$to - counted_from(object) < margin * choice$min_width
  }
  could_split <- at_rho && margin * choice$from > object$rho
  c(if (could_merge) describe_near_merge(object), if (could_split) describe_near_split(object))
}

# Names the two clusters whose rows the next coarser candidate most often puts together.
describe_near_merge <- function(object) {
  coarser <- object$discrepancies$k[object$discrepancies$k < object$k]
  if (length(coarser) == 0) {
    return(NULL)
  }
  own <- factor(fitted_labels(object$choice$candidate, object), seq_len(object$k))
  overlap <- table(own, fitted_labels(best_candidate(object, max(coarser)), object))
  together <- tcrossprod(overlap / pmax(rowSums(overlap), 1))
  together[lower.tri(together, diag = TRUE)] <- -1
  pair <- cluster_codes(c(arrayInd(which.max(together), dim(together))), object$parameters$levels)
  call <- sprintf(" `update(fit, merge = c(%s))` joins them.", toString(pair))
  paste0(
    sprintf("The choice is close: clusters %s are in doubt, and could be one.", list_all(pair)),
    if (has_spatial_clusters(object)) call
  )
}

# Names the cluster with the largest discrepancy.
describe_near_split <- function(object) {
  worst <- cluster_codes(which.max(chosen_components(object)$discrepancy), object$parameters$levels)
  paste0(
    sprintf("The choice is close: cluster %s is in doubt, and could be two.", worst),
    if (has_spatial_clusters(object)) sprintf(" `update(fit, split = %s)` divides it.", worst)
  )
}
