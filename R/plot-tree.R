# How clusters split as K grows.

# At most `most` fitted values of K: the chosen one, the levels, those that win somewhere, and the
# nearest. With levels, the others are spread from the first split to the fine level.
tree_levels <- function(object, most = 12) {
  k <- union(object$discrepancies$k, object$k)
  marked <- c(object$k, if (has_levels(object)) level_counts(object))
  spread <- if (has_levels(object)) round(exp(seq(0, log(max(marked)), length.out = most - 3)))
  rank <- order(!k %in% marked, !k %in% spread, !k %in% object$intervals$k, abs(k - object$k))
  sort(utils::head(k[rank], most))
}

# `values` has one for each row in use, or is NULL.
tree_tables <- function(object, values = NULL) {
  levels <- tree_levels(object)
  nodes <- edges <- above <- NULL
  for (level in seq_along(levels)) {
    k <- levels[level]
    chosen <- k == object$k
    clusters <- clusters_at(object, k)
    labels <- factor(clusters$labels, seq_len(k))
    # Each cluster sits near where its rows came from, which keeps most lines from crossing.
    origin <- if (is.null(above)) seq_len(k) else tapply(above$x[above$labels], labels, mean)
    x <- (rank(origin, ties.method = "first") - 0.5) / k
    own <- data.frame(
      x,
      level,
      size = tabulate(labels, k),
      name = shortened(clusters$names),
      chosen
    )
    own$value <- if (!is.null(values)) typical_values(values, labels)
    nodes <- rbind(nodes, own)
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

# Each cluster's mean, or else the value that two thirds of its rows have.
typical_values <- function(values, labels) {
  if (is.numeric(values)) {
    return(as.vector(tapply(values, labels, mean, na.rm = TRUE)))
  }
  shares <- prop.table(table(labels, values), 1)
  commonest <- max.col(shares, "first")
  is_typical <- shares[cbind(seq_along(commonest), commonest)] >= 2 / 3
  ifelse(is_typical %in% TRUE, colnames(shares)[commonest], "mixed")
}

# What `colour` stands for, for each row in use.
colour_values <- function(colour, object, data) {
  layout <- object$data$layout
  if (!rlang::is_string(colour)) {
    values <- if (is_plain_column(colour)) by_row(colour, layout, "colour")
    if (length(values) != layout$n_rows) {
      abort_argument("colour", "a name, or a vector with one value a row", colour)
    }
    return(unname(values[layout$rows]))
  }
  source <- row_source(object, data)
  values <- source$metadata[[colour]] %||% gene_values(source, colour)
  if (is.null(values)) {
    abort_acdc(
      "columns",
      paste0("No metadata column or feature is called ", quoted(colour), "."),
      if (is.null(data)) {
        "Give the object or table that has it as `data`."
      } else {
        "Check its spelling."
      }
    )
  }
  values
}

# From a sample of the rows, so that a large assay is not copied. The others get NA.
gene_values <- function(source, gene) {
  n <- nrow(source$result$data$x)
  features <- feature_values(source, spaced_rows(n, 50000))
  if (gene %in% rownames(features$values)) {
    replace(rep(NA_real_, n), features$rows, features$values[gene, ])
  }
}

# Such as "K = 16\ndefault".
tree_row_names <- function(object, k) {
  counts <- if (has_levels(object) && has_rivals(object)) level_counts(object)
  marks <- vapply(k, function(k) toString(names(counts)[counts == k]), "")
  paste0(ifelse(marks == "", "", paste0(capitalised(marks), ": ")), "K = ", k)
}

tree_fill <- function(values, name) {
  if (is.null(values)) {
    fills <- c("FALSE" = "#A9D5F2", "TRUE" = "#F3A469")
    return(ggplot2::scale_fill_manual(values = fills, guide = "none"))
  }
  if (is.numeric(values)) {
    return(ggplot2::scale_fill_gradient(name, low = "#EDF2F7", high = "#F08030"))
  }
  # Lightened, so that the numbers on them can be read.
  kinds <- setdiff(sort(unique(values)), "mixed")
  fills <- grDevices::adjustcolor(
    group_colours(max(1, length(kinds))),
    transform = diag(c(0.65, 0.65, 0.65, 1)),
    offset = c(0.35, 0.35, 0.35, 0)
  )
  ggplot2::scale_fill_manual(
    name,
    values = c(stats::setNames(fills[seq_along(kinds)], kinds), mixed = "grey88"),
    breaks = c(kinds, "mixed"),
    guide = ggplot2::guide_legend(override.aes = list(size = 4))
  )
}

plot_tree <- function(object, colour = NULL, data = NULL) {
  tree <- tree_tables(object, if (!is.null(colour)) colour_values(colour, object, data))
  tree$nodes$fill <- tree$nodes[["value"]] %||% tree$nodes$chosen
  names <- tree_row_names(object, tree$levels)
  marked <- which(!startsWith(names, "K"))
  lines <- if (!is.null(tree$edges)) {
    ggplot2::geom_segment(
      ggplot2::aes(xend = .data$from, yend = .data$level - 1, alpha = .data$share),
      tree$edges
    )
  }
  # Circles shrink once a row has too many to fit.
  room <- min(1, 20 / max(tree$levels))
  ggplot2::ggplot(tree$nodes, ggplot2::aes(.data$x, .data$level)) +
    ggplot2::geom_hline(yintercept = marked, colour = "grey55", linetype = "dashed") +
    lines +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$size, fill = .data$fill),
      shape = 21,
      colour = "white"
    ) +
    ggplot2::geom_text(ggplot2::aes(label = .data$name), size = 2.6 * sqrt(room)) +
    tree_fill(tree$nodes[["value"]], if (rlang::is_string(colour)) colour) +
    ggplot2::scale_size(range = c(4.5, 11) * sqrt(room), guide = "none") +
    ggplot2::scale_alpha(limits = c(0, 1), guide = "none") +
    ggplot2::scale_y_reverse(breaks = seq_along(tree$levels), labels = names, expand = c(0, 0.55)) +
    ggplot2::scale_x_continuous(breaks = NULL) +
    ggplot2::labs(
      title = "How clusters split as K grows",
      subtitle = paste(
        c(
          if (is.null(colour)) paste("K =", object$k, "is orange."),
          "Larger circles and darker lines hold more rows."
        ),
        collapse = " "
      ),
      x = NULL,
      y = NULL
    ) +
    theme_acdc()
}
