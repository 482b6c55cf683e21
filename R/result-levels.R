# The broad, default and fine levels of a result, where its model has them.

level_names <- c("broad", "default", "fine")

has_levels <- function(object) {
  !is.null(engine_of(object$model)$levels)
}

# The K of each level, or NULL. The default is the rule's choice, even if K is now fixed.
level_counts <- function(object) {
  if (has_levels(object)) {
    engine_of(object$model)$levels$counts(object, apply_rule(object, resolve_rule(object))$choice)
  }
}

# Returns "broad" or "fine", or NULL for the default level.
check_level <- function(level, object) {
  if (is.null(level) || check_choice(level, level_names) == "default") {
    return(NULL)
  }
  if (!has_levels(object)) {
    abort_unsuited_model(
      object,
      "Levels need a tree of clusters, or a factor analysis with today's default discrepancy",
      "Use `update(k = )` for more or fewer components, or fit again with the defaults."
    )
  }
  level[1]
}

# Fixes K at the "broad" or "fine" level, as `update(k = )` fixes it at a number.
with_level <- function(analysis, level) {
  counts <- level_counts(analysis)
  if (counts[[level]] == counts[["default"]]) {
    inform_acdc("level", "The {level} level is the same as the default.")
  }
  analysis <- with_choice(analysis, counts[[level]])
  analysis$choice$level <- level
  analysis
}

# Two factors: each input row's broad cluster and its fine one. Both are NULL without such levels.
outer_levels <- function(object) {
  counts <- if (is_clustering(object)) level_counts(object)
  lapply(c(broad = "broad", fine = "fine"), function(level) {
    if (!is.null(counts)) {
      unname(restore_rows(candidate_clusters(object, counts[[level]]), object$data$layout))
    }
  })
}
