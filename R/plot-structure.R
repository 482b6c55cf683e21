# Plots that help to judge the chosen clusters.

plot_embedding <- function(object) {
  if (is.null(object$embedding)) {
    return(autoplot(object, "clusters"))
  }
  rows <- object$data$layout$rows
  rows <- rows[stats::complete.cases(object$embedding[rows, , drop = FALSE])]
  rows <- rows[spaced_rows(length(rows))]
  cluster <- factor(object$classification[rows], seq_len(object$k), component_names(object))
  plot_scatter(object$embedding[rows, , drop = FALSE], cluster) +
    cluster_style(object, length(rows))
}

plot_misfit <- function(object) {
  table <- chosen_components(object)
  table$name <- stats::reorder(
    paste0(
      component_names(object),
      " (",
      big_number(table$size),
      " rows",
      ifelse(table$estimated, "", ", too few to judge"),
      ")"
    ),
    table$discrepancy
  )
  rho <- object$rho[!is.na(object$rho)]
  table$excess <- table$discrepancy > max(rho, -Inf)
  ggplot2::ggplot(table, ggplot2::aes(.data$discrepancy, .data$name, fill = .data$excess)) +
    ggplot2::geom_col(width = 0.7) +
    # A misfit of zero has no bar.
    ggplot2::geom_point(data = table[table$discrepancy == 0, ], colour = calm) +
    ggplot2::geom_vline(xintercept = rho, linetype = "dashed") +
    ggplot2::scale_fill_manual(values = c("FALSE" = calm, "TRUE" = accent), guide = "none") +
    ggplot2::labs(
      title = "Misfit of each component",
      subtitle = "One far above the rest is probably two. The line is rho.",
      x = object$discrepancy$label,
      y = NULL
    ) +
    theme_acdc()
}

# At most `most` fitted values of K: the chosen one, those that win somewhere, and the nearest.
tree_levels <- function(object, most = 12) {
  k <- union(object$discrepancies$k, object$k)
  sort(utils::head(k[order(k != object$k, !k %in% object$intervals$k, abs(k - object$k))], most))
}

tree_tables <- function(object) {
  levels <- tree_levels(object)
  nodes <- edges <- above <- NULL
  for (level in seq_along(levels)) {
    k <- levels[level]
    chosen <- k == object$k
    exposed <- if (chosen) object else expose_candidate(object, best_candidate(object, k))
    labels <- factor(exposed$classification[object$data$layout$rows], seq_len(k))
    # Each cluster sits near where its rows came from, which keeps most lines from crossing.
    origin <- if (is.null(above)) seq_len(k) else tapply(above$x[above$labels], labels, mean)
    x <- (rank(origin, ties.method = "first") - 0.5) / k
    nodes <- rbind(
      nodes,
      data.frame(x, level, size = tabulate(labels, k), name = component_names(exposed, k), chosen)
    )
    if (!is.null(above)) {
      shares <- prop.table(table(above$labels, labels), 2)
      links <- which(shares >= 0.1, arr.ind = TRUE)
      edges <- rbind(
        edges,
        data.frame(
          from = above$x[links[, 1]],
          x = x[links[, 2]],
          level,
          share = shares[links],
          row.names = NULL
        )
      )
    }
    above <- list(x = x, labels = labels)
  }
  list(nodes = nodes, edges = edges, levels = levels)
}

plot_tree <- function(object) {
  tree <- tree_tables(object)
  lines <- if (!is.null(tree$edges)) {
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$from, yend = .data$level - 1, alpha = .data$share),
      tree$edges
    )
  }
  ggplot2::ggplot(tree$nodes, ggplot2::aes(.data$x, .data$level)) +
    lines +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$size, fill = .data$chosen),
      shape = 21,
      colour = "white"
    ) +
    ggplot2::geom_text(ggplot2::aes(label = .data$name), size = 2.6) +
    ggplot2::scale_fill_manual(
      values = c("FALSE" = "#A9D5F2", "TRUE" = "#F3A469"),
      guide = "none"
    ) +
    ggplot2::scale_size(range = c(4.5, 11), guide = "none") +
    ggplot2::scale_alpha(limits = c(0, 1), guide = "none") +
    ggplot2::scale_y_reverse(
      breaks = seq_along(tree$levels),
      labels = paste("K =", tree$levels),
      expand = c(0, 0.4)
    ) +
    ggplot2::scale_x_continuous(breaks = NULL) +
    ggplot2::labs(
      title = "How clusters split as K grows",
      subtitle = paste(
        "K =",
        object$k,
        "is orange. Larger circles and darker lines hold more rows."
      ),
      x = NULL,
      y = NULL
    ) +
    theme_acdc()
}
