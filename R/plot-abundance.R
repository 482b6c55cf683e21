# Plots of the clusters' shares of each sample.

#' @rdname acdc_abundance
#' @export
autoplot.acdc_abundance <- function(object, ...) {
  check_no_dots()
  check_abundance_columns(object)
  if (is.null(object[["condition"]])) plot_sample_bars(object) else plot_conditions(object)
}

as_percent <- function(shares) {
  paste0(format(100 * shares, trim = TRUE, drop0trailing = TRUE), "%")
}

plot_sample_bars <- function(table) {
  ggplot(table[!is.na(table$share), ], aes(.data$share, .data$sample, fill = .data$cluster)) +
    geom_col(position = position_stack(reverse = TRUE), colour = "white", linewidth = 0.2) +
    scale_fill_manual(values = group_colours(nlevels(table$cluster)), drop = FALSE) +
    scale_x_continuous(labels = as_percent) +
    scale_y_discrete(limits = rev) +
    labs(title = "Each cluster's share of each sample", x = NULL, y = NULL, fill = "Cluster") +
    theme_acdc(panel.grid.major.y = element_blank())
}

# A panel for each cluster, headed by its least adjusted p-value.
plot_conditions <- function(table) {
  table <- tested_rows(table)
  tests <- abundance_tests(table)
  least <- vapply(
    split(tests$adj.p.value, tests$cluster),
    function(p) sort(p, na.last = TRUE)[1],
    1
  )
  notes <- ifelse(is.na(least), "", paste("\nadjusted p =", signif(least, 2)))
  table$panel <- factor(table$cluster, labels = paste0(levels(table$cluster), notes))
  is_trend <- is.numeric(table$condition)
  means <- stats::aggregate(share ~ panel + condition, table, mean)
  spread <- position_jitter(width = if (is_trend) 0 else 0.12, height = 0, seed = 1)
  is_crowded <- !is_trend && sum(nchar(levels(table$condition))) > 16
  ggplot(table, aes(.data$condition, .data$share)) +
    (if (!is_trend) geom_col(data = means, fill = "grey88", width = 0.7)) +
    geom_point(position = spread, colour = plot_blue) +
    facet_wrap("panel", scales = "free_y") +
    expand_limits(y = 0) +
    scale_y_continuous(labels = as_percent) +
    guides(x = guide_axis(angle = if (is_crowded) 45 else 0)) +
    labs(
      title = "Each cluster's share of each sample",
      subtitle = as_subtitle(c("A point is a sample.", describe_untested(table))),
      x = NULL,
      y = NULL
    ) +
    theme_acdc(panel.grid.major.x = element_blank())
}
