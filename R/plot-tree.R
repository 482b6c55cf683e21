# The plot of how clusters split as K grows.

plot_tree <- function(object, colour, data) {
  tree <- tree_tables(object, if (!is.null(colour)) colour_values(colour, object, data))
  tree$nodes$fill <- tree$nodes[["value"]] %||% tree$nodes$chosen
  names <- describe_drawn_k(object, tree$k)
  marked <- which(!startsWith(names, "K"))
  lines <- if (!is.null(tree$edges)) {
    geom_segment(aes(xend = .data$from, yend = .data$level - 1, alpha = .data$share), tree$edges)
  }
  # Circles shrink once a row has too many to fit.
  shrink <- sqrt(min(1, 20 / max(tree$k)))
  subtitle <- paste0(
    if (is.null(colour)) paste("K =", object$k, "is orange. "),
    "Larger circles and darker lines hold more rows."
  )
  ggplot(tree$nodes, aes(.data$x, .data$level)) +
    geom_hline(yintercept = marked, colour = "grey55", linetype = "dashed") +
    lines +
    geom_point(aes(size = .data$size, fill = .data$fill), shape = 21, colour = "white") +
    geom_text(aes(label = .data$name), size = 2.6 * shrink) +
    scale_node_fill(tree$nodes[["value"]], if (rlang::is_string(colour)) colour) +
    scale_size(range = c(4.5, 11) * shrink, guide = "none") +
    scale_alpha(limits = c(0, 1), guide = "none") +
    scale_y_reverse(breaks = seq_along(tree$k), labels = names, expand = c(0, 0.55)) +
    scale_x_continuous(breaks = NULL) +
    labs(title = "How clusters split as K grows", subtitle = subtitle, x = NULL, y = NULL) +
    theme_acdc()
}

# The fitted values of K to draw. In order of priority: the chosen K and the levels, a geometric
# sequence up to those, any K that wins at some rho, and the nearest to the chosen K.
drawn_k <- function(object, most = 12) {
  k <- union(object$discrepancies$k, object$k)
  marked <- c(object$k, level_counts(object))
  spread <- if (has_levels(object)) round(exp(seq(0, log(max(marked)), length.out = most - 3)))
  rank <- order(!k %in% marked, !k %in% spread, !k %in% object$intervals$k, abs(k - object$k))
  sort(utils::head(k[rank], most))
}

# The `nodes` and `edges` for each drawn `k`, whose place from the top is their `level`. `values`
# has one for each row in use, or is NULL.
tree_tables <- function(object, values = NULL) {
  drawn <- drawn_k(object)
  nodes <- edges <- above <- NULL
  for (level in seq_along(drawn)) {
    k <- drawn[level]
    cluster <- clusters_at(object, k)
    # Each cluster sits near where its rows came from, which keeps most lines from crossing.
    origin <- if (is.null(above)) seq_len(k) else tapply(above$x[above$cluster], cluster, mean)
    x <- (rank(unname(origin), ties.method = "first") - 0.5) / k
    name <- shortened(levels(cluster))
    own <- data.frame(x, level, size = tabulate(cluster, k), name, chosen = k == object$k)
    own$value <- if (!is.null(values)) typical_values(values, cluster)
    nodes <- rbind(nodes, own[own$size > 0, ])
    if (!is.null(above)) {
      shares <- prop.table(table(above$cluster, cluster), 2)
      links <- unname(which(shares >= 0.1, arr.ind = TRUE))
      from <- above$x[links[, 1]]
      edges <- rbind(edges, data.frame(from, x = x[links[, 2]], level, share = shares[links]))
    }
    above <- list(x = x, cluster = cluster)
  }
  list(nodes = nodes, edges = edges, k = drawn)
}

# Each cluster's mean, or for categories the one that two thirds of its rows have.
typical_values <- function(values, labels) {
  if (is.numeric(values)) {
    return(as.vector(tapply(values, labels, mean, na.rm = TRUE)))
  }
  shares <- prop.table(table(labels, values), 1)
  commonest <- max.col(shares, "first")
  is_typical <- shares[cbind(seq_along(commonest), commonest)] >= 2 / 3
  ifelse(is_typical %in% TRUE, colnames(shares)[commonest], "mixed")
}

# The values that `colour` gives or names, one for each row in use.
colour_values <- function(colour, object, data) {
  layout <- object$data$layout
  if (!rlang::is_string(colour)) {
    values <- if (is_plain_column(colour)) in_row_order(colour, layout, "colour")
    if (length(values) != layout$n_rows) {
      abort_argument("colour", "a name, or a vector with one value a row", colour)
    }
    return(unname(values[layout$rows]))
  }
  lookup <- row_lookup(object, data)
  values <- lookup$metadata[[colour]] %||% gene_values(lookup, colour)
  if (is.null(values)) {
    remedy <- if (is.null(data)) "Give what holds it as `data`." else "Check its spelling."
    abort_acdc("columns", "No metadata column or feature is called {quoted(colour)}.", remedy)
  }
  values
}

# Reads a gene in a sample of the rows, so that a large assay is not copied. The others get NA.
gene_values <- function(lookup, gene) {
  n <- nrow(lookup$result$data$x)
  features <- feature_values(lookup, spaced_rows(n, 50000))
  if (gene %in% rownames(features$values)) {
    replace(rep(NA_real_, n), features$rows, features$values[gene, ])
  }
}

# Such as "K = 5" or "Broad, default: K = 16".
describe_drawn_k <- function(object, k) {
  counts <- if (has_rivals(object)) level_counts(object)
  marks <- vapply(k, function(k) toString(names(counts)[counts == k]), "")
  paste0(ifelse(marks == "", "", paste0(capitalised(marks), ": ")), "K = ", k)
}

# Fills the nodes by their `values`, or without those by whether they are chosen.
scale_node_fill <- function(values, name) {
  if (is.null(values)) {
    return(scale_highlight("fill", false = "#A9D5F2", true = "#F3A469"))
  }
  if (is.numeric(values)) {
    return(scale_fill_gradient(name, low = "#EDF2F7", high = "#F08030"))
  }
  # Lightened, so that the numbers on them can be read.
  kinds <- setdiff(sort(unique(values)), "mixed")
  fills <- grDevices::adjustcolor(
    group_colours(max(1, length(kinds))),
    transform = diag(c(0.65, 0.65, 0.65, 1)),
    offset = c(0.35, 0.35, 0.35, 0)
  )
  scale_fill_manual(
    name,
    values = c(stats::setNames(fills[seq_along(kinds)], kinds), mixed = "grey88"),
    breaks = c(kinds, "mixed"),
    guide = guide_legend(override.aes = list(size = 4))
  )
}
