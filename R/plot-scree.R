# A factor analysis's plot: the variance that each factor adds, against the most that is forgiven.

plot_scree <- function(object) {
  scree <- scree_table(object)
  steps <- unique(data.frame(k = c(scree$k, scree$k + 1), added = c(scree$took, scree$left)))
  steps <- steps[!is.na(steps$added), ]
  limits <- data.frame(k = scree$k + 1, slight = scree$slight)
  dashes <- aes(.data$k - 0.5, .data$slight, xend = .data$k + 0.5, yend = .data$slight)
  right_axis <- dup_axis(name = NULL, breaks = limits$slight[nrow(limits)], labels = "Forgiven")
  ggplot(steps, aes(.data$k, .data$added, colour = .data$k <= object$k)) +
    geom_linerange(aes(ymin = 0, ymax = .data$added), alpha = 0.4) +
    geom_point(size = min(3, 15 / sqrt(nrow(steps)))) +
    geom_segment(dashes, limits, colour = "black", linetype = "dashed") +
    scale_highlight("colour", false = "grey50") +
    scale_x_whole() +
    scale_y_sqrt(breaks = function(range) pretty(sqrt(range))^2, sec.axis = right_axis) +
    labs(
      title = describe_headline(object),
      subtitle = as_subtitle(describe_scree(object)),
      x = "Factor",
      y = "Variance added, in items",
      caption = "Orange factors are kept, and any within noise are at 0. The scale is square-root."
    ) +
    theme_acdc(panel.grid.major.x = element_blank())
}
