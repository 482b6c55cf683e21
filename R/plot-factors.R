# The components and scores of a factorisation.

# One row for each cell of a matrix with a column for each component.
by_component <- function(values, object) {
  titles <- paste0("Component ", seq_len(object$k), " (", percent(object$parameters$weights), ")")
  data.frame(
    position = c(row(values)),
    component = factor(titles[col(values)], titles),
    value = c(values)
  )
}

# The panels are wide, so their rows grow faster than their columns.
panel_columns <- function(k) {
  ceiling(sqrt(k / 5))
}

component_panels <- function(object, scales = "free_y") {
  ggplot2::facet_wrap("component", ncol = panel_columns(object$k), scales = scales, dir = "v")
}

layout_of_types <- function(types) {
  holding <- Filter(function(layout) all(types %in% layout$type), mutation_layouts)
  if (length(holding) == 0 || anyDuplicated(types)) {
    abort_acdc(
      "kind",
      paste(
        "The columns are not named as the 96 substitutions (A[C>A]A), the 78 doublets (AC>CA)",
        "or the 83 indels (1:Del:C:0)."
      ),
      "Use `type = \"loadings\"`."
    )
  }
  holding[[1]]
}

plot_signatures <- function(object) {
  types <- standard_types(colnames(object$components))
  layout <- layout_of_types(types)
  table <- by_component(t(object$components), object)
  table$position <- match(types, layout$type)[table$position]
  table$group <- layout$group[table$position]
  # A band above each panel marks the groups, even those whose bars are too low to see.
  tops <- tapply(table$value, table$component, max)
  band <- merge(
    data.frame(position = seq_len(nrow(layout)), group = layout$group),
    data.frame(component = factor(names(tops), names(tops)), top = c(tops))
  )
  # Labels are too small to read once the panels sit side by side.
  labels <- if (panel_columns(object$k) == 1) layout$label
  ggplot2::ggplot(table, ggplot2::aes(.data$position, .data$value, fill = .data$group)) +
    ggplot2::geom_col(width = 0.75) +
    ggplot2::geom_tile(ggplot2::aes(y = 1.12 * .data$top, height = 0.1 * .data$top), band) +
    component_panels(object) +
    ggplot2::scale_fill_manual(
      values = stats::setNames(unique(layout$colour), levels(layout$group)),
      limits = levels(layout$group),
      guide = ggplot2::guide_legend(nrow = ceiling(nlevels(layout$group) / 6), byrow = TRUE)
    ) +
    ggplot2::scale_x_continuous(breaks = seq_along(labels), labels = labels, expand = c(0, 0.5)) +
    ggplot2::scale_y_continuous(n.breaks = 3) +
    ggplot2::labs(x = "Mutation type", y = "Share of the signature", fill = NULL) +
    theme_acdc() +
    ggplot2::theme(
      legend.position = "top",
      legend.key.size = ggplot2::unit(0.8, "lines"),
      panel.grid.major.x = ggplot2::element_blank(),
      axis.text.x = ggplot2::element_text(angle = 90, vjust = 0.5, size = 5, family = "mono")
    )
}

plot_loadings <- function(object, most = 12) {
  table <- by_component(t(object$components), object)
  table <- do.call(
    rbind,
    lapply(split(table, table$component), function(one) {
      top <- utils::head(one[order(-abs(one$value)), ], most)
      top[order(top$value), ]
    })
  )
  table$bar <- factor(seq_len(nrow(table)))
  names <- stats::setNames(colnames(object$components)[table$position], table$bar)
  ggplot2::ggplot(table, ggplot2::aes(.data$value, .data$bar)) +
    ggplot2::geom_col(fill = calm, width = 0.7) +
    ggplot2::facet_wrap("component", scales = "free") +
    ggplot2::scale_y_discrete(labels = names) +
    ggplot2::scale_x_continuous(n.breaks = 3) +
    ggplot2::labs(title = "The largest loadings of each component", x = "Loading", y = NULL) +
    theme_acdc()
}

plot_scores <- function(object) {
  scores <- object$scores[object$data$layout$rows, , drop = FALSE]
  scores <- scores[order(max.col(scores, "first"), -rowSums(scores)), , drop = FALSE]
  table <- by_component(scores[spaced_rows(nrow(scores), 1000), , drop = FALSE], object)
  ggplot2::ggplot(table, ggplot2::aes(.data$position, .data$value)) +
    ggplot2::geom_col(fill = calm, width = 1) +
    component_panels(object) +
    ggplot2::labs(
      title = "Each row's scores",
      x = "Rows, grouped by their largest score",
      y = "Score",
      caption = if (nrow(scores) > 1000) {
        paste(big_number(1000), "of", count_of(nrow(scores), "row"), "are drawn.")
      }
    ) +
    theme_acdc()
}

plot_spectra <- function(object) {
  table <- by_component(t(object$components), object)
  wavelengths <- suppressWarnings(as.numeric(colnames(object$components)))
  table$position <- (if (anyNA(wavelengths)) object$data$layout$columns else wavelengths)[
    table$position
  ]
  ggplot2::ggplot(table, ggplot2::aes(.data$position, .data$value)) +
    ggplot2::geom_line(colour = calm) +
    ggplot2::facet_wrap("component", scales = "free_y") +
    ggplot2::labs(title = "The spectrum of each component", x = "Band", y = "Intensity") +
    theme_acdc()
}

plot_abundance <- function(object, height) {
  n <- nrow(object$scores)
  if (!are_whole(height, 1, n) || length(height) != 1 || n %% height != 0) {
    abort_argument(
      "height",
      paste("the image's height, a divisor of its", count_of(n, "pixel")),
      height,
      "Pixels run down the image's columns."
    )
  }
  shares <- abs(object$scores) / pmax(rowSums(abs(object$scores)), .Machine$double.xmin)
  table <- by_component(shares, object)
  ggplot2::ggplot(
    table,
    ggplot2::aes(
      (.data$position - 1) %/% height,
      -((.data$position - 1) %% height),
      fill = .data$value
    )
  ) +
    ggplot2::geom_raster() +
    ggplot2::facet_wrap("component") +
    ggplot2::scale_fill_viridis_c(limits = c(0, 1)) +
    ggplot2::coord_fixed() +
    ggplot2::labs(title = "Each component's share of each pixel", fill = "Share") +
    ggplot2::theme_void()
}
