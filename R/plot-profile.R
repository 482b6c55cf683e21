# The heat map of clusters by columns, from which users name their populations.

most_profile_columns <- 50

# Clusters by columns: each median, rescaled so that the column's 1st and 99th percentiles are 0, 1.
cluster_profiles <- function(object) {
  data <- object$data
  rows <- split(seq_len(nrow(data$x)), chosen_labels(object))
  profile <- function(j) {
    values <- data$x[, j] * (data$lengths %||% 1)
    medians <- vapply(rows, function(own) stats::median(values[own]), numeric(1))
    # A rare cluster can lie beyond both percentiles.
    ends <- range(stats::quantile(values, c(0.01, 0.99)), medians)
    (medians - ends[1]) / max(diff(ends), .Machine$double.xmin)
  }
  profiles <- vapply(seq_len(ncol(data$x)), profile, numeric(length(rows)))
  matrix(profiles, length(rows), dimnames = list(names(rows), feature_names(data$layout)))
}

plot_profile <- function(object, columns) {
  profiles <- cluster_profiles(object)
  shown <- if (is.null(columns)) {
    contrast <- apply(profiles, 2, function(own) diff(range(own)))
    sort(utils::head(order(-contrast), most_profile_columns))
  } else {
    check_plot_columns(columns, colnames(profiles), most = Inf)
  }
  left_out <- is.null(columns) && length(shown) < ncol(profiles)
  caption <- if (left_out) paste("The", length(shown), "columns that differ most are drawn.")
  profiles <- profiles[, shown, drop = FALSE]
  clusters <- as.integer(rownames(profiles))
  sizes <- tabulate(object$classification)[clusters]
  labels <- paste0(component_names(object)[clusters], " (", big_number(sizes), ")")
  # Clusters that look alike sit together.
  order <- if (nrow(profiles) > 2) stats::hclust(stats::dist(profiles), "average")$order
  table <- data.frame(
    cluster = factor(labels[row(profiles)], rev(labels[order %||% seq_along(labels)])),
    column = factor(c(col(profiles)), labels = make.unique(colnames(profiles))),
    level = c(profiles)
  )
  ggplot(table, aes(.data$column, .data$cluster, fill = .data$level)) +
    geom_tile(colour = "white") +
    scale_fill_viridis_c(limits = c(0, 1), breaks = 0:1, labels = c("Low", "High")) +
    labs(
      title = paste("Profiles of", describe_held_clusters(object)),
      subtitle = "Each cluster's median, within the range of its column",
      caption = caption,
      x = NULL,
      y = "Cluster (rows)",
      fill = NULL
    ) +
    theme_acdc(
      panel.grid.major = element_blank(),
      axis.text.x = element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
