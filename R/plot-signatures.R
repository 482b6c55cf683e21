# The bars of mutational signatures, as the field draws them.

# The standard order, groups and colours of these mutation types.
layout_of_types <- function(types) {
  holding <- Filter(function(layout) all(types %in% layout$type), mutation_type_sets)
  if (length(holding) == 0 || anyDuplicated(types)) {
    abort_acdc(
      "kind",
      "The columns are not named as the 96 substitutions (A[C>A]A), the 78 doublets (AC>CA) or the
       83 indels (1:Del:C:0).",
      "Use `type = \"loadings\"`."
    )
  }
  holding[[1]]
}

plot_signatures <- function(object, components) {
  panels <- component_panels(object, components)
  types <- standard_types(colnames(object$components))
  layout <- layout_of_types(types)
  table <- by_component(t(object$components), panels)
  table$position <- match(types, layout$type)[table$position]
  table$group <- layout$group[table$position]
  # A band above each panel marks the groups, even those whose bars are too low to see.
  tops <- tapply(table$value, table$component, max)
  band <- merge(
    data.frame(position = seq_len(nrow(layout)), group = layout$group),
    data.frame(component = factor(names(tops), names(tops)), top = c(tops))
  )
  # Labels are too small to read once the panels sit side by side.
  is_labelled <- length(panels) <= most_stacked_panels
  labels <- if (is_labelled) layout$label
  caption <- if (!is_labelled) say("To label every bar, draw {most_stacked_panels} `components`.")
  # The axis is fine print, so up to three of each panel's tall bars are also labelled in place.
  peaks <- table[table$value > tops[table$component] / 2, ]
  peaks <- peaks[order(-peaks$value), ]
  peaks <- peaks[stats::ave(peaks$value, peaks$component, FUN = seq_along) <= 3, ]
  peaks$label <- layout$label[peaks$position]
  ggplot(table, aes(.data$position, .data$value, fill = .data$group)) +
    geom_col(width = 0.75) +
    geom_tile(aes(y = 1.45 * .data$top, height = 0.1 * .data$top), band) +
    geom_text(aes(label = .data$label), peaks, size = 2.7, vjust = -0.3, check_overlap = TRUE) +
    scale_fill_manual(
      values = stats::setNames(unique(layout$colour), levels(layout$group)),
      limits = levels(layout$group),
      guide = guide_legend(nrow = ceiling(nlevels(layout$group) / 6), byrow = TRUE)
    ) +
    scale_x_continuous(breaks = seq_along(labels), labels = labels, expand = c(0, 1.2)) +
    labs(x = "Mutation type", y = "Share of the signature", fill = NULL, caption = caption) +
    theme_acdc(
      legend.position = "top",
      legend.key.size = unit(0.8, "lines"),
      panel.grid.major.x = element_blank(),
      axis.text.x = element_text(angle = 90, vjust = 0.5, size = 5, family = "mono")
    ) +
    stacked_panels(panels)
}
