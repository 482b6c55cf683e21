# Broad traits and narrow facets: the other K of a factor analysis that are stable.

# Results of earlier releases kept no patterns, and so have no levels.
has_item_levels <- function(object) {
  is_pattern(object$discrepancy) && !is.null(object$data$items)
}

# The scree table. For each K, the variance of the pattern that its last factor `took` up, and of
# that which it `left`. Up to `slight` that is forgiven, and below `noise` it cannot be detected.
scree_table <- function(object) {
  k <- sort(unique(object$candidates$k[competitors(object)]))
  fits <- object$fits[candidates_for(object, k)]
  field <- function(name) vapply(fits, function(fit) fit$pattern[[name]], numeric(1))
  left <- field("variance")
  took <- c(object$data$items$first, left)[match(k - 1, c(0, k))]
  data.frame(k, took, left, slight = field("slight"), noise = field("noise"))
}

# `default` is the rule's K. Each other level is the most stable K on its side, if any is stable.
item_level_counts <- function(object, default) {
  scree <- scree_table(object)
  needed <- ifelse(scree$k == 1, stable_drop[["general"]], stable_drop[["later"]])
  stability <- scree$took / pmax(scree$left, scree$noise, least_facet_variance) / needed
  best_of <- function(side) {
    stable <- which(side & stability >= 1)
    c(scree$k[stable][which.max(stability[stable])], default)[1]
  }
  # Several broad traits say more than one general factor.
  traits <- best_of(scree$k < default & scree$k > 1)
  broad <- if (traits < default) traits else best_of(scree$k < default)
  c(broad = broad, default = default, fine = best_of(scree$k > default))
}

# Whether a K past the largest candidate could be a stable level of facets.
may_hide_facets <- function(object) {
  if (!has_item_levels(object)) {
    return(FALSE)
  }
  last <- utils::tail(scree_table(object), 1)
  last$k < most_facets * chosen_k(object) &&
    last$left >= stable_drop[["later"]] * max(last$noise, least_facet_variance)
}

# A sentence for each other stable level.
describe_item_levels <- function(object) {
  if (!has_item_levels(object) || !was_chosen(object)) {
    return(NULL)
  }
  counts <- level_counts(object)
  broad <- if (counts[["broad"]] == 1) "one general factor" else paste(counts[[1]], "broad traits")
  others <- c(broad = broad, fine = paste(counts[["fine"]], "narrow facets or wording effects"))
  others <- others[counts[names(others)] != counts[["default"]]]
  sprintf("Also stable: %s, which `update(fit, level = \"%s\")` gives.", others, names(others))
}

# Why K factors, and no more.
describe_item_patterns <- function(object) {
  scree <- if (has_item_levels(object) && has_rivals(object)) scree_table(object)
  if (!any(scree$k == chosen_k(object))) {
    return(NULL)
  }
  own <- scree[scree$k == chosen_k(object), ]
  worth <- function(variance) short_number(signif(variance, 2))
  added <- sprintf("Factor %d adds the variance of %s items. ", own$k, worth(own$took))
  compared <- c("below", "about", "above")[1 + sum(own$left > c(1, 1.2) * own$slight)]
  left <- "Another would add %s, %s the %s that is forgiven."
  left <- sprintf(left, worth(own$left), compared, worth(own$slight))
  paste0(
    if (isTRUE(own$took > 0)) added,
    if (own$left == 0) "What is left looks like noise." else left
  )
}
