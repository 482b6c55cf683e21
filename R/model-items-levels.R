# Broad traits and narrow facets: the other K of a factor analysis that are stable.

# The slots of an engine that judges factors by their variance in items.
item_level_slots <- function() {
  reason <- function(result, level) "after which the variance of the next factor fell steeply"
  list(
    levels = list(counts = item_levels, reason = reason),
    wants_more = may_hide_facets,
    # The variances explain only the default rule.
    evidence = function(result) {
      is_default <- is.null(unlist(result$request[c("rho", "min_width", "lambda")]))
      if (is_default) describe_scree(result) else loss_evidence(result)
    },
    plots = list(scree = plot_scree),
    default_plot = "scree"
  )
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

# Each level but the default is the most stable K on its side, if any is stable.
item_levels <- function(object, choice) {
  default <- object$candidates$k[choice$candidate]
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
  last <- utils::tail(scree_table(object), 1)
  last$k < most_facets * chosen_k(object) &&
    last$left >= stable_drop[["later"]] * max(last$noise, least_facet_variance)
}

# Why K factors and no more, and which other levels are stable.
describe_scree <- function(object) {
  k <- chosen_k(object)
  scree <- scree_table(object)
  if (!has_rivals(object) || !k %in% scree$k) {
    return(NULL)
  }
  own <- lapply(scree[scree$k == k, ], signif, 2)
  ratio <- scree$left[scree$k == k] / scree$slight[scree$k == k]
  compared <- c("below", "about", "above")[1 + sum(ratio > c(1, 1.2), na.rm = TRUE)]
  counts <- level_counts(object)
  differs <- counts != counts[["default"]] & was_chosen(object)
  say(c(
    if (isTRUE(own$took > 0)) "Factor {k} adds the variance of {own$took} items.",
    if (own$left == 0) "What is left looks like noise.",
    if (own$left > 0) "Another would add {own$left}, {compared} the {own$slight} that is forgiven.",
    if (differs[["broad"]]) {
      "Also stable: {counts[['broad']]} {?general factor/broad traits}, which
       `update(fit, level = \"broad\")` gives."
    },
    if (differs[["fine"]]) {
      "Also stable: {counts[['fine']]} narrow facets or wording effects, which
       `update(fit, level = \"fine\")` gives."
    }
  ))
}
