# How well each component or cluster comes back on other samples of the rows.

# Each chosen component's cosine with its partner in a `repeated` fit of the same K. NULL if there
# is nothing to compare: fits made elsewhere are the same in every repeat.
partner_cosines <- function(fit, repeated) {
  refitted <- is_factorisation(fit) && is.null(fit$model$given)
  if (!refitted || !fit$k %in% repeated$discrepancies$k) {
    return(NULL)
  }
  again <- expose_candidate(repeated, best_candidate(repeated, fit$k))$components
  cosines <- cosines_with(fit$components, again, fit$model)
  cosines[cbind(seq_len(fit$k), clue::solve_LSAP(1 - cosines))]
}

# Each cluster's greatest Jaccard index with a cluster of a `repeated` fit, or NA if that has none
# of its rows. NULL if there are no clusters.
partner_overlaps <- function(fit, repeated) {
  if (is.null(fit$classification)) {
    return(NULL)
  }
  is_fixed <- (isTRUE(fit$choice$pinned) && is.null(fit$choice$level)) || !is.null(fit$steered)
  k <- if (is_fixed && fit$k %in% repeated$discrepancies$k) fit$k else repeated$k
  own <- factor(fit$classification[repeated$data$layout$rows], seq_len(fit$k))
  both <- unclass(table(own, clusters_at(repeated, k)$labels))
  overlaps <- both / (outer(rowSums(both), colSums(both), "+") - both)
  unname(replace(apply(overlaps, 1, max), rowSums(both) == 0, NA))
}

# `likeness` is repeats by components, and holds the `measure`: "cosine" or "overlap".
reproducibility_table <- function(likeness, measure, labels = NULL) {
  if (is.null(likeness)) {
    return(NULL)
  }
  reproducibility <- colMeans(likeness, na.rm = TRUE)
  table <- data.frame(
    component = seq_along(reproducibility),
    reproducibility,
    lowest = apply(likeness, 2, function(values) sort(values)[1]),
    trusted = !is.na(reproducibility) & reproducibility >= trusted_from[[measure]]
  )
  table$label <- labels
  table
}

# Earlier releases rated only factorisations, and saved no `measure`.
rates_clusters <- function(stability) {
  identical(stability$measure, "overlap")
}

rated_names <- function(components) {
  components$label %||% components$component
}

tell_reproducibility <- function(stability) {
  noun <- if (rates_clusters(stability)) "cluster" else "component"
  doubtful <- rated_names(stability$components)[!stability$components$trusted]
  if (length(doubtful) == 0) {
    paste("Every", noun, "is reproducible.")
  } else if (length(doubtful) == 1) {
    paste(capitalised(noun), doubtful, "changes from one subsample to the next.")
  } else {
    paste0(capitalised(noun), "s ", list_all(doubtful), " change from one subsample to the next.")
  }
}

plot_reproducibility <- function(object) {
  measure <- object$measure %||% "cosine"
  ggplot2::ggplot(
    object$components,
    ggplot2::aes(factor(.data$component), .data$reproducibility, colour = .data$trusted)
  ) +
    ggplot2::geom_hline(
      yintercept = trusted_from[[measure]],
      linetype = "dashed",
      colour = "grey40"
    ) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lowest, ymax = .data$reproducibility)) +
    ggplot2::geom_point(size = 2.5) +
    ggplot2::scale_colour_manual(values = c("FALSE" = accent, "TRUE" = calm), guide = "none") +
    ggplot2::scale_x_discrete(labels = shortened(rated_names(object$components))) +
    ggplot2::expand_limits(y = c(0.9, 1)) +
    ggplot2::labs(
      title = tell_stability(object),
      subtitle = paste(strwrap(tell_reproducibility(object), 75), collapse = "\n"),
      caption = "Points are means, and lines reach the lowest. Trust those above the dashed line.",
      x = if (rates_clusters(object)) "Cluster" else "Component",
      y = paste0("Reproducibility (", measure, ")")
    ) +
    theme_acdc()
}
