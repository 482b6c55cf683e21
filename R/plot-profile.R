# The heat map of clusters by columns, from which users name their populations.

most_profile_columns <- 50

# The markers of each cluster that are drawn, unless the user names genes.
profile_markers <- 3

# Clusters by columns: each median, rescaled so that the column's 1st and 99th percentiles are 0, 1.
cluster_profiles <- function(object) {
  data <- object$data
  x <- aligned_rows(NULL, data)
  rows <- split(seq_len(nrow(x)), chosen_labels(object))
  profile <- function(j) {
    values <- x[, j] * (data$lengths %||% 1)
    medians <- vapply(rows, function(own) stats::median(values[own]), numeric(1))
    # A rare cluster can lie beyond both percentiles.
    ends <- range(stats::quantile(values, c(0.01, 0.99)), medians)
    (medians - ends[1]) / max(diff(ends), .Machine$double.xmin)
  }
  profiles <- vapply(seq_len(ncol(x)), profile, numeric(length(rows)))
  matrix(profiles, length(rows), dimnames = list(names(rows), feature_names(data$layout)))
}

# The `profiles` of the fitted columns, with the plot's `subtitle` and `caption`.
column_profiles <- function(object, columns) {
  profiles <- cluster_profiles(object)
  shown <- if (is.null(columns)) {
    contrast <- apply(profiles, 2, function(own) diff(range(own)))
    sort(utils::head(order(-contrast), most_profile_columns))
  } else {
    check_plot_columns(columns, colnames(profiles), most = Inf)
  }
  left_out <- is.null(columns) && length(shown) < ncol(profiles)
  list(
    profiles = profiles[, shown, drop = FALSE],
    subtitle = "Each cluster's median, within the range of its column",
    caption = join_clauses(
      by = " ",
      c(
        if (left_out) say("The {length(shown)} columns that differ most are drawn."),
        describe_drawn_alignment(object)
      )
    )
  )
}

# The same for an object's `genes`. Most of their medians are zero, so it takes means.
gene_profiles <- function(object, genes, data) {
  features <- cluster_features(row_lookup(object, data), chosen_labels(object), object$k)
  genes <- genes %||% leading_markers(features)
  if (!is_text(genes) || length(genes) == 0) {
    abort_argument("columns", "the names of genes, since `data` is given", genes)
  }
  genes <- unique(as_utf8(as.character(genes)))
  absent <- setdiff(genes, features$names)
  if (length(absent) > 0) {
    abort_acdc(
      "columns",
      "`data` has no gene called {some(quoted(absent))}.",
      "Check the spelling."
    )
  }
  values <- as.matrix(features$values[match(genes, features$names), , drop = FALSE])
  members <- Filter(length, features$members)
  means <- do.call(rbind, lapply(members, function(own) rowMeans(values[, own, drop = FALSE])))
  means <- sweep(means, 2, pmin(apply(means, 2, min), 0))
  profiles <- sweep(means, 2, pmax(apply(means, 2, max), .Machine$double.xmin), "/")
  list(
    profiles = `colnames<-`(profiles, genes),
    subtitle = "Each cluster's mean expression, as a share of the highest"
  )
}

# The best few that identify each cluster.
leading_markers <- function(features) {
  count <- min(max(most_profile_columns %/% length(features$members), 1), profile_markers)
  markers <- markers_among_all(features, count)$marker
  if (length(markers) == 0) {
    abort_acdc("columns", "No gene sets a cluster apart.", "Name those to draw in `columns`.")
  }
  markers
}

plot_profile <- function(object, columns, data) {
  if (!is.null(data) && !is_cell_object(data)) {
    abort_argument("data", "NULL, or a Seurat or SingleCellExperiment object", data)
  }
  found <- if (is.null(data)) {
    column_profiles(object, columns)
  } else {
    gene_profiles(object, columns, data)
  }
  profiles <- found$profiles
  clusters <- as.integer(rownames(profiles))
  sizes <- tabulate(object$classification)[clusters]
  labels <- paste0(shown_names(object)[clusters], " (", big_number(sizes), ")")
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
      subtitle = found$subtitle,
      caption = found$caption,
      x = NULL,
      y = "Cluster (rows)",
      fill = NULL
    ) +
    theme_acdc(
      panel.grid.major = element_blank(),
      axis.text.x = element_text(angle = 90, hjust = 1, vjust = 0.5)
    )
}
