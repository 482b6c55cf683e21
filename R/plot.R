#' Plot a result
#'
#' @description
#' Use this to see why a K was chosen, or what its clusters or components look like. `autoplot()`
#' returns a ggplot, and `plot()` draws it.
#'
#' ```r
#' fit <- acdc_select(iris[1:4])
#' autoplot(fit)             # Why this K
#' autoplot(fit, "clusters") # The rows, by cluster
#' autoplot(fit, "profile")  # What sets each cluster apart
#' ```
#'
#' @section Types:
#' * `"splits"`, for the default model, whose default it is: each split of the tree, strongest
#'   first, against the tolerance. A split's *strength* is the gap, in standard deviations (SD),
#'   between two equal normal clusters that would be as well separated. Those kept are orange.
#' * `"scree"`, for a factor analysis, whose default it is: the variance that each factor adds,
#'   against the most that is forgiven.
#' * `"loss"`, the default for other models: each K's loss against the tolerance rho. The lowest
#'   line wins. The strip below names the winners, and the chosen range is shaded. [acdc_rule]
#'   explains the terms.
#' * `"discrepancy"`: the misfit of every component of every K, beside the tolerance.
#' * `"misfit"`: the chosen components, worst first. One far above the rest is probably two.
#'
#' For clusters:
#' * `"profile"`: a heat map of clusters by columns, from which to name populations. Each median is
#'   placed between its column's 1st and 99th percentiles. Of more than 50 columns, it shows those
#'   that differ most.
#' * `"clusters"`: the rows, by cluster, with a mixture's densities (one column) or 95% ellipses.
#'   Beyond two columns it shows two principal components. It draws at most 20,000 rows.
#' * `"embedding"`: the clusters on a single-cell object's UMAP, t-SNE or first two dimensions.
#' * `"tree"`: how clusters split as K grows. Lines carry rows from one K to the next, and the
#'   broad, default and fine [levels][update.acdc] are marked. With `colour`, each cluster shows its
#'   mean of a gene or a number, or the category that two thirds of its rows have.
#'
#' For factorisations:
#' * `"signatures"`: the usual bars of 96 substitutions, 78 doublets or 83 indels.
#' * `"loadings"`: each component's largest features. `"scores"`: each row's amounts.
#' * `"spectra"`: each component across the features, at their names if those are numbers.
#' * `"abundance"`: a map of each component's share of each pixel.
#'
#' @param object,x A result of [acdc_select()].
#' @param type `NULL` for the model's default, or a string: one of the plots listed under Types.
#' @param ... Passed from `plot()` to `autoplot()`, and otherwise must be empty.
#' @param columns For `"clusters"`: `NULL`, or the names or numbers of one or two columns to show.
#'   For `"profile"`: the same, for any number of columns.
#' @param height For `"abundance"`: a whole number, the image's height. Rows are its pixels, down
#'   each column in turn. `NULL` serves if the image was given as an array.
#' @param colour For `"tree"`: `NULL`, a vector with one value a row, or a string: a fitted column,
#'   or a metadata column or gene of `data`.
#' @param data For `"tree"`: `NULL`, or the Seurat object, SingleCellExperiment or data frame in
#'   which to find `colour`.
#' @return A ggplot object; from `plot()`, invisibly.
#' @examples
#' fit <- acdc_select(faithful, seed = 1)
#' autoplot(fit)
#' autoplot(fit, "discrepancy")
#' autoplot(fit, "clusters")
#' @export
autoplot.acdc <- function(
  object,
  type = NULL,
  ...,
  columns = NULL,
  height = NULL,
  colour = NULL,
  data = NULL
) {
  check_no_dots(...)
  object <- as_current(object)
  types <- c(
    if (is_tree(object)) "splits",
    if (has_item_levels(object)) "scree",
    "loss",
    "discrepancy",
    "misfit",
    if (is_mixture(object)) c("clusters", "embedding"),
    if (engine_of(object$model)$has_geometry) "profile",
    if (!is.null(object$classification)) "tree",
    if (is_factorisation(object)) c("signatures", "loadings", "scores", "spectra", "abundance")
  )
  type <- check_choice(type %||% types[1], types, name = "type")
  if (!is.null(colour) && type != "tree") {
    abort_argument("colour", "NULL, except for the \"tree\" plot", colour)
  }
  switch(
    type,
    splits = plot_splits(object),
    scree = plot_scree(object),
    loss = plot_loss(object),
    discrepancy = plot_discrepancies(object),
    misfit = plot_misfit(object),
    clusters = engine_of(object$model)$plot_clusters(object, columns),
    profile = plot_profile(object, columns),
    embedding = plot_embedding(object),
    tree = plot_tree(object, colour, data),
    signatures = plot_signatures(object),
    loadings = plot_loadings(object),
    scores = plot_scores(object),
    spectra = plot_spectra(object),
    abundance = plot_abundance(object, height %||% object$data$layout$height)
  )
}

#' @rdname autoplot.acdc
#' @export
plot.acdc <- function(x, ...) {
  draw(autoplot(x, ...))
}

draw <- function(plot) {
  print(plot)
  invisible(plot)
}

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
accent <- "#D55E00"
calm <- "#0072B2"

# Past eight groups no palette is safe, so plots also number their groups.
group_colours <- function(n) {
  okabe_ito <- c(calm, "#E69F00", "#009E73", "#CC79A7", "#56B4E9", accent, "#333333", "#C9BC1F")
  if (n <= 8) okabe_ito[seq_len(n)] else grDevices::hcl.colors(n, "Dark 3")[order(seq_len(n) %% 4)]
}

theme_acdc <- function() {
  ggplot2::theme_minimal() +
    ggplot2::theme(panel.grid.minor = ggplot2::element_blank(), plot.title.position = "plot")
}

as_subtitle <- function(sentences) {
  if (length(sentences) > 0) paste(strwrap(sentences, 75), collapse = "\n")
}

whole_breaks <- function(limits, n = 10) {
  breaks <- pretty(limits, n)
  breaks[breaks == round(breaks)]
}

plot_discrepancies <- function(object) {
  table <- object$discrepancies
  table$chosen <- table$candidate == object$choice$candidate
  ggplot2::ggplot(table, ggplot2::aes(.data$k, .data$discrepancy)) +
    ggplot2::geom_hline(
      yintercept = object$rho[!is.na(object$rho)],
      linetype = "dashed",
      colour = accent
    ) +
    ggplot2::geom_point(
      ggplot2::aes(size = .data$weight, colour = .data$chosen, shape = .data$estimated),
      alpha = 0.7
    ) +
    ggplot2::scale_colour_manual(values = c("FALSE" = "grey40", "TRUE" = accent), guide = "none") +
    ggplot2::scale_shape_manual(values = c("FALSE" = 1, "TRUE" = 16), guide = "none") +
    ggplot2::scale_size_area(max_size = 7) +
    ggplot2::scale_x_continuous(breaks = whole_breaks) +
    ggplot2::labs(
      title = "How far each component is from its data",
      subtitle = "Misfit below the dashed line, rho, is forgiven",
      caption = trimws(paste0(
        if (!all(table$estimated)) "Open circles have too few rows for an estimate.",
        tell_absent(object)
      )),
      x = "K",
      y = object$discrepancy$label,
      size = "Weight"
    ) +
    theme_acdc()
}

#' @export
plot.acdc_calibration <- plot.acdc

#' @export
plot.acdc_comparison <- plot.acdc

#' @export
plot.acdc_stability <- plot.acdc

#' @export
plot.acdc_explanation <- plot.acdc
