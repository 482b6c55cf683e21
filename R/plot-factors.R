# Plots of the components and scores of a factorisation.

# The panels to draw: the numbers of their components, named by their titles.
component_panels <- function(object, components) {
  numbers <- components %||% seq_len(object$k)
  if (!are_whole(numbers, 1, object$k) || anyDuplicated(numbers)) {
    expected <- paste("NULL, or distinct component numbers from 1 to", object$k)
    abort_argument("components", expected, components)
  }
  names <- rlang::names2(numbers)
  names <- ifelse(names == "", paste("Component", numbers), names)
  shares <- percent(object$parameters$weights[numbers])
  stats::setNames(numbers, paste0(make.unique(names, " "), " (", shares, ")"))
}

# The long form of a matrix that has a column for each component.
by_component <- function(values, panels) {
  values <- values[, panels, drop = FALSE]
  data.frame(
    position = c(row(values)),
    component = factor(names(panels)[col(values)], names(panels)),
    value = c(values)
  )
}

# Panels are wide, so a column holds this many before another starts.
most_stacked_panels <- 16

stacked_panels <- function(panels) {
  columns <- ceiling(length(panels) / most_stacked_panels)
  # Titles go beside the panels, where they take no height.
  short_title <- function(titles) list(sub(" (", "\n(", titles$component, fixed = TRUE))
  # A break at the very top would run into the next panel's.
  inner_breaks <- function(limits) {
    Filter(function(at) at < 0.8 * limits[2], pretty(0.75 * limits, 2))
  }
  list(
    facet_wrap(
      "component",
      ncol = columns,
      scales = "free_y",
      dir = "v",
      strip.position = "right",
      labeller = short_title
    ),
    scale_y_continuous(breaks = inner_breaks),
    theme(strip.text.y = element_text(angle = 0, hjust = 0))
  )
}

# The standard order, groups and colours of these mutation types.
layout_of_types <- function(types) {
  holding <- Filter(function(layout) all(types %in% layout$type), mutation_type_sets)
  if (length(holding) == 0 || anyDuplicated(types)) {
    problem <- paste(
      "The columns are not named as the 96 substitutions (A[C>A]A), the 78 doublets (AC>CA)",
      "or the 83 indels (1:Del:C:0)."
    )
    abort_acdc("kind", problem, "Use `type = \"loadings\"`.")
  }
  holding[[1]]
}

plot_signatures <- function(object, panels) {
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
  caption <- if (!is_labelled) {
    paste("To label every bar, choose up to", most_stacked_panels, "`components`.")
  }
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

plot_loadings <- function(object, panels) {
  largest <- function(own) {
    top <- utils::head(own[order(-abs(own$value)), ], 12)
    top[order(top$value), ]
  }
  table <- by_component(t(object$components), panels)
  table <- do.call(rbind, lapply(split(table, table$component), largest))
  table$bar <- factor(seq_len(nrow(table)))
  names <- stats::setNames(colnames(object$components)[table$position], table$bar)
  ggplot(table, aes(.data$value, .data$bar)) +
    geom_col(fill = plot_blue, width = 0.7) +
    facet_wrap("component", scales = "free") +
    scale_y_discrete(labels = names) +
    scale_x_continuous(breaks = function(limits) pretty(limits, 3)) +
    labs(title = "The largest loadings of each component", x = "Loading", y = NULL) +
    theme_acdc()
}

plot_scores <- function(object, panels) {
  scores <- object$scores[object$data$layout$rows, , drop = FALSE]
  scores <- scores[order(max.col(scores, "first"), -rowSums(scores)), , drop = FALSE]
  rows <- spaced_rows(nrow(scores), 1000)
  ggplot(by_component(scores[rows, , drop = FALSE], panels), aes(.data$position, .data$value)) +
    geom_col(fill = plot_blue, width = 1) +
    labs(
      title = "Each row's scores",
      x = "Rows, grouped by their largest score",
      y = "Score",
      caption = describe_drawn_rows(length(rows), nrow(scores))
    ) +
    theme_acdc() +
    stacked_panels(panels)
}

plot_spectra <- function(object, panels) {
  table <- by_component(t(object$components), panels)
  wavelengths <- suppressWarnings(as.numeric(colnames(object$components)))
  bands <- if (anyNA(wavelengths)) object$data$layout$columns else wavelengths
  table$position <- bands[table$position]
  ggplot(table, aes(.data$position, .data$value)) +
    geom_line(colour = plot_blue) +
    facet_wrap("component", scales = "free_y") +
    labs(title = "The spectrum of each component", x = "Band", y = "Intensity") +
    theme_acdc()
}

plot_abundance <- function(object, panels, height) {
  n <- nrow(object$scores)
  if (!are_whole(height, 1, n) || length(height) != 1 || n %% height != 0) {
    expected <- paste("the image's height, a divisor of its", count_of(n, "pixel"))
    abort_argument("height", expected, height, "Pixels run down the image's columns.")
  }
  shares <- abs(object$scores) / pmax(rowSums(abs(object$scores)), .Machine$double.xmin)
  pixels <- aes(
    (.data$position - 1) %/% height,
    -((.data$position - 1) %% height),
    fill = .data$value
  )
  ggplot(by_component(shares, panels), pixels) +
    geom_raster() +
    facet_wrap("component") +
    scale_fill_viridis_c(limits = c(0, 1), breaks = 0:2 / 2) +
    coord_fixed(expand = FALSE) +
    labs(title = "Each component's share of each pixel", fill = NULL) +
    theme_void() +
    theme(
      legend.position = "bottom",
      panel.spacing = unit(0.2, "lines"),
      strip.text = element_text(size = 11, margin = margin(6, 0, 3)),
      plot.margin = margin(6, 6, 6, 6)
    )
}
