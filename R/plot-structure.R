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
