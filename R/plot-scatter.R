# Draws rows as points, so that every cluster shows and no label hides one.

evenly_drawn <- 20000
fewest_drawn <- 100
rimmed_share <- 0.02
small_share <- 0.05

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
  ggplot(table[order(-sizes), ], aes(.data$x, .data$y, colour = .data$cluster)) +
    geom_point(aes(size = I(.data$size)), alpha = 0.6, shape = 16) +
    rimmed_points(table) +
    curves +
    cluster_labels(label_anchors(table)) +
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

# A named row for each cluster's label to point to. Rows of small clusters follow with no name, so
# that the labels keep off them.
label_anchors <- function(table) {
  unit <- scale(as.matrix(table[c("x", "y")]))
  unit[is.na(unit)] <- 0
  members <- split(seq_len(nrow(table)), table$cluster, drop = TRUE)
  # The median itself can lie outside a bent cluster, so this takes the row nearest to it.
  central <- function(rows) {
    own <- unit[rows, , drop = FALSE]
    rows[which.min(colSums((t(own) - apply(own, 2, stats::median))^2))]
  }
  small <- members[lengths(members) < small_share * nrow(table)]
  avoided <- unlist(lapply(small, function(rows) rows[spaced_rows(length(rows), 10)]))
  anchors <- table[c(vapply(members, central, 1L), avoided), ]
  cbind(anchors, name = c(names(members), character(length(avoided))))
}

# `anchors` has `x`, `y` and `name`. With a seed and no time limit, a plot is always the same.
cluster_labels <- function(anchors, ...) {
  ggrepel::geom_label_repel(
    aes(y = .data$y, label = .data$name),
    anchors,
    colour = "black",
    size = 3,
    label.padding = 0.15,
    min.segment.length = 0,
    max.overlaps = Inf,
    max.time = Inf,
    max.iter = 2000,
    seed = 1,
    ...
  )
}
