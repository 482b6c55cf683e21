# A factor analysis's plot: what each factor adds, against what is forgiven.

plot_scree <- function(object) {
  ladder <- factor_ladder(object)
  steps <- unique(data.frame(k = c(ladder$k, ladder$k + 1), added = c(ladder$took, ladder$left)))
  steps <- steps[!is.na(steps$added), ]
  limits <- data.frame(k = ladder$k + 1, slight = ladder$slight)
  ggplot2::ggplot(steps, ggplot2::aes(.data$k, .data$added, colour = .data$k <= object$k)) +
    ggplot2::geom_linerange(ggplot2::aes(ymin = 0, ymax = .data$added), alpha = 0.4) +
    ggplot2::geom_point(size = min(3, 15 / sqrt(nrow(steps)))) +
    ggplot2::geom_segment(
      ggplot2::aes(.data$k - 0.5, .data$slight, xend = .data$k + 0.5, yend = .data$slight),
      limits,
      colour = "black",
      linetype = "dashed"
    ) +
    ggplot2::scale_colour_manual(values = c("FALSE" = "grey50", "TRUE" = accent), guide = "none") +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::scale_y_sqrt(
      breaks = function(range) pretty(sqrt(range))^2,
      sec.axis = ggplot2::dup_axis(
        name = NULL,
        breaks = limits$slight[nrow(limits)],
        labels = "Forgiven"
      )
    ) +
    ggplot2::labs(
      title = tell_headline(object),
      subtitle = as_subtitle(c(tell_item_patterns(object), tell_item_levels(object))),
      x = "Factor",
      y = "Variance added, in items",
      caption = "Orange factors are kept, and any within noise are at 0. The scale is square-root."
    ) +
    theme_acdc() +
    ggplot2::theme(panel.grid.major.x = ggplot2::element_blank())
}
