# The rows by cluster, with the fitted components over them.

# With `fitted`, the model's own components are drawn too.
plot_clusters <- function(object, columns, fitted = TRUE) {
  rows <- spaced_rows(nrow(object$data$x))
  x <- with_feature_names(object$data$x[rows, , drop = FALSE], object$data)
  cluster <- factor(
    object$classification[object$data$layout$rows[rows]],
    seq_len(object$k),
    component_names(object)
  )
  axes <- plot_axes(x, columns)
  shown <- if (ncol(axes) > 1) {
    plot_scatter(x %*% axes, cluster) + if (fitted) ellipse_layer(object$parameters, axes)
  } else if (fitted) {
    plot_densities(object, x %*% axes, which(axes == 1))
  } else {
    plot_histogram(x %*% axes, cluster)
  }
  shown + cluster_style(object, length(rows))
}

cluster_style <- function(object, n_shown) {
  n <- length(object$data$layout$rows)
  list(
    ggplot2::scale_colour_manual(values = group_colours(object$k), drop = FALSE, guide = "none"),
    ggplot2::labs(
      title = count_of(object$k, "cluster"),
      caption = if (n_shown < n) paste(big_number(n_shown), "of", count_of(n, "row"), "are drawn.")
    ),
    theme_acdc()
  )
}

# A matrix that takes the columns to the one or two plotted axes.
plot_axes <- function(x, columns) {
  if (is.null(columns) && ncol(x) > 2) {
    spread <- pmax(apply(x, 2, stats::sd), .Machine$double.xmin^0.25)
    sample <- x[spaced_rows(nrow(x), 2000), , drop = FALSE]
    axes <- svd(scale(sample, scale = spread), nu = 0, nv = 2)$v / spread
    return(structure(axes, dimnames = list(NULL, paste("Principal component", 1:2))))
  }
  positions <- column_positions(columns %||% seq_len(ncol(x)), colnames(x), most = 2)
  structure(
    outer(seq_len(ncol(x)), positions, "==") + 0,
    dimnames = list(NULL, colnames(x)[positions])
  )
}

column_positions <- function(columns, names, most) {
  positions <- if (is.character(columns)) match(columns, names) else columns
  if (!are_whole(positions, 1, length(names)) || length(positions) > most) {
    wanted <- if (most == 2) "one or two fitted columns" else "fitted columns"
    abort_argument("columns", paste("the names or numbers of", wanted), columns)
  }
  positions
}

plot_histogram <- function(values, cluster) {
  table <- data.frame(x = c(values), cluster = cluster)
  # More bins than rounded values would leave gaps that are not there.
  bins <- min(60, ceiling(length(unique(table$x)) / 2) + 1)
  ggplot2::ggplot(table, ggplot2::aes(.data$x)) +
    ggplot2::geom_histogram(ggplot2::aes(fill = .data$cluster), bins = bins) +
    ggplot2::geom_label(
      ggplot2::aes(y = 0, label = .data$cluster),
      stats::aggregate(table["x"], table["cluster"], stats::median),
      size = 3
    ) +
    ggplot2::scale_fill_manual(values = group_colours(nlevels(cluster)), guide = "none") +
    ggplot2::labs(x = colnames(values), y = "Rows")
}

plot_scatter <- function(points, cluster) {
  table <- data.frame(x = unname(points[, 1]), y = unname(points[, 2]), cluster = cluster)
  middles <- stats::aggregate(table[c("x", "y")], table["cluster"], stats::median)
  ggplot2::ggplot(table, ggplot2::aes(.data$x, .data$y, colour = .data$cluster)) +
    ggplot2::geom_point(
      size = min(1.5, max(0.3, 40 / sqrt(nrow(table)))),
      alpha = 0.6,
      shape = 16
    ) +
    ggplot2::geom_label(
      ggplot2::aes(label = .data$cluster),
      middles,
      colour = "black",
      alpha = 0.8,
      size = 3
    ) +
    ggplot2::labs(x = colnames(points)[1], y = colnames(points)[2])
}

ellipse_layer <- function(parameters, axes) {
  if (is.null(parameters$means)) {
    return(NULL)
  }
  angle <- seq(0, 2 * pi, length.out = 100)
  circle <- sqrt(stats::qchisq(0.95, 2)) * cbind(cos(angle), sin(angle))
  outlines <- lapply(seq_along(parameters$weights), function(j) {
    scaled <- if (is.null(parameters$covariances)) {
      parameters$variances[j, ] * axes
    } else {
      asplit(parameters$covariances, 3)[[j]] %*% axes
    }
    shape <- eigen(crossprod(axes, scaled), symmetric = TRUE)
    outline <- circle %*% (sqrt(pmax(shape$values, 0)) * t(shape$vectors))
    centre <- drop(parameters$means[j, ] %*% axes)
    data.frame(x = outline[, 1] + centre[[1]], y = outline[, 2] + centre[[2]], cluster = j)
  })
  outlines <- do.call(rbind, outlines)
  outlines$cluster <- factor(
    outlines$cluster,
    labels = parameters$levels %||% unique(outlines$cluster)
  )
  ggplot2::geom_path(data = outlines, linewidth = 0.6)
}

plot_densities <- function(object, values, column) {
  counts <- engine_of(object$model)$discrete
  grid <- seq(min(values), max(values), length.out = 400)
  if (counts) {
    grid <- unique(round(grid))
  }
  bins <- ggplot2::geom_histogram(
    ggplot2::aes(y = ggplot2::after_stat(.data$density)),
    binwidth = if (counts) ceiling(diff(range(values)) / 80) else diff(range(values)) / 60,
    fill = "grey85"
  )
  ggplot2::ggplot(data.frame(x = c(values)), ggplot2::aes(.data$x)) +
    bins +
    density_layers(object$parameters, column, grid, counts) +
    ggplot2::labs(x = colnames(values), y = "Density")
}

density_layers <- function(parameters, column, grid, counts) {
  if (is.null(parameters$means)) {
    return(NULL)
  }
  j <- rep(seq_along(parameters$weights), each = length(grid))
  mean <- parameters$means[j, column]
  density <- if (counts) {
    stats::dpois(grid, mean)
  } else {
    stats::dnorm(grid, mean, sqrt(parameters$variances[j, column]))
  }
  curves <- data.frame(
    x = grid,
    y = parameters$weights[j] * density,
    cluster = factor(j, labels = parameters$levels %||% unique(j))
  )
  peaks <- curves[order(-curves$y), ]
  list(
    ggplot2::geom_line(ggplot2::aes(y = .data$y, colour = .data$cluster), curves, linewidth = 0.9),
    ggplot2::geom_text(
      ggplot2::aes(y = .data$y, label = .data$cluster),
      peaks[!duplicated(peaks$cluster), ],
      vjust = -0.5
    )
  )
}
