# How well each component of a factorisation comes back on other samples of the rows.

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

# `cosines` is repeats by components.
reproducibility_table <- function(cosines) {
  if (is.null(cosines)) {
    return(NULL)
  }
  reproducibility <- colMeans(cosines)
  data.frame(
    component = seq_along(reproducibility),
    reproducibility,
    lowest = apply(cosines, 2, min),
    trusted = reproducibility >= trusted_cosine
  )
}

tell_reproducibility <- function(components) {
  doubtful <- components$component[!components$trusted]
  if (length(doubtful) == 0) {
    "Every component is reproducible."
  } else if (length(doubtful) == 1) {
    paste("Component", doubtful, "changes from one subsample to the next.")
  } else {
    paste("Components", list_all(doubtful), "change from one subsample to the next.")
  }
}

plot_reproducibility <- function(object) {
  ggplot2::ggplot(
    object$components,
    ggplot2::aes(factor(.data$component), .data$reproducibility, colour = .data$trusted)
  ) +
    ggplot2::geom_hline(yintercept = trusted_cosine, linetype = "dashed", colour = "grey40") +
    ggplot2::geom_linerange(ggplot2::aes(ymin = .data$lowest, ymax = .data$reproducibility)) +
    ggplot2::geom_point(size = 2.5) +
    ggplot2::scale_colour_manual(values = c("FALSE" = accent, "TRUE" = calm), guide = "none") +
    ggplot2::expand_limits(y = c(0.9, 1)) +
    ggplot2::labs(
      title = tell_stability(object),
      subtitle = paste(strwrap(tell_reproducibility(object$components), 75), collapse = "\n"),
      caption = "Points are means, and lines reach the lowest. Trust those above the dashed line.",
      x = "Component",
      y = "Reproducibility (cosine)"
    ) +
    theme_acdc()
}
