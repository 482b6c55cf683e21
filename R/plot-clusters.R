# Plots of the rows by cluster, with the fitted components over them.

plot_clusters <- function(object, columns) {
  fitted <- engine_of(object$model)$fits_laws
  cluster <- clusters_at(object)
  rows <- drawn_rows(cluster)
  x <- with_feature_names(some_aligned_rows(object$data, rows), object$data)
  axes <- plot_axes(x, columns, is_weighted = !is.null(object$data$normalisation))
  if (ncol(axes) > 1) {
    outlines <- if (fitted) ellipse_layer(object, axes)
    return(plot_scatter(x %*% axes, cluster[rows], outlines) + cluster_style(object, length(rows)))
  }
  # A histogram counts every row, since the drawn ones overstate a rare cluster.
  column <- which(axes == 1)
  values <- `colnames<-`(aligned_rows(NULL, object$data)[, column, drop = FALSE], colnames(axes))
  shown <- if (fitted) plot_densities(object, values, column) else plot_histogram(values, cluster)
  shown + cluster_style(object, length(cluster))
}

# The cells on their object's embedding, if the result kept one.
plot_embedding <- function(object) {
  if (is.null(object$embedding)) {
    return(autoplot(object, "clusters"))
  }
  cluster <- clusters_at(object)
  points <- object$embedding[object$data$layout$rows, , drop = FALSE]
  rows <- which(stats::complete.cases(points))
  rows <- rows[drawn_rows(cluster[rows])]
  style <- cluster_style(object, length(rows), isTRUE(object$has_aligned_map))
  plot_scatter(points[rows, , drop = FALSE], cluster[rows]) + style
}

# By default, the first response against the first numeric predictor.
plot_regressions <- function(object, columns) {
  design <- object$data$designs$regression
  cluster <- clusters_at(object)
  rows <- drawn_rows(cluster)
  variables <- object$data$variables[rows, , drop = FALSE]
  response <- design_response(design, variables)
  predictors <- variables[setdiff(names(variables), all.vars(object$model$formula[[2]]))]
  predictors <- as.matrix(Filter(is.numeric, predictors))
  x <- cbind(predictors, response[, -1, drop = FALSE], Row = rows, response[, 1, drop = FALSE])
  points <- if (is.null(columns)) {
    x[, c(1, ncol(x)), drop = FALSE]
  } else {
    x %*% plot_axes(x, rep_len(columns, max(2, length(columns))))
  }
  # The fitted lines can be drawn only against the sole predictor.
  is_sole <- identical(all.vars(stats::delete.response(design$terms)), colnames(points)[1])
  lines <- if (is.null(columns) && is_sole) {
    y <- c(stats::predict(object, variables, type = "response")[, seq_len(object$k)])
    geom_line(data = data.frame(x = unname(points[, 1]), y, cluster = gl(object$k, length(rows))))
  }
  plot_scatter(points, cluster[rows], lines) + cluster_style(object, length(rows))
}

cluster_style <- function(object, n_drawn, is_aligned = TRUE) {
  note <- if (n_drawn > evenly_drawn) " Rare clusters get more than their share."
  caption <- describe_drawn_rows(n_drawn, length(object$data$layout$rows), note)
  list(
    scale_colour_manual(values = group_colours(object$k), drop = FALSE, guide = "none"),
    labs(
      title = describe_held_clusters(object),
      subtitle = describe_drawn_alignment(object, is_aligned),
      caption = caption
    ),
    theme_acdc()
  )
}

# A matrix that projects the columns onto the one or two plotted axes.
plot_axes <- function(x, columns, is_weighted = FALSE) {
  if (is.null(columns) && ncol(x) > 2) {
    # Cells' components are uncorrelated, so once standardised they would have no leading axes.
    spread <- if (is_weighted) rep(1, ncol(x)) else apply(x, 2, stats::sd)
    spread <- pmax(spread, .Machine$double.xmin^0.25)
    sample <- x[spaced_rows(nrow(x), 2000), , drop = FALSE]
    axes <- svd(scale(sample, scale = spread), nu = 0, nv = 2)$v / spread
    return(`colnames<-`(axes, paste("Principal component", 1:2)))
  }
  positions <- check_plot_columns(columns %||% seq_len(ncol(x)), colnames(x), most = 2)
  `colnames<-`(outer(seq_len(ncol(x)), positions, "==") + 0, colnames(x)[positions])
}

# Returns the positions of columns that were given by name or by number.
check_plot_columns <- function(columns, names, most) {
  positions <- if (is.character(columns)) match(columns, names) else columns
  if (!are_whole(positions, 1, length(names)) || length(positions) > most) {
    wanted <- if (most == 2) "one or two fitted columns" else "fitted columns"
    remedy <- if (most > 2 && is.character(columns)) "For genes, give their object as `data`."
    abort_argument("columns", paste("the names or numbers of", wanted), columns, remedy)
  }
  positions
}

plot_histogram <- function(values, cluster) {
  table <- data.frame(x = c(values), cluster = cluster)
  # Rounded values get fewer bins, since empty bins would look like gaps between clusters.
  bins <- min(60, ceiling(length(unique(table$x)) / 2) + 1)
  medians <- tapply(table$x, cluster, stats::median)
  # Labels go under the bars.
  below <- -0.09 * max(tabulate(cut(table$x, bins, labels = FALSE)))
  labels <- stats::na.omit(data.frame(x = c(medians), y = below, name = names(medians)))
  ggplot(table, aes(.data$x)) +
    geom_histogram(aes(fill = .data$cluster), bins = bins) +
    cluster_labels(labels, point.size = NA, direction = "x") +
    scale_fill_manual(values = group_colours(nlevels(cluster)), guide = "none") +
    scale_y_continuous(breaks = function(limits) pretty(c(0, limits[2])), labels = big_number) +
    labs(x = colnames(values), y = "Rows")
}

# Whether components can be drawn as normal or Poisson distributions.
has_moments <- function(parameters) {
  !is.null(parameters$means) && !is.null(parameters$variances)
}

# The ellipse that holds 95% of each component, projected onto the axes.
ellipse_layer <- function(object, axes) {
  parameters <- object$parameters
  if (!has_moments(parameters)) {
    return(NULL)
  }
  k <- length(parameters$weights)
  angle <- seq(0, 2 * pi, length.out = 100)
  circle <- sqrt(stats::qchisq(0.95, 2)) * cbind(cos(angle), sin(angle))
  outlines <- lapply(seq_len(k), function(j) {
    scaled <- if (is.null(parameters$covariances)) {
      parameters$variances[j, ] * axes
    } else {
      asplit(parameters$covariances, 3)[[j]] %*% axes
    }
    shape <- eigen(crossprod(axes, scaled), symmetric = TRUE)
    outline <- circle %*% (sqrt(pmax(shape$values, 0)) * t(shape$vectors))
    centre <- drop(parameters$means[j, ] %*% axes)
    data.frame(x = outline[, 1] + centre[[1]], y = outline[, 2] + centre[[2]])
  })
  cluster <- gl(k, length(angle), labels = shown_names(object))
  geom_path(data = cbind(do.call(rbind, outlines), cluster), linewidth = 0.6)
}

# A histogram of one column, under each component's fitted density.
plot_densities <- function(object, values, column) {
  is_count <- engine_of(object$model)$discrete
  span <- diff(range(values))
  width <- if (is_count) ceiling(span / 80) else span / 60
  grid <- seq(min(values), max(values), length.out = 400)
  grid <- if (is_count) unique(round(grid)) else grid
  ggplot(data.frame(x = c(values)), aes(.data$x)) +
    geom_histogram(aes(y = after_stat(.data$density)), binwidth = width, fill = "grey85") +
    density_layers(object, column, grid, is_count) +
    labs(x = colnames(values), y = "Density")
}

density_layers <- function(object, column, grid, is_count) {
  parameters <- object$parameters
  if (!has_moments(parameters)) {
    return(NULL)
  }
  j <- rep(seq_along(parameters$weights), each = length(grid))
  mean <- parameters$means[j, column]
  density <- if (is_count) {
    stats::dpois(grid, mean)
  } else {
    stats::dnorm(grid, mean, sqrt(parameters$variances[j, column]))
  }
  cluster <- factor(j, labels = shown_names(object))
  curves <- data.frame(x = grid, y = parameters$weights[j] * density, cluster)
  by_height <- curves[order(-curves$y), ]
  peaks <- by_height[!duplicated(by_height$cluster), ]
  list(
    geom_line(aes(y = .data$y, colour = .data$cluster), curves, linewidth = 0.9),
    geom_text(aes(y = .data$y, label = .data$cluster), peaks, vjust = -0.5)
  )
}
