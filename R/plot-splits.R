# The default's plot: each split's strength against the tolerance.

# Enough splits to pass both the chosen K and the tolerance, and to show what follows.
shown_splits <- function(object) {
  heights <- split_heights(object$data$tree)
  reach <- max(chosen_k(object), min(count_at_tolerance(object), max_components))
  heights <- utils::head(heights, reach + max(10, reach %/% 4))
  k <- seq_along(heights) + 1L
  data.frame(k, strength = pmin(nats_to_gap(heights), widest_shown), kept = k <= chosen_k(object))
}

plot_splits <- function(object) {
  splits <- shown_splits(object)
  tolerance <- min(nats_to_gap(tree_tolerance(object)), widest_shown)
  top <- max(splits$strength, tolerance, 4)
  # One wide gap would flatten the others on a plain scale.
  logged <- top > 20
  axis <- if (logged) log1p else identity
  decades <- c(0, 10^(0:6), if (top < 2000) 3 * 10^(0:2))
  breaks <- if (logged) sort(decades) else pretty(c(0, top))
  size <- min(3, 20 / sqrt(nrow(splits) + 1))
  ggplot2::ggplot(splits, ggplot2::aes(.data$k, axis(.data$strength), colour = .data$kept)) +
    ggplot2::geom_linerange(
      ggplot2::aes(ymin = 0, ymax = axis(.data$strength)),
      linewidth = size / 5,
      alpha = 0.4
    ) +
    ggplot2::geom_point(size = size) +
    ggplot2::geom_hline(yintercept = axis(tolerance), linetype = "dashed") +
    ggplot2::scale_colour_manual(
      values = c("grey50", accent),
      limits = c("FALSE", "TRUE"),
      guide = "none"
    ) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_continuous(
      breaks = axis(breaks),
      labels = big_number(breaks),
      sec.axis = ggplot2::dup_axis(
        name = NULL,
        breaks = axis(tolerance),
        labels = paste0("Tolerance\n", tell_gap(tree_tolerance(object)))
      )
    ) +
    ggplot2::expand_limits(x = 2:3, y = c(0, axis(top))) +
    ggplot2::labs(
      title = tell_headline(object),
      subtitle = as_subtitle(c(tell_few_rows(object), tell_cut(object) %||% tell_gaps(object))),
      x = "K that the split leads to",
      y = if (logged) "Strength (SD, log scale)" else "Strength (SD)",
      caption = paste0(
        "Orange splits are kept. A split of strength 4 is as clear as the gap",
        "\nbetween two normal clusters 4 standard deviations (SD) apart.",
        if (!is.null(object$steered)) "\nYour own splits and merges are not shown."
      )
    ) +
    theme_acdc() +
    ggplot2::theme(panel.grid.major.x = ggplot2::element_blank())
}
