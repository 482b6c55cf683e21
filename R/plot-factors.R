# Plots of the components and scores of a factorisation.

# The panels to draw: the numbers of their components, named by their titles.
component_panels <- function(object, components) {
  numbers <- components %||% seq_len(object$k)
  if (is.character(numbers) && all(numbers %in% object$parameters$levels)) {
    numbers <- stats::setNames(match(numbers, object$parameters$levels), names(numbers))
  }
  if (!are_whole(numbers, 1, object$k) || anyDuplicated(numbers)) {
    expected <- say("NULL, or distinct component numbers from 1 to {object$k}")
    abort_argument("components", expected, components)
  }
  names <- rlang::names2(numbers)
  own <- object$parameters$levels[numbers] %||% paste("Component", numbers)
  names <- ifelse(names == "", own, names)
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

plot_loadings <- function(object, components) {
  panels <- component_panels(object, components)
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

plot_scores <- function(object, components) {
  panels <- component_panels(object, components)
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

plot_spectra <- function(object, components) {
  panels <- component_panels(object, components)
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

plot_abundance <- function(object, components, height) {
  panels <- component_panels(object, components)
  height <- height %||% object$data$layout$height
  n <- nrow(object$scores)
  if (!are_whole(height, 1, n) || length(height) != 1 || n %% height != 0) {
    expected <- say("the image's height, a divisor of its {n} pixels")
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
