# Draws rows as points, so that every cluster shows and no label hides one.

evenly_drawn <- 20000
fewest_drawn <- 100
rimmed_share <- 0.02

# An even sample of the rows, topped up so that a rare cluster has `fewest_drawn`, or all its rows.
drawn_rows <- function(cluster) {
  even <- spaced_rows(length(cluster), evenly_drawn)
  is_short <- tabulate(cluster[even], nlevels(cluster)) < fewest_drawn
  short <- split(seq_along(cluster), cluster)[is_short]
  added <- lapply(short, function(own) own[spaced_rows(length(own), fewest_drawn)])
  sort(union(even, unlist(added, use.names = FALSE)))
}

# `points` has two columns, and a row for each element of the factor `cluster`. Any layer of fitted
# `curves` goes over the points, and under the labels.
plot_scatter <- function(points, cluster, curves = NULL) {
  table <- data.frame(x = unname(points[, 1]), y = unname(points[, 2]), cluster = cluster)
  # A small cluster gets larger points, and is drawn over the others.
  sizes <- tabulate(cluster)[cluster]
  table$size <- pmin(1.5, pmax(0.4, 50 / sqrt(nrow(table)), 10 / sqrt(sizes)))
  labels <- place_labels(table)
  leaders <- aes(xend = .data$x_cluster, yend = .data$y_cluster)
  ggplot(table[order(-sizes), ], aes(.data$x, .data$y, colour = .data$cluster)) +
    geom_point(aes(size = I(.data$size)), alpha = 0.6, shape = 16) +
    rimmed_points(table) +
    curves +
    geom_segment(leaders, labels, colour = "grey20", linewidth = 0.3) +
    geom_label(
      aes(label = .data$cluster),
      labels,
      colour = "black",
      size = 3,
      label.padding = unit(0.15, "lines")
    ) +
    labs(x = colnames(points)[1], y = colnames(points)[2])
}

# Draws the rarest clusters again with a dark rim, since their colour is lost among the others.
# Together they hold at most `rimmed_share` of the points, or they would hide the common ones.
rimmed_points <- function(table) {
  held <- cumsum(sort(rev(lengths(split(table$x, table$cluster)))))
  rows <- table[table$cluster %in% names(held)[held <= rimmed_share * nrow(table)], ]
  if (nrow(rows) > 0) {
    list(
      geom_point(data = rows, size = 1.8, colour = "grey10", shape = 16),
      geom_point(data = rows, size = 1.1, shape = 16)
    )
  }
}

# Where each cluster's label goes (`x`, `y`), and the row that it points to. A label sits on its
# cluster if that hides little, and otherwise at the nearest free spot.
place_labels <- function(table) {
  # Positions are complex numbers, on a plot of width and height 1.
  spans <- pmax(c(diff(range(table$x)), diff(range(table$y))), .Machine$double.xmin^0.25)
  at <- complex(real = table$x / spans[1], imaginary = table$y / spans[2])
  members <- split(at, table$cluster, drop = TRUE)
  # The median itself can lie outside a bent cluster, so this takes the row nearest to it.
  centres <- vapply(members, function(own) own[which.min(Mod(own - complex_median(own)))], 0i)
  samples <- lapply(members, function(own) own[spaced_rows(length(own), fewest_drawn)])
  sampled <- unlist(samples, use.names = FALSE)
  share_of_cluster <- rep(1 / lengths(samples), lengths(samples))
  steps <- c(0, outer(exp(2i * pi * (1:12) / 12), c(0.05, 0.08, 0.12)))
  radius <- 0.035
  placed <- rep(NA_complex_, length(centres))
  for (j in order(-lengths(members))) {
    spots <- centres[j] + steps
    hidden <- (Mod(outer(spots, sampled, "-")) < radius) %*% share_of_cluster
    clashes <- rowSums(Mod(outer(spots, placed, "-")) < 1.6 * radius, na.rm = TRUE)
    # Moving costs as much as hiding a fifth to a half of a cluster.
    placed[j] <- spots[which.min(hidden + 2 * clashes + 4 * Mod(steps))]
  }
  data.frame(
    cluster = factor(names(members), levels(table$cluster)),
    x = Re(placed) * spans[1],
    y = Im(placed) * spans[2],
    x_cluster = Re(centres) * spans[1],
    y_cluster = Im(centres) * spans[2]
  )
}

complex_median <- function(z) {
  complex(real = stats::median(Re(z)), imaginary = stats::median(Im(z)))
}
